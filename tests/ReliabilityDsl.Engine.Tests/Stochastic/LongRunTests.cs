using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

public class LongRunTests
{
    [Fact]
    public void Rates_twelve_orders_apart_keep_every_digit()
    {
        var pair = Process([1, 1, 0], After(0, 1, Rate(2e-12)), After(1, 0, Rate(1)), After(1, 2, Rate(1e-12)), After(2, 1, Rate(2)));
        var occupancy = SteadyStateSolver.Solve(pair);
        Near(1e-24 / (1 + 2e-12), occupancy.Probability[2], 1e-14);
        Assert.Null(occupancy.Coarse);
    }

    [Fact]
    public void A_race_of_shapes_below_one_on_far_scales_agrees_with_mpmath()
    {
        var stay = new Sojourn(
            [After(0, 1, Distribution.Weibull(0.5, 1e12)), After(0, 2, Distribution.Gamma(0.3, 1)), After(0, 3, LogNormal(0, 2))]);
        Near(3.2335178017480331e-7, stay.Probability[0], 1e-12);
        Near(0.82789303981518491, stay.Probability[1], 1e-12);
        Near(0.17210663683303491, stay.Probability[2], 1e-12);
        Near(0.20259764077673931, stay.Mean, 1e-12);
        Assert.InRange(stay.RelativeError, 1e-15, 1e-9);
    }

    [Theory]
    [InlineData(0.1, 1e12)]
    [InlineData(1.5, 1e-12)]
    [InlineData(5, 1e12)]
    [InlineData(300, 1.01)]
    public void Weibull_clocks_of_one_shape_win_in_proportion_to_their_hazards(double shape, double scale)
    {
        var stay = new Sojourn([After(0, 1, Distribution.Weibull(shape, 1)), After(0, 2, Distribution.Weibull(shape, scale))]);
        var hazard = Math.Pow(scale, -shape);
        Near(1 / (1 + hazard), stay.Probability[0], 1e-11);
        Near(hazard / (1 + hazard), stay.Probability[1], 1e-11);
        Near(new WeibullDistribution(shape, Math.Pow(1 + hazard, -1 / shape)).Mean, stay.Mean, 1e-11);
    }

    [Fact]
    public void Bounded_clocks_race_a_fixed_one_and_a_later_one_never_wins()
    {
        Distribution[] clocks =
            [Distribution.Uniform(0, 4), Distribution.Triangular(1, 1, 3), Distribution.Fixed(2), Distribution.Uniform(2, 3)];
        var stay = new Sojourn([.. clocks.Select((clock, exit) => After(0, exit, clock))]);
        Near(19.0 / 48, stay.Probability[0], 1e-12);
        Near(23.0 / 48, stay.Probability[1], 1e-12);
        Near(1.0 / 8, stay.Probability[2], 1e-12);
        Assert.Equal(0, stay.Probability[3]);
    }

    [Fact]
    public void Next_is_by_shares_of_time_and_previous_by_shares_of_entries()
    {
        var occupancy = SteadyStateSolver.Solve(Process(
            [1, 0], Branch(0, 0, 0.75, Distribution.Fixed(2)), Branch(0, 1, 0.25, Distribution.Fixed(10)),
            After(1, 0, Distribution.Fixed(4))));
        Assert.Equal([0.8, 0.2], occupancy.Probability.Select(q => Math.Round(q, 14)));
        Assert.Equal([(0, 0, 0.3), (0, 1, 0.5), (1, 0, 0.2)], Rounded(occupancy.NextState));
        Assert.Equal([(0, 0, 0.6), (0, 1, 0.2), (1, 0, 0.2)], Rounded(occupancy.PreviousState));
        Assert.Equal([(0, 0, 0.15), (0, 1, 0.05), (1, 0, 0.05)], Rounded(occupancy.TransitionFrequencies));
    }

    [Fact]
    public void Closed_classes_count_by_the_chance_of_ending_in_each()
    {
        Transition[] transitions =
        [
            After(0, 0, Rate(50)), After(0, 1, Rate(1)), After(0, 2, Rate(3)),
            After(2, 3, Rate(1)), After(3, 2, Rate(2)), After(4, 1, Rate(1)),
        ];
        var kind = new ComponentType.SemiMarkov(
            States(2, 0, 2, 1, 1), transitions, [(Rational)0.8, (Rational)0.2, (Rational)0, (Rational)0, (Rational)0]);
        var occupancy = SteadyStateSolver.Solve(kind);
        Assert.Equal([0, 0.4, 0.4, 0.2, 0], occupancy.Probability.Select(q => Math.Round(q, 14)));
        Assert.Contains((1, 1, 0.4), Rounded(occupancy.NextState));
        Assert.Contains((1, 0, 0.4), Rounded(occupancy.PreviousState));
        Near(0.8 * 54 / 4, EmbeddedDtmc.ForComponentType(kind).Visits[0], 1e-14);
    }

    [Fact]
    public void A_long_chain_whose_probabilities_pass_the_range_of_a_double_is_solved()
    {
        var steps = Enumerable.Range(0, 1999)
            .SelectMany(state => new[] { After(state, state + 1, Rate(10)), After(state + 1, state, Rate(1)) });
        var probability = SteadyStateSolver.Solve(Process(new int[2000], [.. steps])).Probability;
        Near(0.9, probability[1999], 1e-13);
        Near(0.9e-100, probability[1899], 1e-12);
    }

    [Theory]
    [InlineData(70, 70)]
    [InlineData(600, 3)]
    public void The_stationary_vector_balances_every_state(int count, int exits)
    {
        var random = new Random(7);
        List<WeightedTransition> moves = [.. from state in Enumerable.Range(0, count)
                               from exit in Enumerable.Range(0, exits)
                               let to = exit == 0 ? (state + 1) % count : random.Next(count)
                               select new WeightedTransition(state, to, Math.Pow(10, -12 * random.NextDouble()))];
        var vector = GthElimination.StationaryVector(count, moves);
        double Flow(Func<WeightedTransition, bool> among) =>
            moves.Where(move => move.From != move.To).Where(among).Sum(move => vector[move.From] * move.Weight);
        Near(1, vector.Sum(), 1e-14);
        Assert.All(Enumerable.Range(0, count), state => Near(Flow(move => move.From == state), Flow(move => move.To == state), 1e-13));
    }

    private static IEnumerable<(int, int, double)> Rounded(WeightedTransition[] moves) =>
        moves.Select(move => (move.From, move.To, Math.Round(move.Weight, 14)));
}
