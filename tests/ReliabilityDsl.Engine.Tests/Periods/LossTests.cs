using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Tests.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Periods;

/// <summary>Tests the shortfall, and the split of the lost output among the components.</summary>
public sealed class LossTests
{
    private const int ComponentCount = 4, StateCount = 3;

    [Fact]
    public void LossAndShortfall_RandomSystems_EqualEnumeration()
    {
        var random = new Random(15);
        for (var trial = 0; trial < 12; trial++)
        {
            var means = Enumerable.Range(0, ComponentCount)
                .Select(_ => Enumerable.Range(0, StateCount).Select(_ => random.Next(1, 30)).ToArray())
                .ToArray();
            Rational a = random.Next(-2, 4), b = random.Next(1, 4);
            double Structure(int[] x) => (Phi.Min(b * x[0], x[1] + x[2]) + a * Phi.Max(x[2], x[3])).ToDouble();
            var system = Exactly.System(
                Parts([.. means.Select(own => Cycle([.. own.Select(mean => Distribution.Fixed(mean))]))]),
                x => Phi.Min(b * x[0], x[1] + x[2]) + a * Phi.Max(x[2], x[3]));

            var (losses, shortfall) = Enumerate(means, Structure, level: 2.5);
            var query = new AnalysisQuery([Measure.Loss, Measure.Mean, Measure.Shortfall]) { Levels = [2.5] };
            var rows = Exactly.Rows(system, query).ConvertAll(row => row.Value);
            Assert.All(losses.Zip(rows), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
            Assert.Equal(Structure([2, 2, 2, 2]) - rows[ComponentCount], rows[..ComponentCount].Sum(), 1e-12);
            Assert.Equal(shortfall, rows[^1], 1e-12);
        }
    }

    // By symmetry, each component has an equal part of the unavailability.
    [Theory]
    [InlineData(600, 0.3, 1)]
    [InlineData(300, 0.5, 140)]
    [InlineData(50, 1e-9, 6)]
    public void Loss_ManyLikeComponents_IsAnEqualPartWithAllDigits(int count, double odds, int failuresToFail)
    {
        var type = Cycle(Rate(odds), Rate(1));
        Rational needed = count - failuresToFail + 1;
        var parts = Parts([.. Enumerable.Repeat(type, count)]);
        var system = Exactly.System(parts, x => Phi.Sum(x.Of(parts)) >= needed ? 1 : 0);
        var rows = Exactly.Rows(system, Measure.Unavailability, Measure.Loss);
        Assert.All(rows.Skip(1), row => AssertNear(rows[0].Value / count, row.Value, 1e-11));
    }

    [Fact]
    public void Loss_SimulatedAndSampled_AgreesAndAddsUp()
    {
        var query = new AnalysisQuery([Measure.Mean, Measure.Loss, Measure.LossShare, Measure.Shortfall]);
        var (structure, resolved) = Prepare(Plant, query);
        foreach (var outcome in new[]
        {
            Simulator.Run(structure, resolved, Short(200, horizon: 500)),
            Simulator.Sample(structure, resolved, Short(20_000)),
        })
        {
            AssertAgrees(Exactly.Rows(Plant, query), outcome.Results, confirmed: 0.9);
            var losses = outcome.Results.Where(row => row.Measure == Measure.Loss).Sum(row => row.Value);
            Assert.Equal(2 - outcome.Results[0].Value, losses, 1e-10);
        }
    }

    // The Shapley value by its definition: a set of s others has the weight s! (n − 1 − s)! / n!.
    private static (double[] Losses, double Shortfall) Enumerate(int[][] means, Func<int[], double> phi, double level)
    {
        double[] weights = [1 / 4.0, 1 / 12.0, 1 / 12.0, 1 / 4.0];
        var losses = new double[ComponentCount];
        var shortfall = 0.0;
        for (var code = 0; code < Math.Pow(StateCount, ComponentCount); code++)
        {
            var states = means.Select((_, i) => code / (int)Math.Pow(StateCount, i) % StateCount).ToArray();
            var probability = means.Select((own, i) => (double)own[states[i]] / own.Sum()).Aggregate((p, q) => p * q);
            double With(int set) => phi([.. states.Select((state, i) => StateCount - 1 - (set >> i & 1) * state)]);
            shortfall += probability * Math.Max(0, level - With(-1));
            for (var set = 0; set < 1 << ComponentCount; set++)
            {
                foreach (var i in Enumerable.Range(0, ComponentCount).Where(i => (set >> i & 1) == 0))
                {
                    losses[i] += probability * weights[int.PopCount(set)] * (With(set) - With(set | 1 << i));
                }
            }
        }

        return (losses, shortfall);
    }
}
