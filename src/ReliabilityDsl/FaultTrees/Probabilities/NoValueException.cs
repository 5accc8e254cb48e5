namespace ReliabilityDsl.FaultTrees;

/// <summary>Why an expression has no value.</summary>
internal sealed class NoValueException(Trouble trouble, string message, string remedy) : Exception(message)
{
    public Trouble Trouble { get; } = trouble;

    public string Remedy { get; } = remedy;

    /// <summary>The innermost element that was being worked out.</summary>
    public OpenPsaElement? Site { get; set; }
}
