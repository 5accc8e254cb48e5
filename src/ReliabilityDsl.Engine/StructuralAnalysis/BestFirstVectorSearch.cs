using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>A component and its rank in a vector.</summary>
internal readonly record struct VectorEntry(int Component, int Rank);

/// <summary>
/// Finds the k cheapest vectors of a <see cref="VectorZdd"/> without visiting the others. This is a k-shortest-paths
/// search with exact costs to go. The cheapest partial path is completed greedily, and each edge that it does not take
/// adds a new partial path to a priority queue.
/// </summary>
internal sealed class BestFirstVectorSearch
{
    // Estimates of memory. A finished vector has the overhead of a few entries.
    private const int BytesPerPartialPath = 160;
    private const long BytesPerEntry = 64;
    private const int OverheadEntries = 4;

    private readonly VectorZdd vectors;
    private readonly Func<VectorEntry, double> costOf;
    private readonly int maxVectors;
    private readonly MemoryLease memory;

    // For each module and node, the lowest cost of a path to the terminal 1.
    private readonly double[][] costToGo;
    private readonly PriorityQueue<PartialPath, (double Cost, long Sequence)> queue = new();

    // The k lowest total costs so far, as a max-heap. A path that is not among them can never be listed.
    private readonly PriorityQueue<double, double> bestCosts = new();
    private long sequence;

    private BestFirstVectorSearch(
        VectorZdd vectors, Func<VectorEntry, double> costOf, int maxVectors, MemoryLease memory)
    {
        this.vectors = vectors;
        this.costOf = costOf;
        this.maxVectors = maxVectors;
        this.memory = memory;
        costToGo = new double[vectors.Modules.Length][];
        for (var module = 0; module < costToGo.Length; module++)
        {
            ComputeCostsToGo(module);
        }
    }

    /// <summary>
    /// Returns the cheapest vectors, sorted by cost, then by length, and then by their components. A vector lists the
    /// components that are not at their base value, in the order of the model.
    /// </summary>
    /// <param name="vectors">The set to search.</param>
    /// <param name="costOf">The finite, non-negative cost of an entry. A vector costs the sum of its entries.</param>
    /// <param name="maxVectors">The number k of vectors to find.</param>
    /// <param name="owner">The lease that pays for the result.</param>
    public static VectorEntry[][] FindCheapest(
        VectorZdd vectors, Func<VectorEntry, double> costOf, int maxVectors, MemoryLease owner)
    {
        using var memory = new MemoryLease(owner.Budget);
        var search = new BestFirstVectorSearch(vectors, costOf, maxVectors, memory);
        var top = vectors.Modules.Length - 1;
        search.Enqueue(new PartialPath(top, Mdd.Root, 0, null, null), search.costToGo[top][Mdd.Root]);
        var found = new List<VectorEntry[]>();
        while (found.Count < maxVectors && search.queue.TryDequeue(out var path, out _))
        {
            found.Add(search.Complete(path));
            owner.ReserveBytes(BytesPerEntry * (found[^1].Length + OverheadEntries));
        }

        // The costs are sorted before they are added, so that vectors with the same costs get exactly the same sum.
        var byCost = found.OrderBy(vector => vector.Select(costOf).Order().Sum());
        return [.. byCost.ThenBy(vector => vector, Comparer<VectorEntry[]>.Create(Compare))];
    }

    private static int Compare(VectorEntry[] left, VectorEntry[] right)
    {
        var comparison = left.Length - right.Length;
        for (var i = 0; comparison == 0 && i < left.Length; i++)
        {
            comparison = left[i].Component - right[i].Component;
        }

        for (var i = 0; comparison == 0 && i < left.Length; i++)
        {
            comparison = left[i].Rank - right[i].Rank;
        }

        return comparison;
    }

    // The last edge of a node always leads to the empty set, so it is skipped here and in TakeCheapestEdge.
    private void ComputeCostsToGo(int module)
    {
        var (inputs, zdd, values) = vectors.Modules[module];
        var costs = costToGo[module] = memory.Allocate<double>(zdd.NodeCount);
        Array.Fill(costs, double.PositiveInfinity);
        costs[^1] = values[^1].IsZero ? double.PositiveInfinity : 0;
        for (var node = zdd.FirstTerminal - 1; node >= 0; node--)
        {
            var layer = zdd.LayerOf[node];
            for (var edge = 0; edge < zdd.Arity[layer] - 1; edge++)
            {
                var cost = EdgeCost(inputs[layer], edge) + costs[zdd.Child(node, layer, edge)];
                costs[node] = Math.Min(costs[node], cost);
            }
        }

        memory.Budget.SpendSteps(zdd.EdgeCount);
    }

