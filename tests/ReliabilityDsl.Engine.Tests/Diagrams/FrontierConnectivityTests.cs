using System.Linq.Expressions;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Diagrams;

/// <summary>Tests the frontier construction for connectivity, and for flows that need only be positive.</summary>
public class FrontierConnectivityTests
{
    private const int Networks = 100;

    private static readonly Rational[][] ValueSets = [[0, 1], [0, 1], [0, 1], [0, 1, 2], [0, 3], [1], [0, 0.5, 1]];

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    [InlineData(0.9)]
    public void Connected_RandomNetwork_EqualsAGraphSearch(double oneWayShare)
    {
        for (var seed = 0; seed < Networks; seed++)
        {
            var random = new Random(seed);
            var (links, nodes) = CreateLinks(random, oneWayShare);
            var terminalCount = random.GetItems([2, 3, nodes.Length - 1, nodes.Length], 1)[0];
            var network = new ConnectivityNetwork(links, nodes.Take(terminalCount));
            AssertMatches(random, links.Length, x => Phi.Connected(network, x));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void MaxFlow_ComparedWithASmallLevel_EqualsEdmondsKarp(double oneWayShare)
    {
        for (var seed = 0; seed < Networks; seed++)
        {
            var random = new Random(seed);
            var (links, nodes) = CreateLinks(random, oneWayShare);
            var net = new FlowNetwork(links, nodes.Take(random.Next(1, 3)), nodes.TakeLast(random.Next(1, 3)));
            Expression<Func<Rational[], Rational>>[] structures =
            [
                x => Phi.MaxFlow(net, x),
                x => Phi.MaxFlow(net, x) >= 1 ? 1 : 0,
                x => Phi.MaxFlow(net, x) > 0 ? 1 : 0,
                x => Phi.MaxFlow(net, x) > 1 ? 1 : 0,
                x => Phi.MaxFlow(net, x) == 0 ? 5 : 2,
                x => Phi.MaxFlow(net, x) == 1 ? 1 : 0,
                x => Phi.Min(Phi.MaxFlow(net, x), 1),
                x => 2 * Phi.MaxFlow(net, x) < 2 ? 1 : 0,
                x => Phi.MaxFlow(net, x) - 1 >= 1 ? 1 : 0,
                x => Phi.MaxFlow(net, x) >= 1 ? Phi.MaxFlow(net, x) : -1,
            ];
            AssertMatches(random, links.Length, structures[seed % structures.Length]);
        }
    }

    [Fact]
    public void Connected_LatticeWithSubdividedLinks_EqualsAGraphSearch()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            Link[] links = [.. Lattice(3).SelectMany((link, i) => random.Next(4) switch
            {
                0 => new[] { link },
                1 when seed % 2 == 1 => [Link.OneWay(link.From, link.To), Link.OneWay(link.To, link.From)],
                _ => [Link.TwoWay(link.From, $"a{i}"), Link.TwoWay($"a{i}", $"b{i}"), Link.TwoWay($"b{i}", link.To)],
            })];
            var network = new ConnectivityNetwork(links, Link.NodesOf(links).Where(_ => random.Next(30) >= seed));
            AssertMatches(random, links.Length, x => Phi.Connected(network, x));
        }
    }

    // A lattice with n + 1 columns and n rows is its own dual, so it is crossed with probability 1/2 if p is 1/2.
    // Its layers are large enough for several threads.
    [Fact]
    public void MaxFlow_AcrossASelfDualLattice_IsPositiveWithProbabilityOneHalf()
    {
        const int N = 10;
        var links = Array.FindAll(Lattice(N + 1), link => !link.To.StartsWith($"{N},", StringComparison.Ordinal));
        Component[] components = [.. links.Select((_, i) => Component.Binary($"e{i}", 0.5))];
        var rows = Enumerable.Range(0, N);
        var net = new FlowNetwork(links, rows.Select(row => $"{row},0"), rows.Select(row => $"{row},{N}"));
        var system = Exactly.System(components, x => Phi.MaxFlow(net, x.Of(components)) >= 1 ? 1 : 0);
        var results = Exactly.Rows(system, Measure.Availability, Measure.Birnbaum, Measure.NBirnbaum);
        Assert.Equal(0.5, results[0].Value, 13);

        // The two measures are equal for two states, and the lattice is symmetric.
        var birnbaum = results.FindAll(row => row.Measure == Measure.Birnbaum).ConvertAll(row => row.Value);
        var first = Array.FindIndex(links, link => link is { From: "0,0", To: "0,1" });
        var last = Array.FindIndex(links, link => link.From == $"{N - 1},{N - 1}" && link.To == $"{N - 1},{N}");
        Assert.InRange(birnbaum[first], 1e-3, 1);
        Assert.Equal(birnbaum[first], birnbaum[last], 13);
        Assert.Equal(birnbaum[first], results[1 + links.Length + last].Value, 13);
    }

    [Fact]
    public void Build_WideLatticeAboveALimit_Throws()
    {
        var links = Lattice(12);
        Component[] components = [.. links.Select((_, i) => Component.Binary($"e{i}", 0.5))];
        var net = new ConnectivityNetwork(links);
        var system = Exactly.System(components, x => Phi.Connected(net, x.Of(components)));
        var structure = StructureGraph.FromSystem(system);
        var error = Assert.Throws<LimitException>(() => SystemMdd.Build(structure, new() { MaxBytes = 2_000_000 }));
        Assert.Contains("memory limit", error.Message);
    }

