using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>
/// Bounds what time averages may lack because a state or transition is expected only a few times in all replications.
/// </summary>
/// <remarks>
/// The variation between groups does not show this. For example, frequent short outages may be estimated well, while a
/// long outage that was never observed is half of the unavailability.
/// </remarks>
internal sealed class UnobservedEventBound
{
    private readonly double replicationLength, totalTime;

    // By component: the bounds for its rare states and its rare transitions, and the rate of all its transitions.
    private readonly double[] timeFractions, frequencies, eventRates;

    // The two used components with the largest bounds on the fraction of time.
    private readonly int[] largestTwo;

    /// <param name="graph">The structure function.</param>
    /// <param name="table">The processes of the components.</param>
    /// <param name="replicationLength">The time that one replication observes.</param>
    /// <param name="totalTime">The time that all replications observe together.</param>
    public UnobservedEventBound(CompiledGateGraph graph, ProcessTable table, double replicationLength, double totalTime)
    {
        this.replicationLength = replicationLength;
        this.totalTime = totalTime;
        var isIncreasing = graph.Structure.Root.Monotonicity == Monotonicity.Increasing;
        var byProcess = table.Processes.Distinct().ToDictionary(
            process => process,
            process => (Fraction: BoundTimeFraction(process), Frequency: BoundFrequency(process, table, isIncreasing)));
        timeFractions = Array.ConvertAll(table.Processes, process => byProcess[process].Fraction);
        frequencies = Array.ConvertAll(table.Processes, process => byProcess[process].Frequency);
        eventRates = Array.ConvertAll(table.Processes, process => process.EventRate);

        int[] used = [.. Enumerable.Range(0, table.ComponentCount).Where(graph.Uses)];
        largestTwo = [.. used.OrderByDescending(TimeFractionOf).Take(2)];
        TimeFraction = largestTwo.Select(TimeFractionOf).FirstOrDefault();
        Frequency = used.Select(FrequencyOf).DefaultIfEmpty().Max();
    }

    /// <summary>The fraction of time that the system may spend in states that were not observed.</summary>
    public double TimeFraction { get; }

    /// <summary>The frequency of the system failures that may not have been observed.</summary>
    public double Frequency { get; }

    public double TimeFractionOf(int component) => timeFractions[component];

    /// <summary>
    /// Returns the bound for the component's rare transitions, and for its transitions while another component is in a
    /// rare state.
    /// </summary>
    public double FrequencyOf(int component)
    {
        var fractionOfOthers = largestTwo.Where(other => other != component).Select(TimeFractionOf).FirstOrDefault();
        return frequencies[component] + eventRates[component] * fractionOfOthers;
    }

    // This is the standard deviation for a Poisson count, but at most the whole amount.
    private static double PoissonError(double amount, double expectedCount) =>
        expectedCount < Jackknife.MinObservations ? amount / Math.Sqrt(Math.Max(expectedCount, 1)) : 0;

    // A state that holds most of the time is never rare, however long its sojourns are.
    private double ExpectedSojourns(SimulatedProcess process, int state) => process.TimeFractions[state] > 0.5
        ? double.PositiveInfinity
        : process.TimeFractions[state] * totalTime / Math.Min(process.CoveringSojournTimes[state], replicationLength);

    private double BoundTimeFraction(SimulatedProcess process) => process.TimeFractions
        .Select((fraction, state) => PoissonError(fraction, ExpectedSojourns(process, state)))
        .Max();

    private double BoundFrequency(SimulatedProcess process, ProcessTable table, bool isIncreasing)
    {
        var ranks = process.Type.Rank;
        bool MayFailSystem(SimulatedTransition transition) => isIncreasing
            ? ranks[transition.To] < ranks[transition.From]
            : ranks[transition.To] != ranks[transition.From];

        // The frequency of an exponential transition is as precise as its time at risk. Others must be counted.
        double ErrorOf(SimulatedTransition transition)
        {
            var frequency = process.EntryFrequencies[transition.From] * transition.Probability;
            var count = transition.ConstantRate > 0
                ? ExpectedSojourns(process, transition.From)
                : frequency * totalTime;
            return PoissonError(frequency, count);
        }

        return table.TransitionsOf(process).Where(MayFailSystem).Select(ErrorOf).DefaultIfEmpty().Max();
    }
}
