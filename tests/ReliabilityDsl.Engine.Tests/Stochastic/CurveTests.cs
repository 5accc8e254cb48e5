using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Renewal;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

// Expected values are from mpmath with 30 digits: Talbot's inversion, direct quadrature, or finite sums over the number of cycles.
public class CurveTests
{
    [Theory]
    [InlineData(0.2, 10, 0.3, 10, 0.001, 0.1629862087326458, 35.75775405566336)]
    [InlineData(0.2, 10, 0.3, 10, 100, 0.5999997995524069, 0.200000057701727)]
    [InlineData(0.5, 2e4, 2.5, 0.4, 0.7, 0.005238539211604703, 0.004786940318355678)]
    [InlineData(0.5, 2e4, 2.5, 0.4, 3e4, 0.0001009660818377666, 0.0001009660218811481)]
    [InlineData(3.5, 1e4, 0.6, 1, 5e4, 1.721221541335737e-5, 2.868701065351985e-5)]
    public void Shapes_below_one_and_short_repairs(
        double shape, double life, double repairShape, double repair, double time, double down, double rate)
    {
        var occupancy = At(Cycle(Distribution.Gamma(shape, life), Distribution.Gamma(repairShape, repair)), time);
        AssertHonest(down, occupancy, own => own.Probability[1]);
        AssertHonest(rate, occupancy, own => own.TransitionFrequencies[0].Weight);
    }

    [Theory]
    [InlineData(0.01, 0.06826857657660549)]
    [InlineData(3, 0.1017249216218469)]
    [InlineData(4000, 2.405917113589338e-22)]
    public void A_far_tail_keeps_its_digits(double time, double worn) =>
        AssertHonest(worn, At(Wearing(Distribution.Weibull(0.5, 2), LogNormal(0, 0.5)), time), own => own.Probability[1]);

    [Theory]
    [InlineData(2, 0.977974019172853)]
    [InlineData(2.000001, 0.9605956213631885)]
    [InlineData(7.5, 0.8887850472214628)]
    public void A_fixed_repair_echoes_an_infinite_density(double time, double down) =>
        AssertHonest(down, At(Cycle(Distribution.Gamma(0.3, 1), Distribution.Fixed(2)), time), own => own.Probability[1]);

    [Theory]
    [InlineData(3, 0.5182291666666667)]
    [InlineData(4.5, 0.2496144729947287)]
    [InlineData(11, 0.3273151129506135)]
    [InlineData(1e30, 1.0 / 3)]
    public void Uniform_times_pile_up_kinks(double time, double down) =>
        AssertHonest(down, At(Cycle(Distribution.Uniform(1, 3), Distribution.Uniform(0, 2)), time), own => own.Probability[1]);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_time_just_after_a_density_sets_out_from_zero_does_not_stall_the_steps(int min)
    {
        var kind = Cycle(Distribution.Triangular(min, 2, 3), Distribution.Gamma(0.7, 1));
        var curve = TransientSolver.Solve(kind, [min + (Rational)1e-13, 4], RequiredQuantities.None, new ResourceBudget { MaxSteps = 5_000_000 });
        Near(1e-26 / (2 - min) / (3 - min), curve[0].Probability[1], 1e-8);
        AssertHonest(At(kind, 4).Probability[1], curve[1], own => own.Probability[1]);
    }

    [Fact]
    public void The_last_of_a_bounded_time_does_not_stall_the_steps()
    {
        var kind = Wearing(Distribution.Weibull(2.2, 0.057), Distribution.Triangular(5, 5, 22));
        AssertHonest(1, TransientSolver.Solve(kind, [200], RequiredQuantities.None, new ResourceBudget { MaxSteps = 3_000_000 })[0], own => own.Probability[2]);
    }

    [Fact]
    public void Narrow_pulses_far_apart_are_all_found() => AssertHonest(
        0.1251100357211333, At(Cycle(Distribution.Fixed(1000), Rate(10)), 10001), own => own.Probability[1]);

    [Fact]
    public void A_fixed_time_has_ended_at_exactly_its_time_and_not_before()
    {
        Rational third = new(1, 3), hair = new(1, System.Numerics.BigInteger.Pow(10, 30));
        ComponentType[] kinds =
        [
            Wearing(Distribution.Fixed(third)), Cycle(Distribution.Fixed(third), Rate(1)),
            Cycle(Distribution.Fixed(third), Distribution.Fixed(1)),
            Process([1, 0], After(0, 1, Distribution.Fixed(third)), After(0, 0, Distribution.Weibull(2, 1e10))),
        ];
        Assert.All(kinds, kind =>
        {
            var curve = TransientSolver.Solve(kind, [0, third - hair, third, third + hair], RequiredQuantities.None, new ResourceBudget());
            Assert.Equal([0, 0, 1, 1], curve.Select(occupancy => Math.Round(occupancy.Probability[1], 12)));
            Assert.Equal([0, 0, 1, 0], curve.Select(occupancy => Math.Round(occupancy.PointMasses.Sum(atom => atom.Weight), 12)));
        });
    }

