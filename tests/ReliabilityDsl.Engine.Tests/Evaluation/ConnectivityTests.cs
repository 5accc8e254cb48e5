using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Evaluation;

/// <summary>Tests the search, the incremental update and the MDD of the connectivity of a network.</summary>
public class ConnectivityTests
{
    [Fact]
    public void CommitAndTrial_RandomChanges_AgreeWithASearchFromTheRoot()
    {
        var random = new System.Random(1);
        for (var trial = 0; trial < 100; trial++)
        {
            var graph = CreateNetwork(random, nodeCount: random.Next(1, 16), linksPerNode: 3).Graph;
            var incremental = new IncrementalConnectivity(graph);
            var committed = new Rational[graph.Links.Length];
            for (var step = 0; step < 200; step++)
            {
                Rational[] staged = [.. committed];
                var link = random.Next(staged.Length);
                staged[link] = 1 - staged[link];
                var isUnaffected = incremental.IsUnaffectedBy(link, !staged[link].IsZero);
                Assert.True(!isUnaffected || graph.IsConnected(staged) == graph.IsConnected(committed));
                for (var changes = random.Next(4); changes > 0; changes--)
                {
                    staged[random.Next(staged.Length)] = 1;
                    staged[random.Next(staged.Length)] = random.Next(2);
                }

                for (link = 0; link < staged.Length; link++)
                {
                    incremental.Stage(link, !staged[link].IsZero);
                }

                var commits = random.Next(2) == 0;
                Assert.Equal(graph.IsConnected(staged), commits ? incremental.Commit() : incremental.EvaluateTrial());
                committed = commits ? staged : committed;
            }
        }
    }

    [Fact]
    public void Connected_RandomSparseNetwork_MeansAFlowToEachTerminal()
    {
        var random = new System.Random(2);
        for (var trial = 0; trial < 200; trial++)
        {
            var network = CreateNetwork(random, nodeCount: random.Next(2, 9), linksPerNode: 2);
            Component[] links = [.. network.Links.Select((_, i) => Component.Binary($"e{i}", 0.9))];
            var mdd = Exactly.Diagram(Exactly.System(links, x => Phi.Connected(network, x.Of(links))));

            // The feeder makes the flow pass through the root, even if the root is the sink.
            Link[] fed = [.. network.Links, Link.OneWay("feeder", network.Terminals[0])];
            var flows = Array.ConvertAll(network.Terminals, terminal => new FlowNetwork(fed, ["feeder"], [terminal]));
            for (var vector = 0; vector < 15; vector++)
            {
                var capacities = Array.ConvertAll(links, _ => (Rational)Math.Min(random.Next(6), 1));
                var expected = flows.Min(flow => Phi.MaxFlow(flow, [.. capacities, 1]));
                Assert.Equal(expected, Phi.Connected(network, capacities));
                Assert.Equal(expected, Exactly.ValueAt(mdd, capacities));
            }
        }
    }

    [Fact]
    public void Constructor_MissingNodes_Throws()
    {
        Link[] links = [Link.TwoWay("a", "b")];
        Assert.Throws<ModelException>(() => new ConnectivityNetwork([]));
        Assert.Throws<ModelException>(() => new ConnectivityNetwork(links, []));
        var unknown = Assert.Throws<ModelException>(() => new ConnectivityNetwork(links, ["c"]));
        Assert.Contains("no node c", unknown.Message);
    }

    private static ConnectivityNetwork CreateNetwork(System.Random random, int nodeCount, int linksPerNode)
    {
        string Node() => $"{random.Next(nodeCount)}";
        Link CreateLink(int index) => random.Next(8) switch
        {
            0 => Link.Node($"{index % nodeCount}"),
            < 3 => Link.OneWay($"{index % nodeCount}", Node()),
            _ => Link.TwoWay($"{index % nodeCount}", Node()),
        };

        Link[] links = [.. Enumerable.Range(0, linksPerNode * nodeCount).Select(CreateLink)];
        var count = random.Next(5);
        return count == 0 ? new(links) : new(links, Enumerable.Range(0, count).Select(_ => Node()));
    }
}
