namespace ReliabilityDsl;

/// <summary>A stated limit of size, memory or time was reached. The message names it.</summary>
public class LimitException : Exception
{
    internal LimitException(string message)
        : base(message)
    {
    }
}
