namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>Writes a connectivity gate in the gates from which an MDD is built.</summary>
internal static class ConnectivityLowering
{
    /// <summary>Returns a gate that is 1 if the flow from the root to each terminal is above 0.</summary>
    public static Gate Run(GateFactory factory, ConnectivityGraph graph, Gate[] operands, ResourceBudget budget)
    {
        Link[] links = [.. graph.Links.Select(link => link.Kind switch
        {
            LinkKind.OneWay => Link.OneWay($"{link.From}", $"{link.To}"),
            LinkKind.TwoWay => Link.TwoWay($"{link.From}", $"{link.To}"),
            _ => Link.Node($"{link.From}"),
        })];
        var works = Array.ConvertAll(operands, operand => factory.Binary(GateKind.Less, factory.Constant(0), operand));
        var rootWorks = works.Where(
            (_, link) => graph.Links[link] == new VertexLink(LinkKind.Node, graph.Root, graph.Root));
        var reached = graph.Terminals.Skip(1).Select(terminal =>
        {
            var flow = FlowGraph.FromNetwork(new FlowNetwork(links, [$"{graph.Root}"], [$"{terminal}"]));
            return factory.IsNonZero(SeriesParallelReduction.Run(factory, flow, works, budget));
        });
        return factory.Nary(GateKind.Min, [factory.Constant(1), .. rootWorks, .. reached]);
    }
}
