using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Diagrams;

/// <summary>Tests the modules that share an MDD, and the wide gates that are built in parts.</summary>
public class ModuleShapeTests
{
    private static readonly StateSpace[] Spaces =
        [SpaceOf(0, 1), SpaceOf(0, 1, 2), SpaceOf(0, 2), SpaceOf(2, 1, 0), SpaceOf(0, 1, 3)];

    // Each module is one of a few patterns, so many are equal, and many differ in one detail only.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Build_ModulesOfSimilarShapes_MatchTheirGates(int seed)
    {
        const int ModuleCount = 150;
        var random = new Random(seed);
        var factory = new GateFactory(random.GetItems(Spaces[..(seed + 2)], 3 * ModuleCount));
        var parts = new Gate[ModuleCount];
        for (var i = 0; i < parts.Length; i++)
        {
            Gate[] x = [.. Enumerable.Range(3 * i, 3).Select(factory.Component)];
            var kind = random.Next(2) == 0 ? GateKind.Min : GateKind.Sum;
            parts[i] = random.Next(3) switch
            {
                0 => factory.AtLeast(random.Next(1, 4), x),
                1 => factory.Nary(kind, x[0], x[1], factory.Constant(random.Next(1, 3))),
                _ => factory.If(x[random.Next(3)], factory.Nary(kind, x[0], x[1]), x[random.Next(1, 3)]),
            };
        }

        var two = factory.Constant(2);
        var root = factory.Nary(GateKind.Sum, [.. parts.Select(part => factory.Binary(GateKind.Mod, part, two))]);
        var mdd = AssertMatchesGates(factory, root, space => random.GetItems(space.Values, 1)[0]);
        Assert.True(mdd.Modules.DistinctBy(module => module.Mdd).Count() < mdd.Modules.Length);
    }

    [Theory]
    [InlineData(256, true)]
    [InlineData(257, false)]
    [InlineData(1100, true)]
    [InlineData(3300, false)]
    public void Build_WideGate_MatchesTheGates(int width, bool isMinimum)
    {
        var random = new Random(width);
        var factory = new GateFactory(random.GetItems(Spaces, width));
        var wide = factory.Nary(
            isMinimum ? GateKind.Min : GateKind.Max,
            [.. Enumerable.Range(0, width).Select(factory.Component), factory.Constant(0.5)]);

        // Few components leave the value that has no effect, so that each of them can decide.
        AssertMatchesGates(factory, factory.Negate(wide), space => random.Next(width) == 0
            ? random.GetItems(space.Values, 1)[0]
            : space.Values[isMinimum ? ^1 : 0]);
    }

    [Fact]
    public void Rows_LongSeriesOfThreeStates_MatchTheProductForm()
    {
        Component[] components =
        [
            .. from i in Enumerable.Range(0, 1500)
               let q = (Rational)(1 + i % 7) / 100
               select Component.WithProbabilities($"u{i}", ("up", 2, 1 - 2 * q), ("half", 1, q), ("down", 0, q)),
        ];
        var system = Exactly.System(components, x => Phi.Min(x.Of(components)));
        Assert.True(Exactly.Diagram(system).Modules.DistinctBy(module => module.Mdd).Count() <= 4);

        // The changes from up to half, from half to down and from down to up show if all others are at 2, 1 and 1.
        double Others(int left, int steps) =>
            Enumerable.Range(0, 1500).Where(i => i != left).Aggregate(1.0, (p, i) => p * (1 - steps * Q(i)));
        var rows = Exactly.Rows(system, Measure.NBirnbaum);
        foreach (var i in (int[])[0, 31, 32, 1023, 1024, 1499])
        {
            Assert.Equal(1, rows[i].Value / ((1 - 2 * Q(i)) * Others(i, 2) + 2 * Q(i) * Others(i, 1)), 11);
        }

        static double Q(int i) => (1 + i % 7) / 100.0;
    }

    private static StateSpace SpaceOf(params int[] values) =>
        new([.. values.Select(value => new State($"s{value}", value, []))]);

    private static SystemMdd AssertMatchesGates(GateFactory factory, Gate root, Func<StateSpace, Rational> draw)
    {
        var mdd = SystemMdd.Build(factory, root, new ResourceBudget());
        var gates = new StructureFunctionEvaluator(new StructureGraph(factory, root, new DomainErrors(factory)));
        for (var trial = 0; trial < 60; trial++)
        {
            Rational[] vector = [.. factory.Variables.Select(draw)];
            Assert.Equal(gates.Evaluate(vector), Exactly.ValueAt(mdd, vector));
        }

        return mdd;
    }
}
