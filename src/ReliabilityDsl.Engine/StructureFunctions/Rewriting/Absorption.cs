namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// In <c>a and f(a)</c>, f matters only while a is 1, so it becomes <c>a and f(1)</c>; <c>or</c> mirrors that.
/// A shared gate is rewritten under the assumptions that hold on every way to it.
/// </summary>
internal static class Absorption
{
    private const int MostAssumptions = 256;

    public static GateGraph Run(GateGraph wiring)
    {
        // An assumption is 2 × a gate's id + its value. Each gate's are sorted; null until some user needs the gate.
        var assumed = new int[]?[wiring.FanOut.Length];
        assumed[wiring.Root.Id] = [];
        var found = false;
        for (var i = wiring.Gates.Count - 1; i >= 0; i--)
        {
            var gate = wiring.Gates[i];
            if (assumed[gate.Id] is not { } here || gate.Operands.Length == 0)
            {
                continue;
            }

            var below = WithOperands(here, gate, wiring);
            foreach (var operand in gate.Operands)
            {
                if (ValueOf(operand, here) is not null)
                {
                    found = true;
                }
                else if (operand.Operands.Length > 0)
                {
                    assumed[operand.Id] = assumed[operand.Id] is { } other ? Common(other, below) : below;
                }
            }
        }

        return !found ? wiring : wiring.Rewrite(gate => assumed[gate.Id] is null ? null : gate.Operands, (circuit, gate, x) =>
        {
            for (var i = 0; i < x.Length; i++)
            {
                x[i] = ValueOf(gate.Operands[i], assumed[gate.Id]!) is { } value ? circuit.Constant(value) : x[i];
            }

            return circuit.WithOperands(gate, x);
        });
    }

    private static int? ValueOf(Gate gate, int[] assumptions)
    {
        var place = Array.BinarySearch(assumptions, 2 * gate.Id);
        return place >= 0 ? 0 : ~place < assumptions.Length && assumptions[~place] == 2 * gate.Id + 1 ? 1 : null;
    }

    // An operand can only be assumed inside those that come later in the circuit, so no two assumptions lean on each other.
    private static int[] WithOperands(int[] assumptions, Gate gate, GateGraph wiring)
    {
        if (gate.Kind is not (GateKind.Min or GateKind.Max) || !Array.TrueForAll(gate.Operands, operand => operand.IsBoolean))
        {
            return assumptions;
        }

        List<int> all = [.. assumptions];
        foreach (var operand in gate.Operands)
        {
            if (wiring.FanOut[operand.Id] > 1 && all.Count < MostAssumptions && ValueOf(operand, assumptions) is null)
            {
                all.Add(2 * operand.Id + (gate.Kind == GateKind.Min ? 1 : 0));
            }
        }

        all.Sort();
        return all.Count == assumptions.Length ? assumptions : [.. all];
    }

    private static int[] Common(int[] one, int[] other) =>
        one == other ? one : Array.FindAll(one, assumption => Array.BinarySearch(other, assumption) >= 0);
}
