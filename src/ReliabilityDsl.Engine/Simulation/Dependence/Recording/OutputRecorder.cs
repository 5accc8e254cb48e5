using ReliabilityDsl.Engine.Simulation.Estimators;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Records the shortfall below each level, and the part of each component in the lost output.</summary>
internal sealed class OutputRecorder(DependentTotalsLayout layout, ObservedPath path)
{
    private readonly int shortfallOffset = layout.Find(TotalsPart.Shortfall);
    private readonly int lossOffset = layout.Find(TotalsPart.Losses);

    private readonly double[] levels =
        Array.ConvertAll(layout.Query.Levels, level => (level / layout.Graph.OutputScale).ToDouble());

    private readonly LossSampler? losses = layout.Find(TotalsPart.Losses) >= 0
        ? new(layout.Graph, layout.Query.System.Components, layout.Query.ProbabilityLevels)
        : null;

    /// <summary>Begins a path that has just started with this seed.</summary>
    public void Start(long seed)
    {
        if (losses is null)
        {
            return;
        }

        // The kernel uses the streams 0 and 1, and negative ones.
        var random = new RandomStream(seed, 2);
        losses.Start(ref random);
        for (var component = 0; component < path.States.Length; component++)
        {
            SetRank(component);
        }

        SetInputs();
    }

    /// <summary>Takes note of the last instant of the path.</summary>
    public void Follow()
    {
        if (losses is null)
        {
            return;
        }

        foreach (var change in path.Changes)
        {
            SetRank(change.Component);
        }

        SetInputs();
    }

    public void Observe(Span<double> totals, double weight)
    {
        losses?.Add(path.Value, weight, totals[lossOffset..]);
        for (var level = levels.Length - 1; shortfallOffset >= 0 && level >= 0 && levels[level] > path.Value; level--)
        {
            totals[shortfallOffset + level] += weight * (levels[level] - path.Value);
        }
    }

    private void SetRank(int component)
    {
        var definition = layout.Model.Components[component];
        losses!.SetRank(definition.SystemIndex, definition.Type.Rank[path.States[component]]);
    }

    private void SetInputs()
    {
        foreach (var input in path.Kernel.Inputs.Changed)
        {
            losses!.SetOtherInput(layout.Model.Inputs[input].Variable, path.Kernel.Inputs.Ranks[input]);
        }
    }
}
