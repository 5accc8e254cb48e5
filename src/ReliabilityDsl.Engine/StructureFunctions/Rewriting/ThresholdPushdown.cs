namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// min(a, b) ≥ d becomes min(a ≥ d, b ≥ d), and likewise for max and k-out-of-n. The parts then have two values where they had many.
/// </summary>
internal static class ThresholdPushdown
{
    public static GateGraph Run(GateGraph wiring)
    {
        // For each gate that takes a comparison in, the test that it is to give in place of its value.
        var tests = new Test?[wiring.FanOut.Length];
        for (var i = wiring.Gates.Count - 1; i >= 0; i--)
        {
            var gate = wiring.Gates[i];
            var handedDown = tests[gate.Id] ?? TestOf(gate);
            foreach (var operand in handedDown is null ? [] : gate.Operands)
            {
                if (operand is { Kind: GateKind.Min or GateKind.Max or GateKind.AtLeast, IsBoolean: false } && wiring.FanOut[operand.Id] == 1)
                {
                    tests[operand.Id] = handedDown;
                }
            }
        }

        return !Array.Exists(tests, test => test is not null) ? wiring : wiring.Rewrite((circuit, gate, x) =>
        {
            if (tests[gate.Id] is { } test)
            {
                for (var i = 0; i < x.Length; i++)
                {
                    x[i] = tests[gate.Operands[i].Id] is null ? circuit.Binary(test.Kind, circuit.Constant(test.Level), x[i]) : x[i];
                }

                return circuit.WithOperands(gate, x);
            }

            return TestOf(gate) is null ? circuit.WithOperands(gate, x)
                : tests[gate.Operands[1].Id] is not null ? x[1]
                : tests[gate.Operands[0].Id] is not null ? circuit.Not(x[0])
                : circuit.WithOperands(gate, x);
        });
    }

    // x < d is the negation of d ≤ x.
    private static Test? TestOf(Gate gate) => gate switch
    {
        { Kind: GateKind.Less or GateKind.LessOrEqual, Operands: [{ IsConstant: true } level, _] } => new(gate.Kind, level.Value),
        { Kind: GateKind.Less, Operands: [_, { IsConstant: true } level] } => new(GateKind.LessOrEqual, level.Value),
        { Kind: GateKind.LessOrEqual, Operands: [_, { IsConstant: true } level] } => new(GateKind.Less, level.Value),
        _ => null,
    };

    /// <summary>Level &lt; x, or Level ≤ x.</summary>
    private sealed record Test(GateKind Kind, Rational Level);
}
