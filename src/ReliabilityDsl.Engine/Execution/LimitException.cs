namespace ReliabilityDsl;

/// <summary>
/// The exception that is thrown when a documented limit on size, memory or time is reached. Its message names the
/// limit.
/// </summary>
public class LimitException : Exception
{
    internal LimitException(string message)
        : base(message)
    {
    }
}
