using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Whether φ reaches one level, for one vector of states after another.</summary>
internal sealed class LevelPredicate(SystemMdd diagram, Rational level)
{
    private readonly int threshold = diagram.ThresholdRank(level);

    public SystemMdd Diagram => diagram;

    /// <summary>For each component, the rank of its value, which the caller sets; then room for the modules.</summary>
    public int[] Ranks { get; } = new int[diagram.RootVariable + 1];

    public bool Holds() => diagram.Evaluate(Ranks) >= threshold;
}
