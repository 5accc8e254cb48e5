namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Turns a linear combination or a comparison of long sums into one sum. For example, Σa ≥ 2 Σb becomes
/// Σa + Σ(−2b) ≥ 0. Two sums would otherwise meet in an MDD with an edge for each pair of their values.
/// </summary>
internal static class SumFlattening
{
    // Both limits are heuristic. A short sum has few values, and a finer grid would make the new sum sparse.
    private const int MinTerms = 12;
    private const int MaxGridGrowth = 8;

    public static GateGraph Run(GateGraph graph)
    {
        if (!graph.Gates.Exists(gate => gate is { Kind: GateKind.Sum, Operands.Length: >= MinTerms }))
        {
            return graph;
        }

        var termsByGate = new Dictionary<Gate, List<Term>>();
        var isExpanded = new bool[graph.FanOut.Length];
        bool[]? isModule = null;
        for (var i = graph.Gates.Count - 1; i >= 0; i--)
        {
            var gate = graph.Gates[i];
            if (!isExpanded[gate.Id]
                && CombinesSeveralOperands(gate)
                && Expand(graph, gate, isExpanded) is { Count: >= MinTerms } terms
                && terms.Count > gate.Operands.Length
                && KeepsGrid(gate, terms))
            {
                isModule ??= graph.FindModules();
                if (terms.TrueForAll(x => x.Gate.IsConstant || (isModule[x.Gate.Id] && graph.FanOut[x.Gate.Id] == 1)))
                {
                    termsByGate[gate] = terms;
                }
            }
        }

        return termsByGate.Count == 0 ? graph : GateCoalescing.Run(Replace(graph, termsByGate));
    }

    private static bool CombinesSeveralOperands(Gate gate) =>
        gate.Kind is GateKind.Sum or GateKind.Less or GateKind.LessOrEqual or GateKind.Equal
        && gate.Operands.Count(operand => !operand.IsConstant) > 1;

    // Returns the terms of a sum, or those of the right side of a comparison less its left side.
    private static List<Term> Expand(GateGraph graph, Gate root, bool[] isExpanded)
    {
        var terms = new List<Term>();
        var pending = new Stack<Term>();
        for (var i = 0; i < root.Operands.Length; i++)
        {
            pending.Push(new Term(root.Operands[i], i == 0 && root.Kind != GateKind.Sum ? -1 : 1));
        }

        while (pending.TryPop(out var term))
        {
            var (gate, factor) = term;
            var isLinear = gate is { Kind: GateKind.Sum, Bounds: not null }
                or { Kind: GateKind.Product, Bounds: not null, Operands: [_, { IsConstant: true }] };
            if (!isLinear || graph.FanOut[gate.Id] > 1)
            {
                terms.Add(term);
                continue;
            }

            isExpanded[gate.Id] = true;
            foreach (var operand in gate.Kind == GateKind.Sum ? gate.Operands : gate.Operands[..1])
            {
                pending.Push(new Term(operand, gate.Kind == GateKind.Sum ? factor : factor * gate.Operands[1].Value));
            }
        }

        terms.Reverse();
        return terms;
    }

    private static bool KeepsGrid(Gate root, List<Term> terms) =>
        CountGridPoints(terms) <= MaxGridGrowth * root.Operands.Max(operand => CountGridPoints([new(operand, 1)]));

    // The range of a sum over its granularity, or null if they are not known.
    private static Rational? CountGridPoints(List<Term> terms)
    {
        var range = Rational.Zero;
        var step = Rational.Zero;
        foreach (var (gate, factor) in terms.Where(term => !term.Gate.IsConstant))
        {
            if (gate.Bounds is not { Granularity: { } granularity } bounds || step.BitLength > ValueBounds.MaxBits)
            {
                return null;
            }

            range += (bounds.High - bounds.Low) * factor.Abs();
            step = Rational.Gcd(step, granularity * factor);
        }

        return step.IsZero ? 0 : range / step;
    }

    private static GateGraph Replace(GateGraph graph, Dictionary<Gate, List<Term>> termsByGate) => graph.Rewrite(
        gate => termsByGate.TryGetValue(gate, out var terms) ? [.. terms.Select(term => term.Gate)] : gate.Operands,
        (factory, gate, operands) =>
        {
            if (!termsByGate.TryGetValue(gate, out var terms))
            {
                return factory.WithOperands(gate, operands);
            }

            Gate Scale(Gate copy, Term term) => factory.Nary(GateKind.Product, copy, factory.Constant(term.Factor));

            var sum = factory.Nary(GateKind.Sum, [.. operands.Zip(terms, Scale)]);
            return gate.Kind == GateKind.Sum ? sum : factory.Binary(gate.Kind, factory.Constant(0), sum);
        });

    /// <summary>A gate times a constant.</summary>
    private sealed record Term(Gate Gate, Rational Factor);
}
