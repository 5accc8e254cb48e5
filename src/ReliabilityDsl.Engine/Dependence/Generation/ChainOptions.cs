namespace ReliabilityDsl.Engine.Dependence;

/// <summary>Says which chain of a group to generate. The default is the flat chain, with no reduction.</summary>
internal sealed record ChainOptions
{
    public const int DefaultMaxStates = 2_000_000;

    private static readonly Func<int, bool> NeverFinal = _ => false;

    public int MaxStates { get; init; } = DefaultMaxStates;

    public Lumping? Lumping { get; init; }

    /// <summary>An intervention: these members are in these states for ever, and use no crew or stock.</summary>
    public (int Member, int State)[] Held { get; init; } = [];

    /// <summary>Returns a number for what the caller observes in a configuration.</summary>
    public Func<int[], int> Output { get; init; } = _ => 0;

    /// <summary>
    /// Says which outputs end a lifetime. The first state with such an output stands for all of them, and is absorbing.
    /// </summary>
    public Func<int, bool> IsFinal { get; init; } = NeverFinal;

    /// <summary>Returns a number for a change, given the configurations before and after the instant.</summary>
    public Func<int[], int[], int>? Label { get; init; }

    /// <summary>
    /// Replaces a configuration after an instant by another with the same future outputs, so that states are merged.
    /// </summary>
    public Action<int[]>? Simplify { get; init; }

    public bool TracksEntries { get; init; }

    public bool HasFinalState => IsFinal != NeverFinal;

    /// <summary>Whether only the lumping merges states.</summary>
    public bool KeepsAllStates => Simplify is null && !HasFinalState;
}
