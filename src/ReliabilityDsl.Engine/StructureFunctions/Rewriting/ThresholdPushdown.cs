namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Moves a comparison with a constant inside Min, Max and k-out-of-n gates. For example, min(a, b) ≥ d becomes
/// min(a ≥ d, b ≥ d). The operands then have two values instead of many.
/// </summary>
internal static class ThresholdPushdown
{
    public static GateGraph Run(GateGraph graph)
    {
        var hasComparison = graph.Contains(GateKind.Less) || graph.Contains(GateKind.LessOrEqual);
        var thresholds = hasComparison ? AssignThresholds(graph) : [];
        if (!Array.Exists(thresholds, threshold => threshold is not null))
        {
            return graph;
        }

        return graph.Rewrite((factory, gate, operands) =>
        {
            bool IsAlreadyCompared(int operand) => thresholds[gate.Operands[operand].Id] is not null;

            if (thresholds[gate.Id] is { } threshold)
            {
                for (var i = 0; i < operands.Length; i++)
                {
                    if (!IsAlreadyCompared(i))
                    {
                        operands[i] = factory.Binary(threshold.Kind, factory.Constant(threshold.Level), operands[i]);
                    }
                }

                return factory.WithOperands(gate, operands);
            }

            return ThresholdOf(gate) switch
            {
                not null when IsAlreadyCompared(1) => operands[1],
                not null when IsAlreadyCompared(0) => factory.Not(operands[0]),
                _ => factory.WithOperands(gate, operands),
            };
        });
    }

    // Returns, by gate id, the comparison that the rewritten gate computes instead of its value, or null for none.
    private static Threshold?[] AssignThresholds(GateGraph graph)
    {
        var thresholds = new Threshold?[graph.FanOut.Length];
        for (var i = graph.Gates.Count - 1; i >= 0; i--)
        {
            var gate = graph.Gates[i];
            if ((thresholds[gate.Id] ?? ThresholdOf(gate)) is not { } threshold)
            {
                continue;
            }

            foreach (var operand in gate.Operands)
            {
                if (operand is { Kind: GateKind.Min or GateKind.Max or GateKind.AtLeast, IsBoolean: false }
                    && graph.FanOut[operand.Id] == 1)
                {
                    thresholds[operand.Id] = threshold;
                }
            }
        }

        return thresholds;
    }

    // With the constant on the right, the result is the negation of the gate: x < d is not (d ≤ x).
    private static Threshold? ThresholdOf(Gate gate) => (gate.Kind, gate.Operands) switch
    {
        (GateKind.Less or GateKind.LessOrEqual, [{ IsConstant: true } level, _]) => new(gate.Kind, level.Value),
        (GateKind.Less, [_, { IsConstant: true } level]) => new(GateKind.LessOrEqual, level.Value),
        (GateKind.LessOrEqual, [_, { IsConstant: true } level]) => new(GateKind.Less, level.Value),
        _ => null,
    };

    /// <summary>The comparison Level &lt; x or Level ≤ x.</summary>
    private sealed record Threshold(GateKind Kind, Rational Level);
}
