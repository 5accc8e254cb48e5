using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>
/// Samples paths by defensive importance sampling. A draw that has rare outcomes comes from a much flatter distribution
/// with a small probability, and otherwise from its own. So rare branches and very long sojourns appear often.
/// </summary>
internal sealed class DefensiveSampler(ProcessTable table)
{
    // An outcome below this probability counts as rare.
    private const double RareProbability = 0.1;

    // A time counts as skewed if E T² / (E T)² is above this. The ratio is 2 for an exponential time.
    private const double MaxMomentRatio = 2.5;

    // In the flat distribution, the cumulative hazard H is uniform up to the first, or −ln H is uniform up to it.
    private const double MaxHazard = 40;

    // The bisection stops within this many doubles, which is a relative error of about 2e-4.
    private const long BisectionTolerance = 1L << 40;

    /// <summary>The probability that a draw with rare outcomes comes from the flat distribution.</summary>
    public double FlatProbability { get; set; }

    /// <summary>The likelihood ratio of the draws since it was last set to 1.</summary>
    public double LikelihoodRatio { get; set; } = 1;

    /// <summary>The number of draws with rare outcomes so far.</summary>
    public long Draws { get; private set; }

    public static bool HasRareOutcomes(ProcessTable table) =>
        Array.Exists(table.Transitions, transition => IsRare(transition.Probability) || IsSkewed(transition.Clock))
        || table.Processes.Distinct().Any(process => Array.Exists(process.Type.InitialProbabilities(), IsRare));

    /// <summary>Starts a component at time 0, and returns its first sojourn time.</summary>
    public double Start(SimulationState state, int component) => SampleSojourn(
        state, component, Choose(table.Processes[component].Type.InitialProbabilities(), ref state.Random));

    /// <summary>Takes the next transition of a component, and returns the sojourn time that follows.</summary>
    public double TakeTransition(SimulationState state, int component) =>
        SampleSojourn(state, component, table.Transitions[state.NextTransitionOf(component)].To);

    private static bool IsRare(double probability) => probability is > 0 and < RareProbability;

    private static bool IsSkewed(Clock clock) => clock.Distribution.LengthBiasedMean > MaxMomentRatio * clock.Mean;

    // The bisection works on the bits of the time, which have the same order as the time.
    private static double TimeAtHazard(Clock clock, double hazard)
    {
        var low = 0L;
        var high = BitConverter.DoubleToInt64Bits(Clock.MaxTime);
        while (high - low > BisectionTolerance)
        {
            var middle = low + (high - low) / 2;
            var isEarly = clock.CumulativeHazard(BitConverter.Int64BitsToDouble(middle)) < hazard;
            (low, high) = isEarly ? (middle, high) : (low, middle);
        }

        // A time outside the support could win a competition that it can never win.
        var (min, max) = clock.Distribution.Support;
        return Math.Min(Math.Max(BitConverter.Int64BitsToDouble(high), Math.BitIncrement(min)), Math.BitDecrement(max));
    }

    private double SampleSojourn(SimulationState state, int component, int from)
    {
        var outgoing = table.OutgoingOf(table.Processes[component], from);
        double[] probabilities = [.. outgoing.Indices.Select(index => table.Transitions[index].Probability)];
        if (outgoing.CompetingRisks is null)
        {
            var chosen = outgoing.First + Choose(probabilities, ref state.Random);
            state.SetNextTransition(component, chosen);
            return SampleTime(table.Transitions[chosen].Clock, decidesRareBranch: false, ref state.Random);
        }

        var earliest = double.PositiveInfinity;
        var hasRareBranch = Array.Exists(probabilities, IsRare);
        foreach (var index in outgoing.Indices)
        {
            var time = SampleTime(table.Transitions[index].Clock, hasRareBranch, ref state.Random);
            if (time < earliest || index == outgoing.First)
            {
                state.SetNextTransition(component, index);
                earliest = time;
            }
        }

        return earliest;
    }

    private int Choose(double[] probabilities, ref RandomStream random)
    {
        var hasRare = Array.Exists(probabilities, IsRare);
        var flat = hasRare ? FlatProbability : 0;
        var possible = probabilities.Count(probability => probability > 0);
        var proposal = Array.ConvertAll(probabilities, p => p > 0 ? (1 - flat) * p + flat / possible : 0);
        var chosen = possible == 0 ? 0 : random.Choose(CumulativeSums.Compute(proposal));
        if (hasRare)
        {
            Draws++;
            LikelihoodRatio *= probabilities[chosen] / proposal[chosen];
        }

        return chosen;
    }

    private double SampleTime(Clock clock, bool decidesRareBranch, ref RandomStream random)
    {
        if (clock.IsFixed || !(decidesRareBranch || IsSkewed(clock)))
        {
            return clock.Sample(ref random);
        }

        Draws++;
        var time = random.Uniform() < FlatProbability ? SampleFlat(clock, ref random) : clock.Sample(ref random);

        // H has the density exp(−H) under the model.
        var hazard = clock.CumulativeHazard(time);
        var ofLongTimes = hazard < MaxHazard ? 1 / MaxHazard : 0;
        var ofShortTimes = hazard < 1 && hazard > Math.Exp(-MaxHazard) ? 1 / (MaxHazard * hazard) : 0;
        LikelihoodRatio /= 1 - FlatProbability + FlatProbability * Math.Exp(hazard) * (ofLongTimes + ofShortTimes) / 2;
        return time;
    }

    private static double SampleFlat(Clock clock, ref RandomStream random)
    {
        var uniform = MaxHazard * random.Uniform();
        return TimeAtHazard(clock, random.Uniform() < 0.5 ? uniform : Math.Exp(-uniform));
    }
}
