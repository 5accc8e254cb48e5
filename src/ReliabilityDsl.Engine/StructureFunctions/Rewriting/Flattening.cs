namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>min(a, min(b, c)) becomes min(a, b, c) where nothing else uses the inner gate; so too max, sum and product.</summary>
internal static class Flattening
{
    public static GateGraph Run(GateGraph wiring)
    {
        bool IsInner(Gate gate) => gate.Kind is GateKind.Min or GateKind.Max or GateKind.Sum or GateKind.Product
            && wiring.FanOut[gate.Id] == 1 && wiring.LastParent[gate.Id]!.Kind == gate.Kind;

        Gate[] Leaves(Gate gate)
        {
            var (leaves, pending) = (new List<Gate>(), new Stack<Gate>(gate.Operands));
            while (pending.TryPop(out var operand))
            {
                if (IsInner(operand))
                {
                    Array.ForEach(operand.Operands, pending.Push);
                }
                else
                {
                    leaves.Add(operand);
                }
            }

            leaves.Reverse();
            return [.. leaves];
        }

        return wiring.Gates.Exists(IsInner)
            ? wiring.Rewrite(gate => IsInner(gate) ? null : Leaves(gate), (circuit, gate, x) => circuit.WithOperands(gate, x))
            : wiring;
    }
}
