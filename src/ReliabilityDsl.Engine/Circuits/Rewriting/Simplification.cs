namespace ReliabilityDsl.Engine.Circuits.Rewriting;

/// <summary>Rewrites a structure into an equal one with more modules and fewer gates. The given gates are left as they are.</summary>
internal static class Simplification
{
    private const int MostRounds = 8;

    public static Wiring Run(Component[] components, Gate root, Budget budget)
    {
        var wiring = new Wiring(components, root);
        if (wiring.Gates.Exists(gate => gate.Kind == GateKind.MaxFlow))
        {
            wiring = wiring.Rewrite((circuit, gate, x) =>
                gate.Kind == GateKind.MaxFlow ? FlowReduction.Run(circuit, gate.Graph!, x, budget) : circuit.With(gate, x));
        }

        wiring = Flattening.Run(Thresholds.Run(wiring));
        for (var (round, before) = (0, int.MaxValue); round < MostRounds && wiring.HasSharing && wiring.Size < 0.98 * before; round++)
        {
            before = wiring.Size;
            wiring = Flattening.Run(Factoring.Run(Flattening.Run(Absorption.Run(wiring)), budget));
        }

        return Twins.Group(wiring);
    }
}
