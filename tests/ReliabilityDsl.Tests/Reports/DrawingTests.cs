using FsCheck.Fluent;
using ReliabilityDsl.Reports.Drawing;
using ReliabilityDsl.Testing;
using ReliabilityDsl.Tests.FaultTrees;

namespace ReliabilityDsl.Tests.Reports;

public class DrawingTests
{
    private static readonly ReportOptions Quick = new() { Analysis = new() { MaxSeconds = 900, Sampling = new() { Runs = 50 } } };

    [Fact]
    public void Any_process_is_drawn_with_boxes_apart_and_one_arrow_for_each_move()
    {
        var processes =
            from count in Gen.Choose(1, 7)
            from moves in Gen.Choose(0, count - 1).Two().ArrayOf(2 * count)
            select Component.Process(
                "p",
                Enumerable.Range(0, count).Select(state => ($"s{state}", (Rational)state)),
                Array.ConvertAll(moves, move => new Jump($"s{move.Item1}", $"s{move.Item2}", Distribution.Exponential(1))));
        Seeded.ForAll(processes, 25, process =>
        {
            var sketch = StateDiagramBuilder.Build(process.Type, null);
            var placement = DrawingLayout.Compute(sketch, default);
            var boxes = placement.Nodes.Values.Select(node => node.BoundingBox).ToList();
            Assert.All(boxes, box => Assert.Single(boxes, box.Intersects));
            Assert.Equal(process.Type.Transitions.Length, SvgRenderer.Render(sketch, placement).ToString().Split("class=\"arrow\"").Length - 1);
        });
    }

    [Fact]
    public void Any_structure_gets_a_whole_report() => Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows), 25, random =>
    {
        // Without times, as curves would cost far more than all the rest.
        var components = random.Model.Components.Select(one => Component.WithProbabilities(
            one.Name, [.. one.States.Select(state => (state.Name, state.Value, Rational.One / one.States.Count))]));
        var report = Model.Create(components, random.Model.System.Structure).Report(Quick);
        Assert.Contains("<svg", Pages.Markup(report.Html, "structure"), StringComparison.Ordinal);
        Assert.DoesNotContain(report.Notes, note => note.Message.Contains("not complete", StringComparison.Ordinal));
    });

    [Fact]
    public void Each_gate_and_event_of_a_fault_tree_has_its_standard_symbol()
    {
        var (a, b) = (Mef.Event("a"), Mef.Event("b"));
        var top = Mef.Op("and", Mef.Op("atleast min='2'", a, b, Mef.Event("h")), Mef.Op("imply", a, b));
        var drawing = Pages.Markup(
            Pages.Of(Mef.Tree(Mef.Gate("top", top), Mef.Basic("a", 0.1), Mef.Basic("b", 0.2), Mef.House("h", true))), "structure");
        FaultTreeSymbol[] symbols = [FaultTreeSymbol.And, FaultTreeSymbol.Or, FaultTreeSymbol.Not, FaultTreeSymbol.BasicEvent, FaultTreeSymbol.HouseEvent];
        Assert.Equal([1, 2, 1, 4, 1], symbols.Select(symbol => drawing.Split($"d=\"{symbol.Outline}\"").Length - 1));
        Assert.All([">2/3<", ">true<"], text => Assert.Contains(text, drawing, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(15, true)]
    public void A_tree_grows_downward_unless_that_is_too_wide(int inputs, bool isAcross)
    {
        var top = new DrawingNode(NodeShape.Terminal, "top") { Symbol = FaultTreeSymbol.Or };
        DrawingNode[] events = [.. Enumerable.Range(0, inputs).Select(i => new DrawingNode(NodeShape.Box, $"pump {i} fails to start"))];
        var sketch = new GraphDrawing(DrawingStyle.Tree, [top, .. events], [.. events.Select(input => new DrawingEdge(top, input))], "");
        var placement = DrawingLayout.Compute(sketch, default);
        Assert.Equal(isAcross, placement.IsHorizontal);
        Assert.NotNull(OrthogonalRoute.TryRouteAll(sketch, placement));
    }

    [Fact]
    public void A_structure_too_large_to_draw_keeps_the_way_to_its_most_important_component()
    {
        static StructureTree Grow(int depth, int place) => depth == 0
            ? new StructureTree($"x{place}") { Highlight = new(place == 777 ? 1 : 0.1, "") }
            : StructureTree.Operation("max", [.. Enumerable.Range(0, 10).Select(digit => Grow(depth - 1, 10 * place + digit))]);

        var sketch = BlockDiagramBuilder.Build(Grow(4, 0));
        Assert.Contains(sketch.Nodes, spot => spot is { Label: "x777", Shape: NodeShape.Box });
        Assert.InRange(sketch.Nodes.Count, 10, 60);
    }
}
