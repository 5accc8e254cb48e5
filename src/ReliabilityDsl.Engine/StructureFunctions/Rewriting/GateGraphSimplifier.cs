namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// The preprocessor for MDD construction. It rewrites a gate graph into an equivalent graph with fewer gates and more
/// modules, and does not modify the original gates.
/// </summary>
internal static class GateGraphSimplifier
{
    // The rewrites are repeated while a round removes more than 2% of the edges. Both numbers are heuristic.
    private const int MaxRounds = 8;
    private const double RequiredSizeRatio = 0.98;

    public static GateGraph Run(StateSpace[] variables, Gate root, ResourceBudget budget)
    {
        var graph = ReduceNetworks(variables, new GateGraph(variables, root), budget);
        graph = SumFlattening.Run(GateCoalescing.Run(ThresholdPushdown.Run(graph)));
        for (var round = 0; round < MaxRounds && graph.HasSharedGates; round++)
        {
            var edgesBefore = graph.EdgeCount;
            graph = GateCoalescing.Run(Absorption.Run(graph));
            graph = GateCoalescing.Run(Factoring.Run(graph, budget));
            if (graph.EdgeCount >= RequiredSizeRatio * edgesBefore)
            {
                break;
            }
        }

        return CommonArgumentGrouping.Run(graph);
    }

    private static GateGraph ReduceNetworks(StateSpace[] variables, GateGraph graph, ResourceBudget budget)
    {
        if (!graph.Gates.Exists(gate => gate.IsNetwork))
        {
            return graph;
        }

        var positiveFlows = new PositiveFlows(variables, graph);
        return graph.Rewrite((factory, gate, operands) => gate.Kind switch
        {
            GateKind.MaxFlow => positiveFlows.TryReplace(factory, gate, operands, budget)
                ?? SeriesParallelReduction.Run(factory, gate.Graph!, operands, budget),
            GateKind.Connected => ConnectivityReduction.Run(factory, gate.Connectivity!, operands, budget),
            _ => factory.WithOperands(gate, operands),
        });
    }
}
