namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Merges a Min, Max, Sum or Product gate into its only parent if both have the same kind. For example,
/// min(a, min(b, c)) becomes min(a, b, c).
/// </summary>
internal static class GateCoalescing
{
    public static GateGraph Run(GateGraph graph)
    {
        if (!graph.Gates.Exists(MergesIntoParent))
        {
            return graph;
        }

        return graph.Rewrite(
            gate => MergesIntoParent(gate) ? null : CoalescedOperands(gate),
            (factory, gate, operands) => factory.WithOperands(gate, operands));

        bool MergesIntoParent(Gate gate) =>
            gate.Kind is GateKind.Min or GateKind.Max or GateKind.Sum or GateKind.Product
            && graph.FanOut[gate.Id] == 1 && graph.LastParent[gate.Id]!.Kind == gate.Kind;

        Gate[] CoalescedOperands(Gate gate)
        {
            var operands = new List<Gate>();
            var pending = new Stack<Gate>(gate.Operands);
            while (pending.TryPop(out var operand))
            {
                if (MergesIntoParent(operand))
                {
                    Array.ForEach(operand.Operands, pending.Push);
                }
                else
                {
                    operands.Add(operand);
                }
            }

            operands.Reverse();
            return [.. operands];
        }
    }
}
