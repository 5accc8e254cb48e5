namespace ReliabilityDsl.FaultTrees;

/// <summary>The stated limits of a fault tree, each far above real models.</summary>
internal static class OpenPsaLimits
{
    /// <summary>Of all its files together.</summary>
    public const int MaxBytes = Language.TextLimits.FileSize;

    /// <summary>Elements inside one another. Gates that refer to gates do not nest.</summary>
    public const int MaxNesting = 1_000;

    /// <summary>Each is a system, and is read on its own.</summary>
    public const int TopGates = 10_000;

    /// <summary>The sets of members that can fail together, over all groups.</summary>
    public const int CommonCauseEvents = 200_000;
}
