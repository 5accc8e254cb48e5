using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Reports.Drawing;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The fault tree, the networks or the blocks of the structure function, shaded by importance.</summary>
internal static class StructureSection
{
    private const int MostNetworks = 3;

    public static Markup Write(Study study, Effort effort)
    {
        var shading = new Shading(study);
        Markup Drawn(Sketch sketch) => effort.Try(watch => Svg.Of(sketch, Placement.Of(sketch, watch.Cancellation))).Write(
            "The drawing", svg => $"""<figure class="drawing">{svg}{Parts.Caption(sketch.Caption)}</figure>""");

        var (sketches, networks) = study.Model.Declarations is TreeDeclarations tree
            ? ([FaultTreeSketch.Of(tree, study.Model.System, shading)], 0)
            : OfCircuit(study.Model.Inspection.Structure.Root, shading);
        var cut = Parts.Shown(MostNetworks, networks, "network");
        return $"""
            {Parts.Meaning($"How the components make up the system. {shading.Meaning}")}{shading.Legend}
            {sketches.Select(Drawn)}{Markup.When(cut.Length > 0, Parts.Remark($"The first {cut} are drawn."))}
            """;
    }

    private static (Sketch[] Sketches, int Networks) OfCircuit(Gate root, Shading shading)
    {
        var gates = Circuit.Below(root);
        var blocks = new GateBranches(shading, gates);
        var networks = gates.FindAll(gate => gate.Kind == GateKind.MaxFlow);
        Sketch Network(Gate flow, int place) => NetworkSketch.Of(flow, blocks) is var sketch && networks.Count == 1
            ? sketch
            : sketch with { Caption = $"Network {place + 1}. {sketch.Caption}" };

        Sketch[] whole = root.Kind == GateKind.MaxFlow ? [] : [BlockSketch.Of(blocks.Of(root))];
        return ([.. whole, .. networks.Take(MostNetworks).Select(Network)], networks.Count);
    }
}
