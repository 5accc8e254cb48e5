using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>
/// What time averages may lack because a state or a jump is due only a few times in all the runs together. The spread between groups
/// does not show that: beside frequent short outages that are seen well, one long outage that never came may be half of Q.
/// </summary>
internal sealed class UnobservedEventBound
{
    private readonly double[] shares, frequencies, rates;

    // The used components with the largest and the next largest share.
    private readonly int[] leaders;

    /// <param name="layout">Tells how φ uses the components.</param>
    /// <param name="chains">The components.</param>
    /// <param name="length">The time that one run records.</param>
    /// <param name="total">That of all runs.</param>
    public UnobservedEventBound(TimePointTotalsLayout layout, ProcessTable chains, double length, double total)
    {
        var onlyFalls = layout.Compiled.Structure.Root.Monotonicity == Monotonicity.Increasing;
        var byChain = chains.Processes.Distinct().ToDictionary(chain => chain, chain => Of(chain, chains, length, total, onlyFalls));
        shares = Array.ConvertAll(chains.Processes, chain => byChain[chain].Share);
        frequencies = Array.ConvertAll(chains.Processes, chain => byChain[chain].Frequency);
        rates = Array.ConvertAll(chains.Processes, chain => chain.EventRate);
        int[] used = [.. Enumerable.Range(0, shares.Length).Where(layout.Compiled.Uses)];
        leaders = [.. used.OrderByDescending(component => shares[component]).Take(2)];
        Share = ShareBeside(-1);
        Frequency = used.Select(FrequencyOf).DefaultIfEmpty().Max();
    }

    /// <summary>The share of time in which the system may be in a state that was missed.</summary>
    public double Share { get; }

    /// <summary>The frequency of the failures that may have been missed.</summary>
    public double Frequency { get; }

    public double ShareOf(int component) => shares[component];

    /// <summary>Of its rare jumps, and of its others while another component is in a rare state.</summary>
    public double FrequencyOf(int component) => frequencies[component] + rates[component] * ShareBeside(component);

    private static (double Share, double Frequency) Of(SimulatedProcess chain, ProcessTable chains, double length, double total, bool onlyFalls)
    {
        double Sightings(int state) => chain.Shares[state] > 0.5
            ? double.PositiveInfinity
            : chain.Shares[state] * total / Math.Min(chain.Stays[state], length);

        // The frequency of an exponential clock is known as well as the time at risk is; any other jump must be counted.
        double Missed(SimulatedTransition exit) => chain.Visits[exit.From] * exit.Chance is var frequency && exit.Rate > 0
            ? Doubt(frequency, Sightings(exit.From))
            : Doubt(frequency, frequency * total);

        var ranks = chain.Kind.Rank;
        var failing = chains.ExitsOf(chain)
            .Where(exit => onlyFalls ? ranks[exit.To] < ranks[exit.From] : ranks[exit.To] != ranks[exit.From]);
        return (chain.Shares.Select((share, state) => Doubt(share, Sightings(state))).Max(), failing.Select(Missed).DefaultIfEmpty().Max());
    }

    // Poisson's standard deviation, but no more than all of it.
    private static double Doubt(double amount, double sightings) =>
        sightings < Jackknife.EnoughSightings ? amount / Math.Sqrt(Math.Max(sightings, 1)) : 0;

    private double ShareBeside(int component) => leaders.Where(other => other != component).Select(ShareOf).FirstOrDefault();
}
