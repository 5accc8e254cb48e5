namespace ReliabilityDsl.FaultTrees;

/// <summary>The exception for an Open-PSA expression that has no valid value. It becomes a diagnostic.</summary>
internal sealed class OpenPsaValueException(OpenPsaCode code, string message, string hint) : Exception(message)
{
    public OpenPsaCode Code { get; } = code;

    public string Hint { get; } = hint;

    /// <summary>The innermost element that was being evaluated.</summary>
    public OpenPsaElement? Element { get; set; }
}
