using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Whether φ reaches one level, for one vector of states after another.</summary>
internal sealed class LevelCheck(SystemDiagram diagram, Rational level)
{
    private readonly int threshold = diagram.Threshold(level);

    public SystemDiagram Diagram => diagram;

    /// <summary>For each component, the rank of its value, which the caller sets; then room for the modules.</summary>
    public int[] Ranks { get; } = new int[diagram.Root + 1];

    public bool Holds() => diagram.Evaluate(Ranks) >= threshold;
}
