using System.Linq.Expressions;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Diagrams;

/// <summary>
/// Tests MDD construction on systems that are too large to enumerate. Each MDD is compared with its gate graph at
/// random state vectors, or with a closed form.
/// </summary>
public class LargeStructureTests
{
    private static readonly ComponentType FairCoin = Component.Binary("coin", 0.5).Type;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Build_FaultTreeThatNeedsSeveralVariableOrders_MatchesTheGates(int seed)
    {
        const int ComponentCount = 44;
        var random = new Random(seed);
        var factory = new GateFactory([.. FairCoins(ComponentCount).Select(coin => coin.Type.Space)]);
        var gates = Enumerable.Range(0, ComponentCount).Select(factory.Component).ToList();
        for (var i = 0; i < 110; i++)
        {
            // The later gates have only other gates as operands.
            var firstCandidate = i < 70 ? 0 : ComponentCount;
            Gate[] x = [.. Enumerable.Range(0, 3).Select(_ => gates[random.Next(firstCandidate, gates.Count)])];
            if (i % 5 == 0)
            {
                gates.Add(factory.AtLeast(2, x));
            }
            else
            {
                var kind = i % 2 == 0 ? GateKind.Min : GateKind.Max;
                gates.Add(factory.Nary(kind, i % 7 == 0 ? factory.Not(x[0]) : x[0], x[1]));
            }
        }

        // The first assertion shows that the written order does not finish before the other orders start.
        var root = factory.AtLeast(10, [.. gates[^20..]]);
        Assert.Throws<LimitException>(() => SystemMdd.Build(factory, root, new ResourceBudget { MaxSteps = 50_000 }));
        AssertMatchesGates(factory, root, new ResourceBudget());
    }

    // In the written order, all of a comes before all of b, and the MDD would have 2^40 nodes.
    [Fact]
    public void Build_WrittenOrderIsExponential_FindsABetterOrder()
    {
        var factory = new GateFactory([.. FairCoins(80).Select(coin => coin.Type.Space)]);
        Gate[] a = [.. Enumerable.Range(0, 40).Select(factory.Component)];
        Gate[] aTimesB = [.. a.Select((gate, i) => factory.Nary(GateKind.Product, gate, factory.Component(40 + i)))];
        var root = factory.Nary(
            GateKind.Min,
            factory.Nary(GateKind.Sum, a),
            factory.Nary(GateKind.Product, factory.Nary(GateKind.Sum, aTimesB), factory.Constant(2)));
        AssertMatchesGates(factory, root, new ResourceBudget { MaxSteps = 20_000_000 });
    }

    [Fact]
    public void Build_MaximumOfDistinctValues_HasOneNodePerComponent()
    {
        Component[] components =
        [
            .. from i in Enumerable.Range(1, 300)
               select Component.WithProbabilities($"u{i}", ("up", i * 7 % 307, 0.5), ("down", 0, 0.5)),
        ];
        Assert.Equal(300 + 301, Exactly.NodeCount(Exactly.System(components, x => Phi.Max(x.Of(components)))));
    }

    [Fact]
    public void Build_NestingDepthOf50000_DoesNotOverflowTheStack()
    {
        var components = FairCoins(50_000);
        var x = Expression.Parameter(typeof(StateVector));
        Expression Input(int i) => Expression.Property(x, "Item", Expression.Constant(i));
        var body = Input(0);
        for (var i = 1; i < components.Length; i++)
        {
            var operands = Expression.NewArrayInit(typeof(Rational), Input(i), body);
            body = Expression.Call(typeof(Phi), i % 2 == 0 ? nameof(Phi.Min) : nameof(Phi.Max), null, operands);
        }

        // The fixed point of h = 1/2 + h'/2 and h' = h/2 is h = 2/3.
        var system = Exactly.System(components, Expression.Lambda<Func<StateVector, Rational>>(body, x));
        Assert.Equal(2.0 / 3, Assert.Single(Exactly.Rows(system, Measure.Availability)).Value, 14);
    }

    [Fact]
    public void BirnbaumImportance_50OutOf100_IsTheBinomialProbability()
    {
        var components = FairCoins(100);
        var asVote = Exactly.System(components, x => Phi.AtLeast(50, x.Of(components)));
        var asSum = Exactly.System(components, x => Phi.Sum(x.Of(components)) >= 50 ? 1 : 0);

        // C(99, 49) / 2^99
        var expected = Enumerable.Range(1, 49).Aggregate(Math.Pow(0.5, 99), (product, i) => product * (50 + i) / i);
        Assert.All(Exactly.Rows(asVote, Measure.Birnbaum), row => Assert.Equal(expected, row.Value, 14));
        Assert.All(Exactly.Rows(asSum, Measure.NBirnbaum), row => Assert.Equal(expected, row.Value, 14));
    }

    [Fact]
    public void CollectGarbage_OneDeadNode_KeepsOnlyTheLiveNodes()
    {
        using var memory = new MemoryLease(new ResourceBudget());
        var manager = new MddManager([2, 2], memory);
        var zero = manager.GetTerminal(0);
        var one = manager.GetTerminal(1);
        int BuildOr() => manager.GetNode(0, [manager.GetNode(1, [zero, one]), one]);
        manager.GetNode(1, [one, zero]);
        int[] roots = [MddManager.NoHandle, BuildOr(), one];

        manager.CollectGarbage(roots);

        Assert.Equal(2, manager.NodeCount);
        Assert.Equal([MddManager.NoHandle, BuildOr(), one], roots);
        Assert.Equal(2, manager.NodeCount);
    }

    [Fact]
    public void Build_MemoryLimitExceeded_Throws()
    {
        var components = FairCoins(2000);
        var structure = StructureGraph.FromSystem(Exactly.System(components, x => Phi.AtLeast(1000, x.Of(components))));
        var budget = new ResourceBudget { MaxBytes = 1_000_000 };
        var error = Assert.Throws<LimitException>(() => SystemMdd.Build(structure, budget).StoreNodes(budget));
        Assert.Contains("memory limit", error.Message);
    }

    private static Component[] FairCoins(int count) =>
        [.. Enumerable.Range(0, count).Select(i => new Component($"c{i}", FairCoin))];

    private static void AssertMatchesGates(GateFactory factory, Gate root, ResourceBudget budget)
    {
        var mdd = SystemMdd.Build(factory, root, budget);
        var gates = new StructureFunctionEvaluator(new StructureGraph(factory, root, new DomainErrors(factory)));
        var random = new Random(5);
        for (var trial = 0; trial < 300; trial++)
        {
            var vector = Array.ConvertAll(factory.Variables, _ => (Rational)random.Next(2));
            Assert.Equal(gates.Evaluate(vector), Exactly.ValueAt(mdd, vector));
        }
    }
}
