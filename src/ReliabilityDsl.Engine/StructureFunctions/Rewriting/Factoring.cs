namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Takes out common terms by the distributive laws: min(max(a, b), max(a, c)) = max(a, min(b, c)), its mirror image, and
/// ab + ac = a(b + c). A list of path or cut sets becomes a tree, in which a is used once where it was used many times.
/// </summary>
internal static class Factoring
{
    private const int Deepest = 200;

    public static GateGraph Run(GateGraph wiring, ResourceBudget budget) => wiring.Rewrite((circuit, gate, x) =>
    {
        if (gate.Kind is not (GateKind.Min or GateKind.Max or GateKind.Sum))
        {
            return circuit.WithOperands(gate, x);
        }

        // An inner gate that others use too stays whole: taking it apart here would mean building it twice.
        var sets = new List<Gate[]>(x.Length);
        for (var i = 0; i < x.Length; i++)
        {
            sets.Add(x[i].Kind == Dual(gate.Kind) && wiring.FanOut[gate.Operands[i].Id] == 1 ? x[i].Operands : [x[i]]);
        }

        return Factor(circuit, gate.Kind, sets, 0, budget);
    });

    private static GateKind Dual(GateKind kind) => kind switch
    {
        GateKind.Min => GateKind.Max,
        GateKind.Max => GateKind.Min,
        _ => GateKind.Product,
    };

    private static Gate[] Without(Gate[] set, int place) => [.. set.AsSpan(0, place), .. set.AsSpan(place + 1)];

    private static Gate Factor(GateFactory circuit, GateKind kind, List<Gate[]> sets, int depth, ResourceBudget budget)
    {
        var holders = new Dictionary<Gate, List<int>>();
        for (var set = 0; set < sets.Count && depth < Deepest; set++)
        {
            foreach (var term in sets[set])
            {
                var list = holders.TryGetValue(term, out var known) ? known : holders[term] = [];
                if (!term.IsConstant && (list.Count == 0 || list[^1] != set))
                {
                    list.Add(set);
                }
            }
        }

        budget.SpendSteps(sets.Count);
        var (parts, taken) = (new Gate?[sets.Count], new bool[sets.Count]);
        foreach (var term in holders.Keys.Where(term => holders[term].Count > 1).OrderByDescending(term => holders[term].Count))
        {
            if (holders[term].FindAll(set => !taken[set]) is { Count: > 1 } group)
            {
                group.ForEach(set => taken[set] = true);
                var rests = group.ConvertAll(set => Without(sets[set], Array.IndexOf(sets[set], term)));
                parts[group[0]] = kind != GateKind.Sum && rests.Exists(rest => rest.Length == 0)
                    ? term
                    : circuit.Nary(Dual(kind), term, Factor(circuit, kind, rests, depth + 1, budget));
            }
        }

        var operands = new List<Gate>(sets.Count);
        for (var set = 0; set < sets.Count; set++)
        {
            if ((taken[set] ? parts[set] : sets[set] is [var only] ? only : circuit.Nary(Dual(kind), sets[set])) is { } part)
            {
                operands.Add(part);
            }
        }

        return circuit.Nary(kind, [.. operands]);
    }
}
