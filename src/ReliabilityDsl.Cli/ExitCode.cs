namespace ReliabilityDsl.Cli;

internal enum ExitCode
{
    Success = 0,
    InvalidInput = 1,
    InvalidCommandLine = 2,
    LimitReached = 3,
    Disagreement = 4,
    InternalError = 70,

    /// <summary>128 + SIGINT, as shells report it.</summary>
    Interrupted = 130,
}
