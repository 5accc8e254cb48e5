namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>Rewrites a structure into an equal one with more modules and fewer gates. The given gates are left as they are.</summary>
internal static class GateGraphSimplifier
{
    private const int MostRounds = 8;

    public static GateGraph Run(Component[] components, Gate root, ResourceBudget budget)
    {
        var wiring = new GateGraph(components, root);
        if (wiring.Gates.Exists(gate => gate.Kind == GateKind.MaxFlow))
        {
            wiring = wiring.Rewrite((circuit, gate, x) =>
                gate.Kind == GateKind.MaxFlow ? SeriesParallelReduction.Run(circuit, gate.Graph!, x, budget) : circuit.WithOperands(gate, x));
        }

        wiring = Flattening.Run(ThresholdPushdown.Run(wiring));
        for (var (round, before) = (0, int.MaxValue); round < MostRounds && wiring.HasSharedGates && wiring.EdgeCount < 0.98 * before; round++)
        {
            before = wiring.EdgeCount;
            wiring = Flattening.Run(Factoring.Run(Flattening.Run(Absorption.Run(wiring)), budget));
        }

        return CommonArgumentGrouping.Run(wiring);
    }
}
