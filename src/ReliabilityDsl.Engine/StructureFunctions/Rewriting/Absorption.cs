namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Applies the generalised absorption law. In <c>a and f(a)</c>, f matters only while a is 1, so the expression becomes
/// <c>a and f(1)</c>. Likewise, <c>a or f(a)</c> becomes <c>a or f(0)</c>. A shared gate is rewritten only under the
/// assumptions that hold on every path to it.
/// </summary>
/// <remarks>An assumption is encoded as 2 × the id of a Boolean gate + its value. Sets of them are sorted.</remarks>
internal static class Absorption
{
    // Limits the work for each gate. Dropping an assumption only loses a simplification.
    private const int MaxAssumptions = 256;

    public static GateGraph Run(GateGraph graph)
    {
        var assumptions = PropagateAssumptions(graph, out var canSimplify);
        if (!canSimplify)
        {
            return graph;
        }

        return graph.Rewrite(gate => assumptions[gate.Id] is null ? null : gate.Operands, (factory, gate, operands) =>
        {
            for (var i = 0; i < operands.Length; i++)
            {
                if (AssumedValue(gate.Operands[i], assumptions[gate.Id]!) is { } value)
                {
                    operands[i] = factory.Constant(value);
                }
            }

            return factory.WithOperands(gate, operands);
        });
    }

    // Returns the assumptions by gate id. The entry is null for a gate that no parent needs.
    private static int[]?[] PropagateAssumptions(GateGraph graph, out bool canSimplify)
    {
        var assumptions = new int[]?[graph.FanOut.Length];
        assumptions[graph.Root.Id] = [];
        canSimplify = false;
        for (var i = graph.Gates.Count - 1; i >= 0; i--)
        {
            var gate = graph.Gates[i];
            if (assumptions[gate.Id] is not { } inherited || gate.Operands.Length == 0)
            {
                continue;
            }

            var extended = AssumeOperands(inherited, gate, graph);
            foreach (var operand in gate.Operands)
            {
                if (AssumedValue(operand, inherited) is not null)
                {
                    canSimplify = true;
                }
                else if (operand.Operands.Length > 0)
                {
                    ref var ofOperand = ref assumptions[operand.Id];
                    ofOperand = ofOperand is null ? extended : Intersect(ofOperand, extended);
                }
            }
        }

        return assumptions;
    }

    private static int Encode(Gate gate, int value) => 2 * gate.Id + value;

    private static int? AssumedValue(Gate gate, int[] assumptions)
    {
        var index = Array.BinarySearch(assumptions, Encode(gate, 0));
        if (index >= 0)
        {
            return 0;
        }

        return ~index < assumptions.Length && assumptions[~index] == Encode(gate, 1) ? 1 : null;
    }

    // An operand can occur only inside operands with a higher id, so the assumptions cannot be circular.
    private static int[] AssumeOperands(int[] inherited, Gate gate, GateGraph graph)
    {
        if (gate.Kind is not (GateKind.Min or GateKind.Max) || !Array.TrueForAll(gate.Operands, x => x.IsBoolean))
        {
            return inherited;
        }

        List<int> all = [.. inherited];
        foreach (var operand in gate.Operands)
        {
            if (graph.FanOut[operand.Id] > 1 && all.Count < MaxAssumptions && AssumedValue(operand, inherited) is null)
            {
                all.Add(Encode(operand, gate.Kind == GateKind.Min ? 1 : 0));
            }
        }

        all.Sort();
        return all.Count == inherited.Length ? inherited : [.. all];
    }

    private static int[] Intersect(int[] first, int[] second) =>
        first == second ? first : Array.FindAll(first, assumption => Array.BinarySearch(second, assumption) >= 0);
}
