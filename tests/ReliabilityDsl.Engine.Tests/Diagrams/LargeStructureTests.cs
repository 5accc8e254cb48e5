using System.Linq.Expressions;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Diagrams;

/// <summary>
/// Structures too large to enumerate: their diagrams are held against the circuit at random vectors, or against closed forms.
/// </summary>
public class LargeStructureTests
{
    private static readonly ComponentType Coin = Component.Binary("coin", 0.5).Type;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_tangled_fault_tree_is_right_whichever_order_wins(int seed)
    {
        var (random, circuit) = (new Random(seed), new GateFactory(Coins(44)));
        var gates = Enumerable.Range(0, 44).Select(circuit.Component).ToList();
        for (var i = 0; i < 110; i++)
        {
            Gate[] x = [.. Enumerable.Range(0, 3).Select(_ => gates[random.Next(i < 70 ? 0 : 44, gates.Count)])];
            gates.Add(i % 5 == 0 ? circuit.AtLeast(2, x)
                : circuit.Nary(i % 2 == 0 ? GateKind.Min : GateKind.Max, i % 7 == 0 ? circuit.Not(x[0]) : x[0], x[1]));
        }

        var root = circuit.AtLeast(10, [.. gates[^20..]]);
        Assert.Throws<LimitException>(() => SystemMdd.Build(circuit, root, new ResourceBudget { MaxSteps = 50_000 }));
        AgreesAtRandomVectors(circuit, root, new ResourceBudget());
    }

    // As written, all of a comes before all of b, which would take 2^40 nodes.
    [Fact]
    public void A_bad_natural_order_is_overtaken()
    {
        var circuit = new GateFactory(Coins(80));
        Gate[] a = [.. Enumerable.Range(0, 40).Select(circuit.Component)];
        Gate[] both = [.. a.Select((gate, i) => circuit.Nary(GateKind.Product, gate, circuit.Component(40 + i)))];
        var root = circuit.Nary(GateKind.Min, circuit.Nary(GateKind.Sum, a),
            circuit.Nary(GateKind.Product, circuit.Nary(GateKind.Sum, both), circuit.Constant(2)));
        AgreesAtRandomVectors(circuit, root, new ResourceBudget { MaxSteps = 20_000_000 });
    }

    [Fact]
    public void A_maximum_of_distinct_values_has_one_node_for_each()
    {
        Component[] units =
            [.. Enumerable.Range(1, 300).Select(i => Component.WithProbabilities($"u{i}", ("up", i * 7 % 307, 0.5), ("down", 0, 0.5)))];
        Assert.Equal(300 + 301, Exactly.NodeCount(Exactly.System(units, x => Phi.Max(x.Of(units)))));
    }

    [Fact]
    public void A_structure_nested_fifty_thousand_deep_needs_no_stack()
    {
        var (x, units) = (Expression.Parameter(typeof(StateVector)), Coins(50_000));
        Expression Input(int i) => Expression.Property(x, "Item", Expression.Constant(i));
        var body = Enumerable.Range(1, units.Length - 1).Aggregate(Input(0), (inner, i) => Expression.Call(
            typeof(Phi), i % 2 == 0 ? nameof(Phi.Min) : nameof(Phi.Max), null, Expression.NewArrayInit(typeof(Rational), Input(i), inner)));

        // h = 1/2 + h'/2 and h' = h/2 meet at 2/3.
        var rows = Exactly.Rows(Exactly.System(units, Expression.Lambda<Func<StateVector, Rational>>(body, x)), Measure.Availability);
        Assert.Equal(2.0 / 3, Assert.Single(rows).Value, 14);
    }

    [Fact]
    public void Half_of_a_hundred_has_the_binomial_importance()
    {
        var units = Coins(100);
        var central = Enumerable.Range(1, 49).Aggregate(Math.Pow(0.5, 99), (product, i) => product * (50 + i) / i);
        Assert.All(Exactly.Rows(Exactly.System(units, x => Phi.AtLeast(50, x.Of(units))), Measure.Birnbaum), row =>
            Assert.Equal(central, row.Value, 14));
        Assert.All(Exactly.Rows(Exactly.System(units, x => Phi.Sum(x.Of(units)) >= 50 ? 1 : 0), Measure.NBirnbaum), row =>
            Assert.Equal(central, row.Value, 14));
    }

    [Fact]
    public void Collecting_garbage_keeps_the_live_diagrams()
    {
        using var memory = new MemoryLease(new ResourceBudget());
        var store = new MddManager([2, 2], memory);
        var (zero, one) = (store.GetTerminal(0), store.GetTerminal(1));
        store.GetNode(1, [one, zero]);
        int[] roots = [0, store.GetNode(0, [store.GetNode(1, [zero, one]), one]), one];
        store.CollectGarbage(roots);
        Assert.Equal(2, store.NodeCount);
        Assert.Equal([0, store.GetNode(0, [store.GetNode(1, [zero, one]), one]), one], roots);
        Assert.Equal(2, store.NodeCount);
    }

    [Fact]
    public void Work_past_the_memory_limit_is_refused()
    {
        var units = Coins(2000);
        var structure = StructureGraph.FromSystem(Exactly.System(units, x => Phi.AtLeast(1000, x.Of(units))));
        Assert.Contains(
            "memory limit", Assert.Throws<LimitException>(() => SystemMdd.Build(structure, new ResourceBudget { MaxBytes = 1_000_000 })).Message);
    }

    private static Component[] Coins(int count) => [.. Enumerable.Range(0, count).Select(i => new Component($"c{i}", Coin))];

    private static void AgreesAtRandomVectors(GateFactory circuit, Gate root, ResourceBudget budget)
    {
        var (diagram, random, values) = (SystemMdd.Build(circuit, root, budget), new Random(5), new Rational[root.Id + 1]);
        for (var trial = 0; trial < 300; trial++)
        {
            var vector = Array.ConvertAll(circuit.Components, _ => (Rational)random.Next(2));
            foreach (var gate in GateFactory.TopologicalOrder(root))
            {
                values[gate.Id] = gate.Kind == GateKind.Component
                    ? vector[gate.Index]
                    : gate.Evaluate(Array.ConvertAll(gate.Operands, x => values[x.Id]));
            }

            Assert.Equal(values[root.Id], Exactly.ValueAt(diagram, vector));
        }
    }
}