    [Fact]
    public void Fixed_times_alone_stay_in_step_for_ever() => Assert.Equal(
        [[0, 1], [1, 0]],
        TransientSolver.Solve(Cycle(Distribution.Fixed(0.7), Distribution.Fixed(0.3)), [(Rational)1e30 - 0.3, 1e30], RequiredQuantities.None, new ResourceBudget())
            .Select(occupancy => occupancy.Probability));

    [Fact]
    public void A_frequency_is_infinite_where_a_shape_below_one_begins()
    {
        var curve = TransientSolver.Solve(Cycle(Distribution.Weibull(0.3, 10), Distribution.Fixed(1)), [0, 1], RequiredQuantities.None, new ResourceBudget());
        Assert.Equal([double.PositiveInfinity, 0], curve[0].TransitionFrequencies.Select(jump => jump.Weight));
        Assert.Equal([double.PositiveInfinity, double.PositiveInfinity], curve[1].TransitionFrequencies.Select(jump => jump.Weight));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(3)]
    [InlineData(1e25)]
    public void A_stiff_markov_component_is_exact(double time)
    {
        var occupancy = At(Cycle(Rate(1e-12), Rate(1)), time);
        Near(1e-12 / (1 + 1e-12) * ElementaryFunctions.OneMinusExpOfMinus((1 + 1e-12) * time), occupancy.Probability[1], 1e-13);
        Assert.Null(occupancy.Coarse);
    }

    [Fact]
    public void A_long_markov_chain_keeps_the_digits_of_its_far_end()
    {
        var chain = Process(new int[200], [.. Enumerable.Range(0, 199).Select(state => After(state, state + 1, Rate(1)))]);
        Near(new GammaDistribution(199, 1).Tails(20).Cdf, At(chain, 20).Probability[199], 1e-11);
        Near(Math.Exp(-500), At(chain, 500).Probability[0], 1e-11);
    }

    [Fact]
    public void The_renewal_equations_agree_with_the_markov_chain_on_next_previous_and_frequencies()
    {
        Transition[] transitions =
        [
            After(0, 0, Rate(2)), After(0, 1, Rate(0.5)), After(0, 2, Rate(0.1)), Branch(1, 0, 0.9, Distribution.Gamma(3, 0.01)),
            Branch(1, 2, 0.1, Rate(1)), After(2, 0, Rate(0.3)), After(2, 3, Rate(0.01)),
        ];
        var kind = new ComponentType.SemiMarkov(States(2, 1, 1, 0), transitions, [(Rational)0.6, (Rational)0.3, (Rational)0, (Rational)0.1]);
        Rational[] times = [0, 0.02, 5, 30_000];
        static double[] All(StateProbabilities own) =>
            [.. own.Probability, .. own.NextState.Concat(own.PreviousState).Concat(own.TransitionFrequencies).Select(move => move.Weight)];
        var byRenewal = new RenewalSolution(kind, times, tracksPreviousState: true, new ResourceBudget()).Evaluate(times);
        foreach (var (exact, found) in TransientSolver.Solve(kind, times, RequiredQuantities.PreviousChange, new ResourceBudget()).Zip(byRenewal))
        {
            Assert.All(All(exact).Index(), entry => AssertHonest(entry.Item, found, own => All(own)[entry.Index]));
        }
    }

    [Fact]
    public void A_process_of_many_states_agrees_with_its_markov_chain()
    {
        var kind = Process(new int[40], [.. Enumerable.Range(0, 40).SelectMany(state =>
            new[] { After(state, (state + 1) % 40, Rate(1)), After(state, state * 7 % 40, Rate(0.5)) })]);
        var found = new RenewalSolution(kind, [2], tracksPreviousState: false, new ResourceBudget()).Evaluate([2])[0];
        Assert.All(At(kind, 2).Probability.Index(), state => AssertHonest(state.Item, found, own => own.Probability[state.Index]));
    }

    [Fact]
    public void Parts_of_a_chain_that_decay_too_slowly_to_tell_apart_keep_their_own_rates()
    {
        // Two rings of 20 states, each of which leaks into the last state.
        var moves = Enumerable.Range(0, 40).SelectMany(state => new[]
        {
            After(state, state / 20 * 20 + (state + 1) % 20, Rate(1)), After(state, 40, Rate(state < 20 ? 1e-18 : 3e-18)),
        });
        Quantity[] start = [.. Enumerable.Range(0, 41).Select(state => Quantity.Constant(state < 40 ? new Rational(1, 40) : 0))];
        var kind = new ComponentType.SemiMarkov(States(new int[41]), [.. moves], start);
        Near(1 - (Math.Exp(-1) + Math.Exp(-3)) / 2, At(kind, 1e18).Probability[40], 1e-12);
    }

    private static StateProbabilities At(ComponentType kind, Rational time) => TransientSolver.Solve(kind, [time], RequiredQuantities.None, new ResourceBudget())[0];

    // The value has nine digits, and the rough estimate is further off than the truth but not by much.
    private static void AssertHonest(double expected, StateProbabilities occupancy, Func<StateProbabilities, double> read)
    {
        Near(expected, read(occupancy), 1e-9);
        var error = Math.Abs(read(occupancy.Coarse!) - read(occupancy));
        Assert.InRange(error, Math.Abs(read(occupancy) - expected) - 1e-14 * expected, 1e-7 * expected + 1e-39);
    }
}
