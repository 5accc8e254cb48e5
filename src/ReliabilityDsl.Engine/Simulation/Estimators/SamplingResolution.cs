namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>What an average is about. Each index is −1 if the average does not depend on a particular one.</summary>
/// <param name="Level">The level. One past the last stands for the states that reach all levels.</param>
/// <param name="Component">The component that is held in a state, or whose transitions count.</param>
/// <param name="State">The state in which it is held.</param>
internal readonly record struct AverageSubject(int Level, int Component = -1, int State = -1)
{
    public static AverageSubject AnyLevel => new(-1);

    public static AverageSubject OfComponent(int component) => new(-1, component);
}

/// <summary>The effect of one observation in importance sampling, which differs between averages.</summary>
internal abstract class SamplingResolution
{
    /// <summary>Whether the states below the level are sampled more often than they occur.</summary>
    public abstract bool IsRare(int level);

    /// <summary>Returns the amount that one independent observation adds to a probability.</summary>
    public abstract double OneObservation(AverageSubject subject);
}