    [Fact]
    public void Simplify_FlowThatNeedOnlyBePositive_BecomesConnectivity()
    {
        var links = Lattice(3);
        Component[] components =
            [.. links.Select((_, i) => Component.WithProbabilities($"e{i}", ("down", 0, 0.5), ("up", 2 + i, 0.5)))];
        var net = new FlowNetwork(links, ["0,0"], ["2,2"]);
        bool HasFlow(Expression<Func<StateVector, Rational>> phi)
        {
            var structure = StructureGraph.FromSystem(Exactly.System(components, phi));
            var graph = GateGraphSimplifier.Run(structure.Factory.Variables, structure.Root, new ResourceBudget());
            return graph.Gates.Exists(gate => gate.Kind == GateKind.MaxFlow);
        }

        Assert.False(HasFlow(x => Phi.MaxFlow(net, x.Of(components)) > 0 ? 1 : 0));
        Assert.False(HasFlow(x => Phi.MaxFlow(net, x.Of(components)) >= 2 ? 1 : 0));
        Assert.False(HasFlow(x => Phi.Min(Phi.MaxFlow(net, x.Of(components)), 1)));
        Assert.True(HasFlow(x => Phi.MaxFlow(net, x.Of(components)) > 2 ? 1 : 0));
    }

    [Fact]
    public void Build_ShuffledLattice_CountsItsSpanningTrees()
    {
        var links = Lattice(6);
        new Random(1).Shuffle(links);

        // For a small p, the reliability is the number of spanning trees times p^(nodes − 1).
        const double P = 1e-8;
        const double SpanningTrees = 32_565_539_635_200;
        Component[] components = [.. links.Select((_, i) => Component.Binary($"e{i}", P))];
        var net = new ConnectivityNetwork(links);
        var system = Exactly.System(components, x => Phi.Connected(net, x.Of(components)));
        var reliability = Assert.Single(Exactly.Rows(system, Measure.Availability)).Value;
        Assert.Equal(1, reliability / Math.Pow(P, 35) / SpanningTrees, 5);
        Assert.InRange(Exactly.NodeCount(system), 1, 4000);
    }

    private static Link[] Lattice(int n) =>
    [
        .. from i in Enumerable.Range(0, n)
           from j in Enumerable.Range(0, n - 1)
           from link in new[] { Link.TwoWay($"{i},{j}", $"{i},{j + 1}"), Link.TwoWay($"{j},{i}", $"{j + 1},{i}") }
           select link,
    ];

    // The links include loops, parallel links, opposite links and nodes that fail.
    private static (Link[] Links, string[] Nodes) CreateLinks(Random random, double oneWayShare)
    {
        string[] nodes = [.. Enumerable.Range(0, random.Next(4, 12)).Select(node => $"{node}")];
        Link Join(string from, string to) =>
            random.NextDouble() < oneWayShare ? Link.OneWay(from, to) : Link.TwoWay(from, to);
        string AnyNode() => nodes[random.Next(nodes.Length)];

        var extraLinks = random.Next(2, random.Next(2) == 0 ? 5 : 2 * nodes.Length);
        Link[] links =
        [
            .. nodes.Skip(1).Select((node, i) => Join(nodes[random.Next(2) == 0 ? i : random.Next(i + 1)], node)),
            .. Enumerable.Range(0, extraLinks).Select(_ => Join(AnyNode(), AnyNode())),
            .. Enumerable.Range(0, random.Next(2) * random.Next(5)).Select(_ => Link.Node(AnyNode())),
        ];
        random.Shuffle(links);
        return (links, nodes);
    }

    // Some links share a component. The state vectors range from nearly all links up to half of them down.
    private static void AssertMatches(Random random, int linkCount, Expression<Func<Rational[], Rational>> structure)
    {
        var values = random.GetItems(ValueSets.AsSpan(0, random.Next(1, ValueSets.Length + 1)), linkCount);
        Component[] components = [.. values.Select((set, i) => Component.WithProbabilities(
            $"e{i}", [.. set.Select((value, j) => ($"s{j}", value, (Rational)1 / set.Length))]))];
        int[] owners = [.. Enumerable.Range(0, linkCount).Select(i => random.Next(8) == 0 ? random.Next(i + 1) : i)];
        var used = Array.ConvertAll(owners, owner => components[owner]);
        Expression<Func<StateVector, Rational[]>> capacities = x => x.Of(used);
        var body = new ParameterReplacer(capacities.Body).Visit(structure.Body);
        var system = Exactly.System(
            components, Expression.Lambda<Func<StateVector, Rational>>(body, capacities.Parameters));
        var mdd = SystemMdd.Build(StructureGraph.FromSystem(system), new ResourceBudget());
        var oracle = structure.Compile(preferInterpretation: true);
        for (var trial = 0; trial < 40; trial++)
        {
            var state = Array.ConvertAll(values, set => set[random.Next(40) < trial ? random.Next(set.Length) : ^1]);
            Assert.Equal(oracle(Array.ConvertAll(owners, owner => state[owner])), Exactly.ValueAt(mdd, state));
        }
    }

    private sealed class ParameterReplacer(Expression replacement) : ExpressionVisitor
    {
        protected override Expression VisitParameter(ParameterExpression node) => replacement;
    }
}
