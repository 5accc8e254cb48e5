using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// The rule table[Entry] = min(table[Entry], table[From] + Slack). It does not change the final flow, but it makes more
/// cut tables equal.
/// </summary>
internal readonly record struct Relaxation<T>(int Entry, int From, T Slack);

/// <summary>
/// Bounds on what the remaining links can add to the cost of a cut, computed by dynamic programming from the last link
/// backwards. All costs are limited to the cap, which is the highest flow that matters.
/// </summary>
internal sealed class RemainingCutBounds<T>
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly FrontierStep[] steps;
    private readonly T[][] capacities;
    private readonly List<Arc>[] incidentArcs;
    private readonly T cap;

    public RemainingCutBounds(FlowGraph graph, FrontierStep[] steps, T[][] capacities, T cap, MemoryLease memory)
    {
        this.steps = steps;
        this.capacities = capacities;
        this.cap = cap;
        incidentArcs = [.. Enumerable.Range(0, graph.VertexCount).Select(_ => new List<Arc>())];
        foreach (var arc in graph.Arcs)
        {
            incidentArcs[arc.From].Add(arc);
            incidentArcs[arc.To].Add(arc);
        }

        MinRemaining = new T[steps.Length][];
        MaxRemaining = new T[steps.Length][];
        MinRemaining[^1] = [T.Zero];
        MaxRemaining[^1] = [T.Zero];
        for (var link = steps.Length - 1; link > 0; link--)
        {
            var partitions = steps[link].ListPartitions();
            var tableSize = 1 << steps[link].Before.Length;
            MinRemaining[link - 1] = memory.Allocate<T>(tableSize);
            MaxRemaining[link - 1] = memory.Allocate<T>(tableSize);
            StepBack(partitions, capacities[link][0], MinRemaining[link], MinRemaining[link - 1]);
            StepBack(partitions, capacities[link][^1], MaxRemaining[link], MaxRemaining[link - 1]);
            memory.Budget.SpendSteps(partitions.Length);
        }
    }

    /// <summary>
    /// For each link and each entry of the table after it, the minimum cost of completing the cut if all later links
    /// have their lowest capacity.
    /// </summary>
    public T[][] MinRemaining { get; }

    /// <summary>Like <see cref="MinRemaining"/>, but with all later links at their highest capacity.</summary>
    public T[][] MaxRemaining { get; }

    /// <summary>
    /// Lists the rules that remove surplus capacity, which the later links cannot use, from the table after a link.
    /// Each rule relates two partitions that differ in the side of one vertex.
    /// </summary>
    public List<Relaxation<T>> ListRelaxations(int link)
    {
        var frontier = steps[link].After;
        var relaxations = new List<Relaxation<T>>();
        for (var bit = 0; bit < frontier.Length; bit++)
        {
            var arcs = ListRemainingArcs(frontier[bit], link);
            for (var entry = 0; entry < 1 << frontier.Length; entry++)
            {
                var from = entry ^ (1 << bit);
                var slack = MaxCostOfMoving(bit, entry, arcs);

                // The bounds give a second limit, unless the upper bound was cut off at the cap.
                var upper = MaxRemaining[link][from];
                var lower = MinRemaining[link][entry];
                if (upper < cap)
                {
                    slack = T.Min(slack, T.Max(upper, lower) - lower);
                }

                if (slack < cap)
                {
                    relaxations.Add(new Relaxation<T>(entry, from, slack));
                }
            }
        }

        return relaxations;
    }

    private static bool IsOnSourceSide(int entry, int bit) => ((entry >> bit) & 1) == 0;

    private List<RemainingArc> ListRemainingArcs(int vertex, int link) =>
        incidentArcs[vertex].FindAll(arc => arc.Link > link).ConvertAll(arc => new RemainingArc(
            IsIncoming: arc.To == vertex,
            OtherBit: Array.IndexOf(steps[link].After, arc.From + arc.To - vertex),
            MaxCapacity: capacities[arc.Link][^1]));

    // Moving a vertex to the sink side can cut only its incoming arcs, and moving it to the source side only its
    // outgoing arcs. An arc is not cut if its other end is known to be on the vertex's new side.
    private T MaxCostOfMoving(int bit, int entry, List<RemainingArc> arcs)
    {
        var movesToSink = IsOnSourceSide(entry, bit);
        var cost = T.Zero;
        foreach (var arc in arcs)
        {
            if (arc.IsIncoming == movesToSink
                && (arc.OtherBit < 0 || IsOnSourceSide(entry, arc.OtherBit) == movesToSink))
            {
                cost = T.Min(cost + arc.MaxCapacity, cap);
            }
        }

        return cost;
    }

    // Computes the remaining costs before a link from those after it.
    private void StepBack(FrontierPartition[] partitions, T capacity, T[] after, T[] before)
    {
        Array.Fill(before, cap);
        foreach (var partition in partitions)
        {
            var cost = after[partition.EntryAfter] + T.CreateTruncating(partition.CutArcs) * capacity;
            before[partition.EntryBefore] = T.Min(before[partition.EntryBefore], cost);
        }
    }

    /// <summary>An unread arc at a frontier vertex. OtherBit is −1 if its other end is not in the frontier.</summary>
    private readonly record struct RemainingArc(bool IsIncoming, int OtherBit, T MaxCapacity);
}
