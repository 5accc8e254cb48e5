using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Reports.Drawing;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The fault tree, the networks or the blocks of the structure function, shaded by importance.</summary>
internal static class StructureSection
{
    private const int MostNetworks = 3;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var shading = new ImportanceShading(study);
        Markup Drawn(GraphDrawing sketch) => effort.Try(watch => SvgRenderer.Render(sketch, DrawingLayout.Compute(sketch, watch.Cancellation))).Render(
            "The drawing", svg => $"""<figure class="drawing">{svg}{HtmlElements.Caption(sketch.Caption)}</figure>""");

        var (sketches, networks) = study.Model.Declarations is OpenPsaDeclarations tree
            ? ([FaultTreeDiagramBuilder.Build(tree, study.Model.System, shading)], 0)
            : OfCircuit(study.Model.Compiled.Structure.Root, shading);
        var cut = HtmlElements.DescribeSubset(MostNetworks, networks, "network");
        return $"""
            {HtmlElements.Introduction($"How the components make up the system. {shading.Explanation}")}{shading.Legend}
            {sketches.Select(Drawn)}{Markup.When(cut.Length > 0, HtmlElements.Note($"The first {cut} are drawn."))}
            """;
    }

    private static (GraphDrawing[] Sketches, int Networks) OfCircuit(Gate root, ImportanceShading shading)
    {
        var gates = GateFactory.TopologicalOrder(root);
        var blocks = new GateTreeConverter(shading, gates);
        var networks = gates.FindAll(gate => gate.Kind == GateKind.MaxFlow);
        GraphDrawing Network(Gate flow, int place) => NetworkDiagramBuilder.Build(flow, blocks) is var sketch && networks.Count == 1
            ? sketch
            : sketch with { Caption = $"Network {place + 1}. {sketch.Caption}" };

        GraphDrawing[] whole = root.Kind == GateKind.MaxFlow ? [] : [BlockDiagramBuilder.Build(blocks.GetTree(root))];
        return ([.. whole, .. networks.Take(MostNetworks).Select(Network)], networks.Count);
    }
}
