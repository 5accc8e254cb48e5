using FsCheck.Fluent;
using ReliabilityDsl.Reports.Drawing;
using ReliabilityDsl.Testing;
using ReliabilityDsl.Tests.FaultTrees;

namespace ReliabilityDsl.Tests.Reports;

public class DrawingTests
{
    private static readonly ReportOptions Quick =
        new() { Analysis = new() { MaxSeconds = 900, Sampling = new() { Runs = 50 } } };

    [Fact]
    public void StateDiagram_RandomProcess_HasSeparateBoxesAndOneArrowPerTransition()
    {
        var processes =
            from count in Gen.Choose(1, 7)
            from pairs in Gen.Choose(0, count - 1).Two().ArrayOf(2 * count)
            select Component.Process(
                "p",
                Enumerable.Range(0, count).Select(state => ($"s{state}", (Rational)state)),
                Array.ConvertAll(
                    pairs, pair => new Jump($"s{pair.Item1}", $"s{pair.Item2}", Distribution.Exponential(1))));
        Seeded.ForAll(processes, 25, process =>
        {
            var drawing = StateDiagramBuilder.Build(process.Type, Engine.SharedElements.None, null);
            var layout = DrawingLayout.Compute(drawing, default);
            var boxes = layout.Nodes.Values.Select(node => node.BoundingBox).ToList();
            Assert.All(boxes, box => Assert.Single(boxes, box.Intersects));
            var svg = SvgRenderer.Render(drawing, default).ToString();
            Assert.Equal(process.Type.Transitions.Length, svg.Split("class=\"arrow\"").Length - 1);
        });
    }

    [Fact]
    public void Report_RandomStructure_IsComplete()
    {
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows, RandomModel.Connectivity), 30, random =>
        {
            // The components get only probabilities, because curves would cost far more than all the rest.
            var components = random.Model.Components.Select(one => Component.WithProbabilities(
                one.Name,
                [.. one.States.Select(state => (state.Name, state.Value, Rational.One / one.States.Count))]));
            var report = Model.Create(components, random.Model.System.Structure).Report(Quick);
            Assert.Contains("<svg", ReportPage.SectionHtml(report.Html, "structure"), StringComparison.Ordinal);
            Assert.DoesNotContain(
                report.Notes, note => note.Message.Contains("not complete", StringComparison.Ordinal));
        });
    }

    [Fact]
    public void FaultTree_GatesAndEvents_HaveStandardSymbols()
    {
        var a = Mef.Event("a");
        var b = Mef.Event("b");
        var top = Mef.Op("and", Mef.Op("atleast min='2'", a, b, Mef.Event("h")), Mef.Op("imply", a, b));
        var tree = Mef.Tree(Mef.Gate("top", top), Mef.Basic("a", 0.1), Mef.Basic("b", 0.2), Mef.House("h", true));
        var drawing = ReportPage.SectionHtml(ReportPage.Generate(tree), "structure");
        FaultTreeSymbol[] symbols =
        [
            FaultTreeSymbol.And, FaultTreeSymbol.Or, FaultTreeSymbol.Not,
            FaultTreeSymbol.BasicEvent, FaultTreeSymbol.HouseEvent,
        ];
        Assert.Equal([1, 2, 1, 4, 1], symbols.Select(symbol => drawing.Split($"d=\"{symbol.Outline}\"").Length - 1));
        Assert.All([">2/3<", ">true<"], text => Assert.Contains(text, drawing, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(15, true)]
    public void TreeLayout_IsVerticalUnlessTooWide(int inputs, bool isHorizontal)
    {
        var top = new DrawingNode(NodeShape.Terminal, "top") { Symbol = FaultTreeSymbol.Or };
        DrawingNode[] events =
            [.. Enumerable.Range(0, inputs).Select(i => new DrawingNode(NodeShape.Box, $"pump {i} fails to start"))];
        var drawing = new GraphDrawing(
            DrawingStyle.Tree, [top, .. events], [.. events.Select(input => new DrawingEdge(top, input))], "");
        var layout = DrawingLayout.Compute(drawing, default);
        Assert.Equal(isHorizontal, layout.IsHorizontal);
        Assert.NotNull(OrthogonalRoute.TryRouteAll(drawing, layout));
    }

    [Fact]
    public void BlockDiagram_TooLarge_KeepsPathToMostImportantComponent()
    {
        static StructureTree CreateTree(int depth, int index) => depth == 0
            ? new StructureTree($"x{index}") { Highlight = new(index == 777 ? 1 : 0.1, "") }
            : StructureTree.Operation(
                "max", [.. Enumerable.Range(0, 10).Select(digit => CreateTree(depth - 1, 10 * index + digit))]);

        var drawing = BlockDiagramBuilder.Build(CreateTree(4, 0));
        Assert.Contains(drawing.Nodes, node => node is { Label: "x777", Shape: NodeShape.Box });
        Assert.InRange(drawing.Nodes.Count, 10, 60);
    }
}