    private double EdgeCost(int input, int edge)
    {
        if (edge == 0)
        {
            return 0;
        }

        return input < vectors.Components.Length
            ? costOf(new VectorEntry(input, vectors.RankOf(input, edge)))
            : costToGo[input - vectors.Components.Length][Mdd.Root];
    }

    private bool IsAmongBest(double cost) =>
        double.IsFinite(cost) && (bestCosts.Count < maxVectors || (maxVectors > 0 && cost < bestCosts.Peek()));

    private void Enqueue(PartialPath path, double totalCost)
    {
        if (!IsAmongBest(totalCost))
        {
            return;
        }

        bestCosts.Enqueue(totalCost, -totalCost);
        if (bestCosts.Count > maxVectors)
        {
            bestCosts.Dequeue();
        }

        memory.ReserveBytes(BytesPerPartialPath);
        queue.Enqueue(path, (totalCost, sequence++));
    }

    private VectorEntry[] Complete(PartialPath path)
    {
        var steps = 0;
        for (; ; steps++)
        {
            if (path.Node < vectors.Modules[path.Module].Mdd.FirstTerminal)
            {
                path = TakeCheapestEdge(path);
            }
            else if (path.Continuation is { } resume)
            {
                path = path with { Module = resume.Module, Node = resume.Node, Continuation = resume.Next };
            }
            else
            {
                break;
            }
        }

        var entries = new List<VectorEntry>();
        for (var list = path.Entries; list is not null; list = list.Next)
        {
            entries.Add(list.Entry);
        }

        memory.Budget.SpendSteps(steps);
        entries.Sort((left, right) => left.Component - right.Component);
        return [.. entries];
    }

    // Takes the highest of the cheapest edges, and enqueues the paths along the other edges.
    private PartialPath TakeCheapestEdge(PartialPath path)
    {
        var (inputs, zdd, _) = vectors.Modules[path.Module];
        var costs = costToGo[path.Module];
        var layer = zdd.LayerOf[path.Node];
        var input = inputs[layer];
        var cheapestEdge = -1;
        for (var edge = zdd.Arity[layer] - 2; edge >= 0; edge--)
        {
            var child = zdd.Child(path.Node, layer, edge);
            var costViaEdge = EdgeCost(input, edge) + costs[child];
            var totalCost = path.CostSoFar + costViaEdge + (path.Continuation?.CostToGo ?? 0);
            if (cheapestEdge < 0 && costViaEdge == costs[path.Node])
            {
                cheapestEdge = edge;
            }
            else if (IsAmongBest(totalCost))
            {
                Enqueue(Extend(path, input, edge, child), totalCost);
            }
        }

        return Extend(path, input, cheapestEdge, zdd.Child(path.Node, layer, cheapestEdge));
    }

    private PartialPath Extend(PartialPath path, int input, int edge, int child)
    {
        if (edge == 0)
        {
            return path with { Node = child };
        }

        if (input >= vectors.Components.Length)
        {
            var costAfterSubmodule = costToGo[path.Module][child] + (path.Continuation?.CostToGo ?? 0);
            return path with
            {
                Module = input - vectors.Components.Length,
                Node = Mdd.Root,
                Continuation = new Continuation(path.Module, child, costAfterSubmodule, path.Continuation),
            };
        }

        var entry = new VectorEntry(input, vectors.RankOf(input, edge));
        return path with
        {
            Node = child,
            CostSoFar = path.CostSoFar + costOf(entry),
            Entries = new EntryList(entry, path.Entries),
        };
    }

    /// <summary>A path from the root of the top module to a node of some module.</summary>
    private readonly record struct PartialPath(
        int Module, int Node, double CostSoFar, EntryList? Entries, Continuation? Continuation);

    /// <summary>An immutable linked list, so that paths can share their earlier entries.</summary>
    private sealed record EntryList(VectorEntry Entry, EntryList? Next);

    /// <summary>The node where a path resumes after a submodule, and the lowest cost from there to the end.</summary>
    private sealed record Continuation(int Module, int Node, double CostToGo, Continuation? Next);
}
