using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Evaluates φ ≥ level for a state vector that the caller changes in place.</summary>
internal sealed class LevelPredicate(SystemMdd mdd, Rational level)
{
    private readonly int threshold = mdd.ThresholdRank(level);

    public SystemMdd Mdd => mdd;

    /// <summary>The rank of each component's value, followed by working space for the modules.</summary>
    public int[] Ranks { get; } = new int[mdd.RootVariable + 1];

    public bool IsSatisfied() => mdd.Evaluate(Ranks) >= threshold;
}
