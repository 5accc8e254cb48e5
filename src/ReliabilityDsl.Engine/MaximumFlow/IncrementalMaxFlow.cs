namespace ReliabilityDsl.Engine.MaximumFlow;

/// <summary>
/// A maximum flow with integer capacities, which is updated by augmenting paths when capacities change. All capacities
/// start at zero. Stage some changes, and then either <see cref="Commit"/> them or <see cref="EvaluateTrial"/>.
/// </summary>
internal sealed class IncrementalMaxFlow(FlowGraph graph, int linkCount)
{
    // If more than one link in this many changes, the flow is solved from the start. Many updates cost more than that,
    // and they leave long flow paths that later changes disturb more often. The value was chosen by experience.
    private const int LinksPerChangeForRestart = 8;

    private readonly ResidualGraph residual = new(graph);
    private readonly long[] capacities = new long[linkCount];
    private readonly List<(int Link, long Capacity)> changes = [];

    /// <summary>Stages a capacity, which must not be negative.</summary>
    public void StageCapacity(int link, long capacity) => changes.Add((link, capacity));

    /// <summary>Returns the number of vertices that were visited since the last call.</summary>
    public long TakeSteps() => residual.TakeSteps();

    /// <summary>Keeps the staged capacities, and returns the maximum flow.</summary>
    public long Commit()
    {
        var restart = LinksPerChangeForRestart * changes.Count > capacities.Length;
        if (!restart)
        {
            ApplyChanges(commit: true);
        }

        foreach (var (link, capacity) in changes)
        {
            capacities[link] = capacity;
        }

        if (restart)
        {
            residual.SolveFromStart(capacities);
        }

        residual.Commit();
        changes.Clear();
        return residual.Flow;
    }

    /// <summary>Returns the maximum flow with the staged capacities, and then discards them.</summary>
    public long EvaluateTrial()
    {
        var flow = residual.Flow;
        if (changes is not [var (link, capacity)] || !IsUnaffectedBy(link, capacity))
        {
            ApplyChanges(commit: false);
            flow = residual.Flow;
            residual.Undo();
        }

        changes.Clear();
        return flow;
    }

    /// <summary>Whether the residual graph shows that this one capacity would not change the maximum flow.</summary>
    public bool IsUnaffectedBy(int link, long capacity)
    {
        var increase = capacity - capacities[link];
        foreach (var arc in residual.ArcsOf(link))
        {
            var spare = residual.ResidualCapacity(arc);
            var mayChangeFlow = increase < 0
                ? spare + increase < 0
                : spare == 0 && (!residual.IsSingleEdge(link) || residual.CrossesMinCut(arc));
            if (mayChangeFlow)
            {
                return false;
            }
        }

        return true;
    }

    // No search for more flow is needed if only one edge changes, and it either decreases or was not saturated.
    private void ApplyChanges(bool commit)
    {
        var mayIncrease = changes.Count > 1;
        foreach (var (link, capacity) in changes)
        {
            mayIncrease |= !residual.IsSingleEdge(link);
            foreach (var arc in residual.ArcsOf(link))
            {
                mayIncrease |= capacity > capacities[link] && residual.ResidualCapacity(arc) == 0;
                residual.ChangeCapacity(arc, capacity - capacities[link], restoreConservation: commit || mayIncrease);
            }
        }

        if (mayIncrease)
        {
            residual.Maximise();
        }
    }
}
