namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>A model, and the ways in which one sample path departs from it. Components have system indices.</summary>
/// <param name="Model">The components to simulate.</param>
internal sealed record PathVariant(KernelModel Model)
{
    /// <summary>The components that stay in one state from time 0, and use no crew or stock.</summary>
    public (int Component, int State)[] Holds { get; init; } = [];

    /// <summary>The state whose clocks all take longer by a factor, if there is one.</summary>
    public (int Component, int State, double Factor)? Stretch { get; init; }
}
