using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Diagrams;

public class LeastCutTests
{
    private static readonly Gen<Network> Networks =
        from nodes in Gen.Choose(3, 7)
        let node = Gen.Choose(0, nodes - 1)
        let edge = from a in node from b in node from twoWay in Gen.Elements(true, false) select (a, b, twoWay)
        from edges in Gen.Choose(nodes, 12).SelectMany(count => edge.ArrayOf(count))
        from limited in Gen.Choose(0, 2).SelectMany(count => node.ArrayOf(count))
        from scale in Gen.Elements<Rational>(1, 1, 100, 1e6, 1e12, 1e25)
        from capacities in Gen.Choose(0, 3).ArrayOf(3).ArrayOf(edges.Length + limited.Length + 1)
        select new Network(
            nodes, [(1, 0, false), .. edges], limited, [.. capacities.Select(link => link.Select(c => c * scale + c % 2).ToArray())]);

    [Fact]
    public void The_maximum_flow_is_the_least_cut_sum() => Seeded.ForAll(Networks, 200, network =>
    {
        var shape = new FlowNetwork(
            [
                .. network.Edges.Select(e => e.TwoWay ? Link.TwoWay($"{e.From}", $"{e.To}") : Link.OneWay($"{e.From}", $"{e.To}")),
                .. network.Limited.Select(node => Link.Node($"{node}")),
            ],
            ["0"],
            ["1"]);
        Component[] links = [.. network.Capacities.Select((values, i) =>
            Component.WithProbabilities($"e{i}", [.. values.Select((value, j) => ($"s{j}", value, (Rational)1 / 3))]))];
        var diagram = Exactly.Diagram(Exactly.System(links, x => Phi.MaxFlow(shape, x.Of(links))));
        var random = new Random(1);
        for (var trial = 0; trial < 10; trial++)
        {
            var capacities = Array.ConvertAll(network.Capacities, values => values[random.Next(3)]);
            Assert.Equal(network.LeastCut(capacities), Phi.MaxFlow(shape, capacities));
            Assert.Equal(network.LeastCut(capacities), Exactly.ValueAt(diagram, capacities));
        }
    });

    [Fact]
    public void The_size_of_a_grid_does_not_depend_on_the_order_of_its_edges()
    {
        Link[] links =
        [
            .. from a in Enumerable.Range(0, 12)
               from b in Enumerable.Range(0, 3)
               from link in new[] { Link.TwoWay($"{a},{b}", $"{a + 1},{b}"), Link.TwoWay($"{a},{b}", $"{a},{Math.Min(b + 1, 2)}") }
               select link,
        ];
        Component[] edges = [.. links.Select((_, i) => Component.Binary($"e{i}", 0.9))];
        long Nodes(FlowNetwork shape) => Exactly.NodeCount(Exactly.System(edges, x => Phi.MaxFlow(shape, x.Of(edges))));

        var inOrder = Nodes(new FlowNetwork(links, ["0,0"], ["11,2"]));
        new Random(7).Shuffle(links);
        Assert.InRange(Nodes(new FlowNetwork(links, ["0,0"], ["11,2"])), inOrder / 2, inOrder * 2);
    }

    private sealed record Network(int Nodes, (int From, int To, bool TwoWay)[] Edges, int[] Limited, Rational[][] Capacities)
    {
        // A cut is a set of node limits that it pays for, and a side for each of the other nodes. Node 0 is the source and node 1 the sink.
        public Rational LeastCut(Rational[] capacities) => (
            from paid in Enumerable.Range(0, 1 << Limited.Length)
            let limits = Enumerable.Range(0, Limited.Length).Where(i => (paid >> i & 1) == 1).ToArray()
            let gone = limits.Select(i => Limited[i]).ToHashSet()
            from sides in Enumerable.Range(0, 1 << (Nodes - 2)).Select(inner => inner << 2 | 2)
            let cut = Enumerable.Range(0, Edges.Length).Where(i => !gone.Contains(Edges[i].From) && !gone.Contains(Edges[i].To)
                && (sides >> Edges[i].To & 1) - (sides >> Edges[i].From & 1) is var across
                    && (across == 1 || (Edges[i].TwoWay && across == -1)))
            select Phi.Sum([.. cut.Concat(limits.Select(i => Edges.Length + i)).Select(link => capacities[link])])).Min();
    }
}
