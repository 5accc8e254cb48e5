namespace ReliabilityDsl.FaultTrees;

/// <summary>The stated limits of an Open-PSA model. Each is far above what real models need.</summary>
internal static class OpenPsaLimits
{
    /// <summary>The nesting depth of XML elements. A reference from one gate to another does not count.</summary>
    public const int MaxNesting = 1_000;

    /// <summary>The number of top gates. Each is a system, and is compiled separately.</summary>
    public const int MaxTopGates = 10_000;

    /// <summary>The number of common-cause events in all groups together.</summary>
    public const int MaxCommonCauseEvents = 200_000;

    /// <summary>The number of elements on all paths of all event trees together.</summary>
    public const int MaxEventTreeSteps = 5_000_000;
}
