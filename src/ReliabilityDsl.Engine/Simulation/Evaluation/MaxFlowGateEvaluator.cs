namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// A maximum flow that is repaired after each change. Most changes that are only tried are answered from the residual graph.
/// </summary>
internal sealed class MaxFlowGateEvaluator(FlowGraph graph, long[] factors) : GateEvaluator
{
    private readonly ResidualGraph residual = new(graph);
    private readonly long[] capacities = new long[factors.Length];
    private readonly List<(int Link, long Capacity)> changes = [];

    // A negative capacity is a hazard, which is reported apart.
    public override void OnOperandChanged(int slot, long before, long after) => changes.Add((slot, Math.Max(after, 0) * factors[slot]));

    public override bool IsUnaffectedBy(IncrementalEvaluator evaluator, int place, int slot, long before, long after) =>
        IsHarmless(slot, Math.Max(after, 0) * factors[slot]);

    public override long Evaluate(IncrementalEvaluator evaluator, bool keep)
    {
        var flow = keep ? Keep() : changes is [var (link, capacity)] && IsHarmless(link, capacity) ? residual.Flow : Try();
        changes.Clear();
        evaluator.Steps += residual.TakeWork();
        return flow;
    }

    private long Keep()
    {
        // Many repairs cost more than a fresh start, and leave a winding flow that later changes disturb more often.
        var afresh = 8 * changes.Count > capacities.Length;
        if (!afresh)
        {
            Repair(keep: true);
        }

        foreach (var (link, capacity) in changes)
        {
            capacities[link] = capacity;
        }

        if (afresh)
        {
            residual.Restart(capacities);
        }

        residual.Commit();
        return residual.Flow;
    }

    private long Try()
    {
        Repair(keep: false);
        var flow = residual.Flow;
        residual.Undo();
        return flow;
    }

    // One edge that falls leaves the flow maximal once it is repaired; so does one that rises where it was not full.
    private void Repair(bool keep)
    {
        var mayGrow = changes.Count > 1;
        foreach (var (link, capacity) in changes)
        {
            mayGrow |= !residual.IsOneEdge(link);
            foreach (var arc in residual.ArcsOf(link))
            {
                mayGrow |= capacity > capacities[link] && residual.Room(arc) == 0;
                residual.Resize(arc, capacity - capacities[link], withdraw: keep || mayGrow);
            }
        }

        if (mayGrow)
        {
            residual.Maximise();
        }
    }

    private bool IsHarmless(int link, long capacity)
    {
        var rise = capacity - capacities[link];
        foreach (var arc in residual.ArcsOf(link))
        {
            var room = residual.Room(arc);
            if (rise < 0 ? room + rise < 0 : room == 0 && (!residual.IsOneEdge(link) || residual.CrossesCut(arc)))
            {
                return false;
            }
        }

        return true;
    }
}
