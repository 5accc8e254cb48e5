using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Diagrams;

/// <summary>Tests the frontier construction for maximum flows.</summary>
public class MaxFlowTests
{
    // The scales need different integer types in the cut tables. Every network has an edge from the sink to the source.
    private static readonly Gen<Network> Networks =
        from nodeCount in Gen.Choose(3, 7)
        let node = Gen.Choose(0, nodeCount - 1)
        let edge = from a in node from b in node from isTwoWay in Gen.Elements(true, false) select (a, b, isTwoWay)
        from edges in Gen.Choose(nodeCount, 12).SelectMany(count => edge.ArrayOf(count))
        from limitedNodes in Gen.Choose(0, 2).SelectMany(count => node.ArrayOf(count))
        from scale in Gen.Elements<Rational>(1, 1, 100, 1e6, 1e12, 1e25)
        from capacities in Gen.Choose(0, 3).ArrayOf(3).ArrayOf(edges.Length + limitedNodes.Length + 1)
        select new Network(
            nodeCount,
            [(1, 0, false), .. edges],
            limitedNodes,
            [.. capacities.Select(link => link.Select(c => c * scale + c % 2).ToArray())]);

    [Fact]
    public void MaxFlow_RandomNetwork_EqualsTheMinimumCut() => Seeded.ForAll(Networks, 200, network =>
    {
        var flowNetwork = network.ToFlowNetwork();
        Component[] links = [.. network.Capacities.Select((values, i) =>
            Component.WithProbabilities($"e{i}", [.. values.Select((value, j) => ($"s{j}", value, (Rational)1 / 3))]))];
        var mdd = Exactly.Diagram(Exactly.System(links, x => Phi.MaxFlow(flowNetwork, x.Of(links))));
        var random = new Random(1);
        for (var trial = 0; trial < 10; trial++)
        {
            var capacities = Array.ConvertAll(network.Capacities, values => values[random.Next(3)]);
            var minimumCut = network.FindMinimumCut(capacities);
            Assert.Equal(minimumCut, Phi.MaxFlow(flowNetwork, capacities));
            Assert.Equal(minimumCut, Exactly.ValueAt(mdd, capacities));
        }
    });

    [Fact]
    public void Build_GridWithShuffledLinks_HasAboutTheSameSize()
    {
        Link[] links =
        [
            .. from a in Enumerable.Range(0, 12)
               from b in Enumerable.Range(0, 3)
               from neighbour in new[] { $"{a + 1},{b}", $"{a},{Math.Min(b + 1, 2)}" }
               select Link.TwoWay($"{a},{b}", neighbour),
        ];
        Component[] components = [.. links.Select((_, i) => Component.Binary($"e{i}", 0.9))];
        long CountNodes(FlowNetwork grid) =>
            Exactly.NodeCount(Exactly.System(components, x => Phi.MaxFlow(grid, x.Of(components))));

        var sizeInOrder = CountNodes(new FlowNetwork(links, ["0,0"], ["11,2"]));
        new Random(7).Shuffle(links);
        Assert.InRange(CountNodes(new FlowNetwork(links, ["0,0"], ["11,2"])), sizeInOrder / 2, sizeInOrder * 2);
    }

    /// <summary>A network with source 0 and sink 1. Its links are the edges, followed by the limited nodes.</summary>
    private sealed record Network(
        int NodeCount, (int From, int To, bool IsTwoWay)[] Edges, int[] LimitedNodes, Rational[][] Capacities)
    {
        public FlowNetwork ToFlowNetwork()
        {
            var edges = Edges.Select(
                e => e.IsTwoWay ? Link.TwoWay($"{e.From}", $"{e.To}") : Link.OneWay($"{e.From}", $"{e.To}"));
            return new FlowNetwork([.. edges, .. LimitedNodes.Select(node => Link.Node($"{node}"))], ["0"], ["1"]);
        }

        // Enumerates all cuts. A cut removes some limited nodes, and puts every other node on one of the two sides.
        public Rational FindMinimumCut(Rational[] capacities) => (
            from removedSet in Enumerable.Range(0, 1 << LimitedNodes.Length)
            let cutLimits = Enumerable.Range(0, LimitedNodes.Length).Where(i => Contains(removedSet, i)).ToArray()
            let removedNodes = cutLimits.Select(i => LimitedNodes[i]).ToHashSet()
            from sinkSide in Enumerable.Range(0, 1 << (NodeCount - 2)).Select(interior => interior << 2 | 0b10)
            let cutEdges = Enumerable.Range(0, Edges.Length).Where(edge => IsCut(edge, sinkSide, removedNodes))
            let cutLinks = cutEdges.Concat(cutLimits.Select(i => Edges.Length + i))
            select Phi.Sum([.. cutLinks.Select(link => capacities[link])])).Min();

        private static bool Contains(int bitSet, int element) => (bitSet >> element & 1) == 1;

        private bool IsCut(int edge, int sinkSide, HashSet<int> removedNodes)
        {
            var (from, to, isTwoWay) = Edges[edge];
            return !removedNodes.Contains(from) && !removedNodes.Contains(to)
                && Contains(sinkSide, from) != Contains(sinkSide, to)
                && (isTwoWay || Contains(sinkSide, to));
        }
    }
}
