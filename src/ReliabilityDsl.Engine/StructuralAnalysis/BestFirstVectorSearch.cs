using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>One component of a vector that is off its base value.</summary>
internal readonly record struct VectorEntry(int Component, int Rank);

/// <summary>
/// Lists the cheapest vectors of a family without meeting the rest. The cheapest way on from every node is known, so a started vector is
/// finished greedily, and each turn not taken starts another, whose final cost is known at once.
/// </summary>
internal sealed class BestFirstVectorSearch
{
    private const int BytesPerStart = 160, BytesPerEntry = 64;

    private readonly VectorZdd family;
    private readonly Func<VectorEntry, double> costOf;
    private readonly int most;
    private readonly MemoryLease memory;
    private readonly double[][] cheapest;
    private readonly PriorityQueue<Start, (double Cost, long Serial)> starts = new();

    // The lowest costs met so far, highest first. A start that cannot join them would never be listed.
    private readonly PriorityQueue<double, double> leaders = new();
    private long serial;

    private BestFirstVectorSearch(VectorZdd family, Func<VectorEntry, double> costOf, int most, MemoryLease memory)
    {
        (this.family, this.costOf, this.most, this.memory) = (family, costOf, most, memory);
        cheapest = new double[family.Modules.Length][];
        for (var part = 0; part < cheapest.Length; part++)
        {
            Price(part);
        }
    }

    /// <summary>Cheapest first, then shortest, then in the order of the components. Each vector is in that order too.</summary>
    /// <param name="family">The vectors.</param>
    /// <param name="costOf">Finite, and zero or more. A vector costs the sum over its entries.</param>
    /// <param name="most">How many are wanted.</param>
    /// <param name="keeper">Holds the result.</param>
    public static VectorEntry[][] FindCheapest(VectorZdd family, Func<VectorEntry, double> costOf, int most, MemoryLease keeper)
    {
        using var memory = new MemoryLease(keeper.Budget);
        var (search, found) = (new BestFirstVectorSearch(family, costOf, most, memory), new List<VectorEntry[]>());
        var top = family.Modules.Length - 1;
        search.Offer(new Start(top, Mdd.Root, 0, null, null), search.cheapest[top][Mdd.Root]);
        while (found.Count < most && search.starts.TryDequeue(out var start, out _))
        {
            found.Add(search.Finish(start));
            keeper.ReserveBytes(BytesPerEntry * (found[^1].Length + 4L));
        }

        // Summing in order of size gives equal vectors equal costs.
        var byCost = found.OrderBy(vector => vector.Select(costOf).Order().Sum());
        return [.. byCost.ThenBy(vector => vector, Comparer<VectorEntry[]>.Create(Compare))];
    }

    private static int Compare(VectorEntry[] left, VectorEntry[] right)
    {
        var order = left.Length - right.Length;
        for (var i = 0; order == 0 && i < left.Length; i++)
        {
            order = left[i].Component - right[i].Component;
        }

        for (var i = 0; order == 0 && i < left.Length; i++)
        {
            order = left[i].Rank - right[i].Rank;
        }

        return order;
    }

    private void Price(int part)
    {
        var (inputs, diagram, values) = family.Modules[part];
        var costs = cheapest[part] = memory.Allocate<double>(diagram.NodeCount);
        Array.Fill(costs, double.PositiveInfinity);
        costs[^1] = values[^1].IsZero ? double.PositiveInfinity : 0;
        for (var node = diagram.FirstTerminal - 1; node >= 0; node--)
        {
            var layer = diagram.LayerOf[node];
            for (var edge = 0; edge < diagram.Arity[layer] - 1; edge++)
            {
                costs[node] = Math.Min(costs[node], EdgeCost(inputs[layer], edge) + costs[diagram.Child(node, layer, edge)]);
            }
        }

        memory.Budget.SpendSteps(diagram.EdgeCount);
    }

    private double EdgeCost(int input, int edge) => edge == 0 ? 0
        : input < family.Components.Length ? costOf(new VectorEntry(input, family.RankOf(input, edge)))
        : cheapest[input - family.Components.Length][Mdd.Root];

    private bool Leads(double cost) => double.IsFinite(cost) && (leaders.Count < most || (most > 0 && cost < leaders.Peek()));

    private void Offer(Start start, double cost)
    {
        if (!Leads(cost))
        {
            return;
        }

        leaders.Enqueue(cost, -cost);
        if (leaders.Count > most)
        {
            leaders.Dequeue();
        }

        memory.ReserveBytes(BytesPerStart);
        starts.Enqueue(start, (cost, serial++));
    }

    private VectorEntry[] Finish(Start at)
    {
        var steps = 0;
        for (; ; steps++)
        {
            if (at.Node < family.Modules[at.Part].Mdd.FirstTerminal)
            {
                at = Step(at);
            }
            else if (at.Later is { } later)
            {
                at = at with { Part = later.Part, Node = later.Node, Later = later.Rest };
            }
            else
            {
                break;
            }
        }

        var entries = new List<VectorEntry>();
        for (var chosen = at.Chosen; chosen is not null; chosen = chosen.Rest)
        {
            entries.Add(chosen.Entry);
        }

        memory.Budget.SpendSteps(steps);
        entries.Sort((left, right) => left.Component - right.Component);
        return [.. entries];
    }

    // Takes the cheapest edge, and of equal ones that which names the input.
    private Start Step(Start at)
    {
        var (inputs, diagram, _) = family.Modules[at.Part];
        var layer = diagram.LayerOf[at.Node];
        double Through(int edge) => EdgeCost(inputs[layer], edge) + cheapest[at.Part][diagram.Child(at.Node, layer, edge)];

        var taken = -1;
        for (var edge = diagram.Arity[layer] - 2; edge >= 0; edge--)
        {
            var through = Through(edge);
            if (taken < 0 && through == cheapest[at.Part][at.Node])
            {
                taken = edge;
            }
            else if (at.Spent + through + (at.Later?.Cost ?? 0) is var cost && Leads(cost))
            {
                Offer(Along(at, inputs[layer], edge, diagram.Child(at.Node, layer, edge)), cost);
            }
        }

        return Along(at, inputs[layer], taken, diagram.Child(at.Node, layer, taken));
    }

    private Start Along(Start at, int input, int edge, int child)
    {
        if (edge == 0)
        {
            return at with { Node = child };
        }

        if (input >= family.Components.Length)
        {
            var later = new Detour(at.Part, child, cheapest[at.Part][child] + (at.Later?.Cost ?? 0), at.Later);
            return at with { Part = input - family.Components.Length, Node = Mdd.Root, Later = later };
        }

        var entry = new VectorEntry(input, family.RankOf(input, edge));
        return at with { Node = child, Spent = at.Spent + costOf(entry), Chosen = new Choice(entry, at.Chosen) };
    }

    private readonly record struct Start(int Part, int Node, double Spent, Choice? Chosen, Detour? Later);

    private sealed record Choice(VectorEntry Entry, Choice? Rest);

    // Where to go on once a module's vector is complete, and the least that all the rest will cost.
    private sealed record Detour(int Part, int Node, double Cost, Detour? Rest);
}
