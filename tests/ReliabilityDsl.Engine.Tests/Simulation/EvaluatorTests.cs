using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Simulation;

public class EvaluatorTests
{
    [Fact]
    public void Commits_and_trials_give_the_exact_value_of_any_structure() =>
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows, RandomModel.BinaryWithNegations), 150, random =>
            Wander(random.Model.System, 40));

    [Fact]
    public void A_repaired_flow_is_the_maximum_flow()
    {
        var random = new System.Random(5);
        for (var trial = 0; trial < 12; trial++)
        {
            Link[] links = [.. Enumerable.Range(0, 40).Select(i => (From: $"{i % 12}", To: $"{random.Next(12)}", Kind: random.Next(9)))
                .Select(link => link.Kind == 0 ? Link.Node(link.From)
                    : link.Kind < 4 ? Link.OneWay(link.From, link.To)
                    : Link.TwoWay(link.From, link.To))];
            var (network, parts) = (new FlowNetwork(links, ["0", "1"], ["11"]), Many(links.Length, _ => [0, 1, 2.5, 7]));
            Wander(Exactly.System(parts, x => Phi.MaxFlow(network, x.Of(parts))), 200);
        }
    }

    [Fact]
    public void Wide_gates_follow_their_operands()
    {
        var parts = Many(70, i => [i % 3, (Rational)i / 7 + 3, 20 + i]);
        Wander(Exactly.System(parts, x =>
            Phi.AtLeast(50, x.Of(parts)) + Phi.Max(x.Of(parts)) * Phi.Min(x.Of(parts)) - Phi.Sum(x.Of(parts))), 500);
    }

    [Fact]
    public void Values_that_no_integer_scale_holds_stay_exact()
    {
        var parts = Many(3, i => [0, 1e-30, 1 + i]);
        Wander(Exactly.System(parts, x => x[0] + x[1] / (x[2] + 1)), 200);
    }

    [Fact]
    public void Levels_that_round_alike_are_told_apart()
    {
        var (parts, tiny) = (Many(3, i => [0, i == 0 ? 1 : 1e-30, i == 0 ? 1.0000000000000002 : 3e-30]), (Rational)1e-30);
        Wander(Exactly.System(parts, x => x[0] + x[1] - x[2]), 400, [0, tiny, 1 - tiny, 1, 1 + tiny, 1 + 3 * tiny, 1.0000000000000002]);
    }

    [Theory]
    [InlineData("1e20", "1")]
    [InlineData("0", "1e400")]
    [InlineData("0", "1e-400")]
    public void Simulated_chances_hold_at_any_scale(string offset, string scale)
    {
        var (parts, a, b) = (Many(2, _ => [0, 1]), Rational.Parse(offset), Rational.Parse(scale));
        var system = Exactly.System(parts, x => a + b * (x[0] + x[1]));
        var rows = Simulated.Run(system, new AnalysisQuery([Measure.Availability, Measure.NBirnbaum]), Simulated.Short(2000)).Results;
        double[] truths = [0.75, 0.25, 1, 1];
        Assert.Equal(truths, rows.Select(row => row.Value), (truth, value) => Math.Abs(truth - value) < 0.04);
    }

    [Fact]
    public void An_effect_that_is_lost_in_rounding_has_an_error_that_covers_it()
    {
        var system = Exactly.System(Many(2, _ => [0, 1]), x => x[0] + (Rational)1e20 * x[1]);
        var question = new AnalysisQuery([Measure.NBirnbaumEffect]) { Components = [0] };
        var row = Simulated.Run(system, question, Simulated.Short(2000)).Results.Single();
        Assert.InRange(1, row.Value - row.StandardError!.Value, row.Value + row.StandardError.Value);
    }

    [Fact]
    public void A_pilot_finds_the_values_of_a_structure_and_says_when_it_has_them_all()
    {
        var parts = Many(40, _ => [0, 1, 2]);
        var sum = SystemValues.FromPilotSample(StructureGraph.FromSystem(Exactly.System(parts, x => Phi.Min(Phi.Sum(x.Of(parts)), 60))), default);
        Assert.Equal((61, true), (sum.Values.Length, sum.IsComplete));
        var gaps = SystemValues.FromPilotSample(StructureGraph.FromSystem(Exactly.System(parts[..2], x => x[0] * x[1])), default);
        Assert.Equal([0, 1, 2, 4], gaps.Values);
        Assert.False(gaps.IsComplete);
    }

    [Fact]
    public void A_division_by_zero_that_a_run_reaches_is_an_error() => Assert.Throws<ModelException>(() =>
        Simulated.One(Exactly.System(Many(2, _ => [0, 1]), x => x[0] / x[1]), Measure.Mean, Simulated.Short(100)));

    private static Component[] Many(int count, Func<int, Rational[]> values) => [.. Enumerable.Range(0, count).Select(i =>
        Component.WithProbabilities(
            $"c{i}", [.. values(i).Select((value, state) => ($"s{state}", value, (Rational)1 / values(i).Length))]))];

    // The lambda itself, run on rationals, is the oracle. Each value must compare with φ as it is, and with a level, as the exact one does.
    private static void Wander(MultistateSystem system, int steps, Rational[]? levels = null)
    {
        levels ??= [1];
        var (phi, random, count) = (system.Structure.Compile(preferInterpretation: true), new System.Random(1), system.Components.Length);
        var compiled = new CompiledGateGraph(StructureGraph.FromSystem(system));
        var (evaluator, ranks, kept) = (new IncrementalEvaluator(compiled, levels), new int[count], Rational.Zero);
        var marks = new LevelThresholds(compiled, levels).Thresholds;
        for (var step = 0; step < steps; step++)
        {
            int[] tried = [.. ranks], order = [.. Enumerable.Range(0, count)];
            random.Shuffle(order);
            foreach (var component in order.Take(step % 20 == 0 ? count : random.Next(4) == 0 ? 3 : 1))
            {
                evaluator.StageInput(component, tried[component] = random.Next(system.Components[component].Type.Values.Length));
            }

            var exact = phi(new StateVector(system, [.. system.Components.Select((component, i) => component.Type.Values[tried[i]])]));
            var value = step % 2 == 0 ? evaluator.Commit() : evaluator.EvaluateTrial();
            (ranks, kept) = step % 2 == 0 ? (tried, exact) : (ranks, kept);
            Assert.Equal(exact.ToDouble(), value * compiled.OutputScale.ToDouble(), 1e-14 * Math.Abs(exact.ToDouble()));
            Assert.Equal(levels.Select(level => Math.Sign(exact.CompareTo(level))), marks.Select(value.CompareTo));
            Assert.Equal(Math.Sign(exact.CompareTo(kept)), value.CompareTo(evaluator.Value));
            Assert.Equal(kept, evaluator.ExactValueOf(compiled.Structure.Root));
        }
    }
}
