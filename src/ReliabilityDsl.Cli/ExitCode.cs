namespace ReliabilityDsl.Cli;

/// <summary>The exit codes of <c>rel</c>. Scripts depend on these numbers, so they must not change.</summary>
internal enum ExitCode
{
    Success = 0,

    /// <summary>A model or a shard has an error, or a file cannot be read or written.</summary>
    InvalidInput = 1,

    InvalidCommandLine = 2,

    LimitReached = 3,

    /// <summary>A verification found values that do not agree.</summary>
    Disagreement = 4,

    /// <summary>A bug in <c>rel</c>. The number is EX_SOFTWARE of sysexits.h.</summary>
    InternalError = 70,

    /// <summary>Ctrl-C stopped the command. The number is 128 + SIGINT, as shells report it.</summary>
    Interrupted = 130,
}
