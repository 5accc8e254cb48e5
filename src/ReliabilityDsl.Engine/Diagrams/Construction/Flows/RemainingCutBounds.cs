using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// The cost of a cut at entry <paramref name="Entry"/> need never be above that at <paramref name="From"/> plus the slack.
/// </summary>
internal readonly record struct Relaxation<T>(int Entry, int From, T Slack);

/// <summary>What the links still ahead of a sweep can add to a cut. All costs are capped at the highest flow that matters.</summary>
internal sealed class RemainingCutBounds<T>
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly FrontierStep[] steps;
    private readonly T[][] capacities;
    private readonly List<Arc>[] incident;
    private readonly T cap;

    public RemainingCutBounds(FlowGraph graph, FrontierStep[] steps, T[][] capacities, T cap, MemoryLease memory)
    {
        (this.steps, this.capacities, this.cap) = (steps, capacities, cap);
        incident = [.. Enumerable.Range(0, graph.VertexCount).Select(_ => new List<Arc>())];
        foreach (var arc in graph.Arcs)
        {
            incident[arc.From].Add(arc);
            incident[arc.To].Add(arc);
        }

        (MinRemaining, MaxRemaining) = (new T[steps.Length][], new T[steps.Length][]);
        (MinRemaining[^1], MaxRemaining[^1]) = ([T.Zero], [T.Zero]);
        for (var link = steps.Length - 1; link > 0; link--)
        {
            var partings = steps[link].ListPartitions();
            MinRemaining[link - 1] = Back(partings, MinRemaining[link], capacities[link][0], memory.Allocate<T>(1 << steps[link].Before.Length));
            MaxRemaining[link - 1] = Back(partings, MaxRemaining[link], capacities[link][^1], memory.Allocate<T>(1 << steps[link].Before.Length));
            memory.Budget.SpendSteps(partings.Length);
        }
    }

    /// <summary>
    /// For each link and entry of the table after it, the cheapest way to finish the cut if all later links are at their lowest.
    /// </summary>
    public T[][] MinRemaining { get; }

    /// <summary>The same if they are all at their highest.</summary>
    public T[][] MaxRemaining { get; }

    /// <summary>
    /// Surplus that later links cannot use. Moving a vertex to the sink's side adds to their cost at most what can still enter it,
    /// and moving it to the source's side at most what can still leave it.
    /// </summary>
    public List<Relaxation<T>> Relaxations(int link)
    {
        var (frontier, relaxations) = (steps[link].After, new List<Relaxation<T>>());
        for (var bit = 0; bit < frontier.Length; bit++)
        {
            var vertex = frontier[bit];
            var ahead = incident[vertex].FindAll(arc => arc.Link > link).ConvertAll(arc =>
                (Enters: arc.To == vertex, Other: Array.IndexOf(frontier, arc.From + arc.To - vertex), Capacity: capacities[arc.Link][^1]));
            for (var entry = 0; entry < 1 << frontier.Length; entry++)
            {
                var (from, onSourceSide, slack) = (entry ^ (1 << bit), ((entry >> bit) & 1) == 0, T.Zero);
                foreach (var arc in ahead)
                {
                    var mayBeCut = arc.Enters == onSourceSide && (arc.Other < 0 || (((entry >> arc.Other) & 1) == 0) == onSourceSide);
                    slack = mayBeCut ? T.Min(slack + arc.Capacity, cap) : slack;
                }

                // A capped cost ahead says nothing of the true one.
                var (most, least) = (MaxRemaining[link][from], MinRemaining[link][entry]);
                slack = most < cap ? T.Min(slack, T.Max(most, least) - least) : slack;
                if (slack < cap)
                {
                    relaxations.Add(new Relaxation<T>(entry, from, slack));
                }
            }
        }

        return relaxations;
    }

    private T[] Back(FrontierPartition[] partings, T[] after, T capacity, T[] before)
    {
        Array.Fill(before, cap);
        foreach (var parting in partings)
        {
            before[parting.Before] = T.Min(before[parting.Before], after[parting.After] + T.CreateTruncating(parting.CutArcs) * capacity);
        }

        return before;
    }
}
