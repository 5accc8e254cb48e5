using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Reports.Drawing;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>
/// Shows the structure function as a fault tree, as networks or as a reliability block diagram, coloured by
/// importance.
/// </summary>
internal static class StructureSection
{
    private const int MaxNetworks = 3;

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var model = context.Model;
        var shading = new ImportanceShading(context);
        var (drawings, networkCount) = model switch
        {
            { Declarations: OpenPsaDeclarations faultTree } =>
                ([FaultTreeDiagramBuilder.Build(faultTree, model.System, shading)], 0),
            { Source: GalileoSource file } => ([FaultTreeDiagramBuilder.Build(file.Tree, model.System, shading)], 0),
            _ => BuildFromGates(model.Compiled.Structure.Root, shading),
        };
        var introduction = HtmlElements.Introduction(
            $"The drawing shows how the components make up the system. {shading.Explanation}");
        var subset = ReportText.DescribeSubset(MaxNetworks, networkCount, "network");
        return $"""
            {introduction}{shading.RenderLegend()}
            {drawings.Select(drawing => RenderDrawing(drawing, budget))}
            {Markup.When(subset.Length > 0, HtmlElements.Note($"Only the first {subset} are drawn."))}
            """;
    }

    private static Markup RenderDrawing(GraphDrawing drawing, SectionTimeBudget budget) =>
        budget.Try(progress => SvgRenderer.Render(drawing, progress.Cancellation)).Render(
            "The drawing", svg => $"""<figure class="drawing">{svg}{HtmlElements.Caption(drawing.Caption)}</figure>""");

    private static (GraphDrawing[] Drawings, int NetworkCount) BuildFromGates(Gate root, ImportanceShading shading)
    {
        var gates = GateFactory.TopologicalOrder(root);
        var converter = new GateTreeConverter(shading, gates);
        var networks = gates.FindAll(gate => gate.IsNetwork);
        GraphDrawing BuildNetwork(Gate network, int index)
        {
            var drawing = NetworkDiagramBuilder.Build(network, converter);
            return networks.Count == 1 ? drawing : drawing with { Caption = $"Network {index + 1}. {drawing.Caption}" };
        }

        GraphDrawing[] blockDiagram = root.IsNetwork ? [] : [BlockDiagramBuilder.Build(converter.GetTree(root))];
        return ([.. blockDiagram, .. networks.Take(MaxNetworks).Select(BuildNetwork)], networks.Count);
    }
}
