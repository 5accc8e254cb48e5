using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Tests.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

public class TimePropertyTests
{
    private static readonly Measure[] Probabilities =
    [
        Measure.Probability, Measure.StateProbability, Measure.NBirnbaum, Measure.PBirnbaum, Measure.Birnbaum,
        Measure.BarlowProschan,
    ];

    // A seed determines the distributions, so that the same plant can be created with two units of time.
    private static readonly Gen<int> Seeds = Gen.Choose(0, 1_000_000);

    private static readonly Gen<int[]> SixRates = Gen.ArrayOf(Gen.Choose(1, 99), 6);

    [Fact]
    public void Curves_AtLateTime_ApproachSteadyState() => Seeded.ForAll(Seeds, 4, seed =>
    {
        var plant = Plant(seed, 1);
        var late = Exactly.Rows(plant, QueryAt([2000], Probabilities));
        AssertEqualWithinErrors(Exactly.Rows(plant, Probabilities), late);
    });

    [Fact]
    public void Curves_AllTimesScaled_KeepTheirProbabilities() => Seeded.ForAll(Seeds, 6, seed =>
    {
        List<Result> Rows(Rational unit) =>
            Exactly.Rows(Plant(seed, unit), QueryAt([unit / 2, 3 * unit, 8 * unit], Probabilities));
        AssertEqualWithinErrors(Rows(1), Rows(seed % 2 == 0 ? 3e-9 : 7e11));
    });

    [Fact]
    public void Curves_WeibullLognormalAndFixedTimes_AgreeWithSimulation()
    {
        var query = QueryAt([3, 9, 10.5, 25], [.. Probabilities, Measure.FailureFrequency]);
        var simulated = Simulated.Run(Simulated.Plant, query, Simulated.Short(20_000)).Results;
        Simulated.AssertAgrees(Exactly.Rows(Simulated.Plant, query), simulated, 0.8);
    }

    [Fact]
    public void HellmichBerg_JointChainOfBinaryUnits_EqualsBarlowProschan() => Seeded.ForAll(SixRates, 10, rates =>
    {
        // In the joint process, bit i of the state says that unit i is down.
        ComponentType UnitType(int unit) => Cycle(Rate(rates[unit]), Rate(rates[unit + 3]));
        var components = Simulated.Parts(UnitType(0), UnitType(1), UnitType(2));
        string[] Working(int down) =>
            [.. components.Where((_, unit) => (down & (1 << unit)) == 0).Select(component => component.Name)];
        State JointState(int down) => new($"s{down}", down is 0 or 2 or 4 ? 1 : 0, Working(down));
        State[] states = [.. Enumerable.Range(0, 8).Select(JointState)];
        var transitions = from down in Enumerable.Range(0, 8)
                          from unit in Enumerable.Range(0, 3)
                          select After(down, down ^ (1 << unit), Rate(rates[unit + 3 * ((down >> unit) & 1)]));
        var process = new ComponentType.SemiMarkov(states, [.. transitions], null);
        var joint = Exactly.System(Simulated.Parts(process), x => x[0]);
        var separate = Exactly.System(components, x => Phi.Min(x[0], Phi.Max(x[1], x[2])));
        foreach (var times in new[] { TimeSpecification.SteadyState, TimeSpecification.AtTimes(0.01, 0.1) })
        {
            AssertEqualWithinErrors(
                Exactly.Rows(separate, new AnalysisQuery([Measure.BarlowProschan]) { When = times }),
                Exactly.Rows(joint, new AnalysisQuery([Measure.HellmichBerg]) { When = times }));
        }
    });

    [Fact]
    public void Method_OneComponentIsNumerical_OnlyDependentRowsAreNumerical()
    {
        var components = Simulated.Parts(Cycle(Rate(1), Rate(2)), Cycle(Distribution.Weibull(2, 1), Rate(2)));
        var system = Exactly.System(components, x => x[0] * x[1]);
        var rows = Exactly.Rows(system, QueryAt([1], Measure.StateProbability, Measure.Mean));
        Method[] expected = [Method.Exact, Method.Exact, Method.Numerical, Method.Numerical, Method.Numerical];
        Assert.Equal(expected, rows.Select(row => row.Method));
        Assert.All(rows[2..], row => Assert.InRange(row.Error!.Value, 1e-14, 1e-8));
    }

    private static void AssertEqualWithinErrors(List<Result> expected, List<Result> actual)
    {
        Assert.Equal(expected.Count, actual.Count);
        foreach (var (first, second) in expected.Zip(actual))
        {
            if (!double.IsNaN(first.Value) || !double.IsNaN(second.Value))
            {
                Assert.Equal(first.Value, second.Value, (first.Error ?? 0) + (second.Error ?? 0) + 1e-13);
                Assert.InRange(second.Error ?? 0, 0, 1e-6);
            }
        }
    }

    private static MultistateSystem Plant(int seed, Rational unit)
    {
        var random = new Random(seed);
        Distribution Time(int familyCount)
        {
            var scale = unit * random.Next(1, 5);
            return random.Next(familyCount) switch
            {
                0 => Distribution.Exponential(scale),
                1 => Distribution.Weibull(random.Next(2) == 0 ? 0.7 : 2.5, scale),
                2 => Distribution.Gamma(1.5, scale),
                3 => Distribution.Lognormal(scale, scale / 2),
                4 => Distribution.Uniform(scale / 2, 2 * scale),
                5 => Distribution.Triangular(0, scale, 2 * scale),
                _ => Distribution.Fixed(scale),
            };
        }

        var process = Process(
            [2, 1, 0], After(0, 1, Time(4)), After(0, 2, Time(7)),
            Branch(1, 0, 0.6, Time(7)), Branch(1, 2, 0.4, Time(7)), After(2, 0, Time(7)));
        return Exactly.System(Simulated.Parts(process, Cycle(Time(4), Time(7))), x => Phi.Min(x[0], 1 + x[1]));
    }
}
