using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>
/// Estimates how long the components need to reach their steady state. Only after that time is the hazard rate of the
/// system constant, so that a censored lifetime can be completed by an exponential tail.
/// </summary>
internal static class SettlingTime
{
    // A recurrent state must have been visited about this often.
    private const double MinVisits = 10;

    // A transient state may be occupied for longer only with this probability.
    private const double NegligibleProbability = 1e-9;

    /// <summary>Returns the number of events until then. It is infinite if the time is not known.</summary>
    public static double CountEvents(ProcessTable table)
    {
        var time = table.Processes.Distinct().Select(process => TimeOf(process, table)).DefaultIfEmpty().Max();
        return double.IsFinite(time) ? time * table.EventRate : time;
    }

    /// <summary>Whether all paths of each component end in the same closed class, and so share a hazard rate.</summary>
    public static bool IsErgodic(ProcessTable table) =>
        Array.TrueForAll(table.Processes, process => double.IsFinite(process.CorrelationTime));

    private static double TimeOf(SimulatedProcess process, ProcessTable table)
    {
        double transientTime = 0, cycleTime = 0;
        foreach (var transition in table.TransitionsOf(process).Where(each => !each.IsPlaceholder))
        {
            var distribution = transition.Clock.Distribution;
            if (process.EntryFrequencies[transition.From] is > 0 and var frequency)
            {
                var coveringTime = process.CoveringSojournTimes[transition.From];
                cycleTime = Math.Max(cycleTime, Math.Max(1 / frequency, coveringTime));
                continue;
            }

            // A transition back to an earlier transient state can be taken any number of times.
            var mayRepeat = transition.To <= transition.From && process.EntryFrequencies[transition.To] == 0;
            transientTime += mayRepeat ? double.PositiveInfinity : distribution.UpperQuantile(NegligibleProbability);
        }

        return transientTime + MinVisits * cycleTime;
    }
}
