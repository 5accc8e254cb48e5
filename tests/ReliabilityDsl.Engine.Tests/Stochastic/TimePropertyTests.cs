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
        [Measure.Probability, Measure.StateProbability, Measure.NBirnbaum, Measure.PBirnbaum, Measure.Birnbaum, Measure.BarlowProschan];

    // A seed picks the families and their sizes, so that one plant can be made at two scales of time.
    private static readonly Gen<int> Seeds = Gen.Choose(0, 1_000_000);

    private static readonly Gen<int[]> SixRates = Gen.ArrayOf(Gen.Choose(1, 99), 6);

    [Fact]
    public void Curves_tend_to_the_long_run() => Seeded.ForAll(Seeds, 4, seed =>
    {
        var plant = Plant(seed, 1);
        AssertAlike(Exactly.Rows(plant, Probabilities), Exactly.Rows(plant, new AnalysisQuery(Probabilities) { When = TimeSpecification.AtTimes(2000) }));
    });

    [Fact]
    public void Scaling_all_times_leaves_probabilities_unchanged() => Seeded.ForAll(Seeds, 6, seed =>
    {
        List<Result> Rows(Rational unit) =>
            Exactly.Rows(Plant(seed, unit), new AnalysisQuery(Probabilities) { When = TimeSpecification.AtTimes(unit / 2, 3 * unit, 8 * unit) });
        AssertAlike(Rows(1), Rows(seed % 2 == 0 ? 3e-9 : 7e11));
    });

    [Fact]
    public void Computed_curves_lie_within_the_simulated_bands_for_weibull_lognormal_and_fixed_times()
    {
        var question = new AnalysisQuery([.. Probabilities, Measure.FailureFrequency]) { When = TimeSpecification.AtTimes(3, 9, 10.5, 25) };
        var simulated = Simulated.Run(Simulated.Plant, question, Simulated.Short(20_000)).Results;
        Simulated.AssertAgrees(Exactly.Rows(Simulated.Plant, question), simulated, 0.8);
    }

    [Fact]
    public void Hellmich_berg_on_the_joint_chain_of_binary_components_is_barlow_proschan() => Seeded.ForAll(SixRates, 10, rates =>
    {
        var parts = Simulated.Parts([.. Enumerable.Range(0, 3).Select(unit => Cycle(Rate(rates[unit]), Rate(rates[unit + 3])))]);
        State[] states = [.. Enumerable.Range(0, 8).Select(down => new State(
            $"s{down}", down is 0 or 2 or 4 ? 1 : 0, [.. parts.Where((_, unit) => (down & (1 << unit)) == 0).Select(part => part.Name)]))];
        var flips = from down in Enumerable.Range(0, 8)
                    from unit in Enumerable.Range(0, 3)
                    select After(down, down ^ (1 << unit), Rate(rates[unit + 3 * ((down >> unit) & 1)]));
        var joint = Exactly.System(Simulated.Parts(new ComponentType.SemiMarkov(states, [.. flips], null)), x => x[0]);
        var apart = Exactly.System(parts, x => Phi.Min(x[0], Phi.Max(x[1], x[2])));
        foreach (var times in new[] { TimeSpecification.SteadyState, TimeSpecification.AtTimes(0.01, 0.1) })
        {
            AssertAlike(
                Exactly.Rows(apart, new AnalysisQuery([Measure.BarlowProschan]) { When = times }),
                Exactly.Rows(joint, new AnalysisQuery([Measure.HellmichBerg]) { When = times }));
        }
    });

    [Fact]
    public void Only_rows_that_rest_on_a_numerical_solution_say_so()
    {
        var system = Exactly.System(Simulated.Parts(Cycle(Rate(1), Rate(2)), Cycle(Distribution.Weibull(2, 1), Rate(2))), x => x[0] * x[1]);
        var rows = Exactly.Rows(system, new AnalysisQuery([Measure.StateProbability, Measure.Mean]) { When = TimeSpecification.AtTimes(1) });
        Assert.Equal([Method.Exact, Method.Exact, Method.Numerical, Method.Numerical, Method.Numerical], rows.Select(row => row.Method));
        Assert.All(rows[2..], row => Assert.InRange(row.Error!.Value, 1e-14, 1e-8));
    }

    private static void AssertAlike(List<Result> expected, List<Result> actual)
    {
        Assert.Equal(expected.Count, actual.Count);
        Assert.All(expected.Zip(actual).Where(pair => !(double.IsNaN(pair.First.Value) && double.IsNaN(pair.Second.Value))), pair =>
        {
            Assert.Equal(pair.First.Value, pair.Second.Value, (pair.First.Error ?? 0) + (pair.Second.Error ?? 0) + 1e-13);
            Assert.InRange(pair.Second.Error ?? 0, 0, 1e-6);
        });
    }

    private static MultistateSystem Plant(int seed, Rational unit)
    {
        var random = new Random(seed);
        Distribution Time(int families)
        {
            var size = unit * random.Next(1, 5);
            return random.Next(families) switch
            {
                0 => Distribution.Exponential(size),
                1 => Distribution.Weibull(random.Next(2) == 0 ? 0.7 : 2.5, size),
                2 => Distribution.Gamma(1.5, size),
                3 => Distribution.Lognormal(size, size / 2),
                4 => Distribution.Uniform(size / 2, 2 * size),
                5 => Distribution.Triangular(0, size, 2 * size),
                _ => Distribution.Fixed(size),
            };
        }

        var process = Process(
            [2, 1, 0], After(0, 1, Time(4)), After(0, 2, Time(7)),
            Branch(1, 0, 0.6, Time(7)), Branch(1, 2, 0.4, Time(7)), After(2, 0, Time(7)));
        return Exactly.System(Simulated.Parts(process, Cycle(Time(4), Time(7))), x => Phi.Min(x[0], 1 + x[1]));
    }
}
