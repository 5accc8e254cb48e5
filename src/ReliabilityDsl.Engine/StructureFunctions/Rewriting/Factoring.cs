namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Factors out common operands by the distributive laws: ab + ac = a(b + c), min(max(a, b), max(a, c)) =
/// max(a, min(b, c)), and its dual. A list of path sets or cut sets becomes a tree with fewer repeated components.
/// </summary>
/// <remarks>The names follow the case of a sum of products: the outer gate has terms, and a term has factors.</remarks>
internal static class Factoring
{
    // Limits the recursion, which needs stack space.
    private const int MaxDepth = 200;

    public static GateGraph Run(GateGraph graph, ResourceBudget budget) => graph.Rewrite((factory, gate, operands) =>
    {
        if (gate.Kind is not (GateKind.Min or GateKind.Max or GateKind.Sum))
        {
            return factory.WithOperands(gate, operands);
        }

        // A shared inner gate is not split into factors, because it would then be built twice.
        var terms = new List<Gate[]>(operands.Length);
        for (var i = 0; i < operands.Length; i++)
        {
            var canSplit = operands[i].Kind == InnerKind(gate.Kind) && graph.FanOut[gate.Operands[i].Id] == 1;
            terms.Add(canSplit ? operands[i].Operands : [operands[i]]);
        }

        return Factor(factory, gate.Kind, terms, 0, budget);
    });

    // Returns the operation that distributes over the outer one.
    private static GateKind InnerKind(GateKind outerKind) => outerKind switch
    {
        GateKind.Min => GateKind.Max,
        GateKind.Max => GateKind.Min,
        _ => GateKind.Product,
    };

    // Greedy: the factor that occurs in the most terms is taken out first.
    private static Gate Factor(GateFactory factory, GateKind kind, List<Gate[]> terms, int depth, ResourceBudget budget)
    {
        var termsByFactor = depth < MaxDepth ? IndexByFactor(terms) : [];
        budget.SpendSteps(terms.Count);

        // A group of terms with a common factor becomes one gate, at the position of its first term.
        var groupGates = new Gate?[terms.Count];
        var isGrouped = new bool[terms.Count];
        var repeated = termsByFactor.Where(entry => entry.Value.Count > 1);
        foreach (var (factor, candidates) in repeated.OrderByDescending(entry => entry.Value.Count))
        {
            if (candidates.FindAll(term => !isGrouped[term]) is { Count: > 1 } group)
            {
                group.ForEach(term => isGrouped[term] = true);
                var quotients = group.ConvertAll(term => RemoveFactor(terms[term], factor));

                // The absorption law: min(a, max(a, b)) = a.
                var absorbsOthers = kind != GateKind.Sum && quotients.Exists(quotient => quotient.Length == 0);
                groupGates[group[0]] = absorbsOthers
                    ? factor
                    : factory.Nary(InnerKind(kind), factor, Factor(factory, kind, quotients, depth + 1, budget));
            }
        }

        var operands = new List<Gate>(terms.Count);
        for (var term = 0; term < terms.Count; term++)
        {
            if (!isGrouped[term])
            {
                operands.Add(terms[term] is [var only] ? only : factory.Nary(InnerKind(kind), terms[term]));
            }
            else if (groupGates[term] is { } groupGate)
            {
                operands.Add(groupGate);
            }
        }

        return factory.Nary(kind, [.. operands]);
    }

    // Lists the indices of the terms that contain each factor. The list of a constant stays empty.
    private static Dictionary<Gate, List<int>> IndexByFactor(List<Gate[]> terms)
    {
        var termsByFactor = new Dictionary<Gate, List<int>>();
        for (var term = 0; term < terms.Count; term++)
        {
            foreach (var factor in terms[term])
            {
                if (!termsByFactor.TryGetValue(factor, out var indices))
                {
                    termsByFactor[factor] = indices = [];
                }

                if (!factor.IsConstant && (indices.Count == 0 || indices[^1] != term))
                {
                    indices.Add(term);
                }
            }
        }

        return termsByFactor;
    }

    private static Gate[] RemoveFactor(Gate[] term, Gate factor)
    {
        var index = Array.IndexOf(term, factor);
        return [.. term.AsSpan(0, index), .. term.AsSpan(index + 1)];
    }
}
