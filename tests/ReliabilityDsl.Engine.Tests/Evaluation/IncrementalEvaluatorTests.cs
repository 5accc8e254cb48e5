using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Tests.Simulation;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Evaluation;

/// <summary>Tests the incremental evaluation of φ against the structure function itself, run on rationals.</summary>
public class IncrementalEvaluatorTests
{
    [Fact]
    public void CommitAndTrial_RandomStructure_GiveExactValue() =>
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows, RandomModel.BinaryWithNegations), 150, random =>
            AssertExactOnRandomWalk(random.Model.System, steps: 40));

    [Fact]
    public void CommitAndTrial_RandomConnectivity_GiveExactValue() =>
        Seeded.ForAll(RandomModel.Connectivity, 50, random => AssertExactOnRandomWalk(random.Model.System, steps: 40));

    [Fact]
    public void CommitAndTrial_RandomNetwork_GiveMaximumFlow()
    {
        var random = new System.Random(5);
        Link RandomLink(int index)
        {
            var from = $"{index % 12}";
            var to = $"{random.Next(12)}";
            return random.Next(9) switch
            {
                0 => Link.Node(from),
                < 4 => Link.OneWay(from, to),
                _ => Link.TwoWay(from, to),
            };
        }

        for (var trial = 0; trial < 12; trial++)
        {
            Link[] links = [.. Enumerable.Range(0, 40).Select(RandomLink)];
            var network = new FlowNetwork(links, ["0", "1"], ["11"]);
            var components = UniformComponents(links.Length, _ => [0, 1, 2.5, 7]);
            var system = Exactly.System(components, x => Phi.MaxFlow(network, x.Of(components)));
            AssertExactOnRandomWalk(system, steps: 200);
        }
    }

    [Fact]
    public void CommitAndTrial_GatesWithManyOperands_GiveExactValue()
    {
        var all = UniformComponents(70, i => [i % 3, (Rational)i / 7 + 3, 20 + i]);
        var system = Exactly.System(
            all, x => Phi.AtLeast(50, x.Of(all)) + Phi.Max(x.Of(all)) * Phi.Min(x.Of(all)) - Phi.Sum(x.Of(all)));
        AssertExactOnRandomWalk(system, steps: 500);
    }

    [Fact]
    public void CommitAndTrial_NoFixedPointScale_GiveExactValue()
    {
        var components = UniformComponents(3, i => [0, 1e-30, 1 + i]);
        AssertExactOnRandomWalk(Exactly.System(components, x => x[0] + x[1] / (x[2] + 1)), steps: 200);
    }

    [Fact]
    public void LevelThresholds_LevelsThatRoundToOneDouble_StayDistinct()
    {
        var tiny = (Rational)1e-30;
        var components = UniformComponents(3, i => i == 0 ? [0, 1, 1.0000000000000002] : [0, tiny, 3 * tiny]);
        Rational[] levels = [0, tiny, 1 - tiny, 1, 1 + tiny, 1 + 3 * tiny, 1.0000000000000002];
        AssertExactOnRandomWalk(Exactly.System(components, x => x[0] + x[1] - x[2]), steps: 400, levels);
    }

    [Theory]
    [InlineData("1e20", "1")]
    [InlineData("0", "1e400")]
    [InlineData("0", "1e-400")]
    public void SimulatedProbabilities_ExtremeOffsetOrScale_AreCorrect(string offset, string scale)
    {
        var a = Rational.Parse(offset);
        var b = Rational.Parse(scale);
        var system = Exactly.System(UniformComponents(2, _ => [0, 1]), x => a + b * (x[0] + x[1]));
        var query = new AnalysisQuery([Measure.Availability, Measure.NBirnbaum]);
        var values = Simulated.Run(system, query, Simulated.Short(2000)).Results.Select(result => result.Value);
        double[] expected = [0.75, 0.25, 1, 1];
        Assert.Equal(expected, values, (exact, value) => Math.Abs(exact - value) < 0.04);
    }

    [Fact]
    public void SimulatedEffect_LostInRounding_IsCoveredByStandardError()
    {
        var system = Exactly.System(UniformComponents(2, _ => [0, 1]), x => x[0] + (Rational)1e20 * x[1]);
        var query = new AnalysisQuery([Measure.NBirnbaumEffect]) { Components = [0] };
        var result = Simulated.Run(system, query, Simulated.Short(2000)).Results.Single();
        Assert.InRange(1, result.Value - result.StandardError!.Value, result.Value + result.StandardError.Value);
    }

    [Fact]
    public void PilotSample_ValuesWithAndWithoutGaps_IsCompleteOnlyWithoutGaps()
    {
        static SystemValues Sample(MultistateSystem system) =>
            SystemValues.FromPilotSample(system, default);

        var components = UniformComponents(40, _ => [0, 1, 2]);
        var sum = Sample(Exactly.System(components, x => Phi.Min(Phi.Sum(x.Of(components)), 60)));
        Assert.Equal((61, true), (sum.Values.Length, sum.IsComplete));
        var product = Sample(Exactly.System(components[..2], x => x[0] * x[1]));
        Assert.Equal([0, 1, 2, 4], product.Values);
        Assert.False(product.IsComplete);
    }

    [Fact]
    public void Simulation_ReachesDivisionByZero_Throws()
    {
        var system = Exactly.System(UniformComponents(2, _ => [0, 1]), x => x[0] / x[1]);
        Assert.Throws<ModelException>(() => Simulated.Estimate(system, Measure.Mean, Simulated.Short(100)));
    }

    private static Component[] UniformComponents(int count, Func<int, Rational[]> valuesOf) =>
    [
        .. Enumerable.Range(0, count).Select(i => Component.WithProbabilities(
            $"c{i}", [.. valuesOf(i).Select((value, j) => ($"s{j}", value, (Rational)1 / valuesOf(i).Length))])),
    ];

    // Commits and trials alternate. Each value must compare with the levels and the committed value as the exact does.
    private static void AssertExactOnRandomWalk(MultistateSystem system, int steps, Rational[]? levels = null)
    {
        levels ??= [1];
        var phi = system.Structure.Compile(preferInterpretation: true);
        var types = Array.ConvertAll(system.Components, component => component.Type);
        var graph = new CompiledGateGraph(StructureGraph.FromSystem(system));
        var evaluator = new IncrementalEvaluator(graph, levels);
        var thresholds = new LevelThresholds(graph, levels).Thresholds;
        var random = new System.Random(1);
        var committedRanks = new int[types.Length];
        var committed = Rational.Zero;
        for (var step = 0; step < steps; step++)
        {
            int[] ranks = [.. committedRanks];
            foreach (var component in ChooseComponents(random, types.Length, all: step % 20 == 0))
            {
                ranks[component] = random.Next(types[component].Values.Length);
                evaluator.StageInput(component, ranks[component]);
            }

            var exact = phi(new StateVector(system, [.. types.Select((type, i) => type.Values[ranks[i]])]));
            var isCommit = step % 2 == 0;
            var value = isCommit ? evaluator.Commit() : evaluator.EvaluateTrial();
            if (isCommit)
            {
                committedRanks = ranks;
                committed = exact;
            }

            Assert.Equal(exact.ToDouble(), value * graph.OutputScale.ToDouble(), 1e-14 * Math.Abs(exact.ToDouble()));
            Assert.Equal(levels.Select(level => Math.Sign(exact.CompareTo(level))), thresholds.Select(value.CompareTo));
            Assert.Equal(Math.Sign(exact.CompareTo(committed)), value.CompareTo(evaluator.Value));
            Assert.Equal(committed, evaluator.ExactValueOf(graph.Structure.Root));

            var changed = random.Next(types.Length);
            var rank = random.Next(types[changed].Values.Length);
            var direct = evaluator.EvaluateWith(changed, rank);
            evaluator.StageInput(changed, rank);
            Assert.Equal(evaluator.EvaluateTrial(), direct);
        }
    }

    private static IEnumerable<int> ChooseComponents(System.Random random, int count, bool all)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        random.Shuffle(order);
        return all ? order : order.Take(random.Next(4) == 0 ? 3 : 1);
    }
}
