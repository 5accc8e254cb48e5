using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Transient;

/// <summary>
/// Estimates the frequency at a time t of a transition whose hazard rate is unbounded just after its state is entered.
/// The usual estimator, the hazard rate at the current age, may then have infinite variance.
/// </summary>
/// <remarks>
/// <para>
/// A transition occurs at t if any one random sojourn before it ends at the right time. So the hazard rate of any of
/// these sojourns gives the density. This estimator uses the last <i>long</i> sojourn, whose hazard rate is moderate.
/// A sojourn is long if it lasts longer than a typical sojourn, or longer than all earlier random sojourns together.
/// The first random sojourn is therefore always long.
/// </para>
/// <para>
/// The short and fixed sojourns that follow the long one are its <i>continuation</i>. They are sampled separately from
/// the path, and the path is read at t minus their length. Each history counts exactly once, so there is no bias.
/// </para>
/// </remarks>
/// <param name="process">The process of the component.</param>
/// <param name="table">The table that contains the process.</param>
/// <param name="horizon">The last time at which a frequency is needed.</param>
internal sealed class SingularHazardEstimator(SimulatedProcess process, ProcessTable table, double horizon)
{
    // This is a rough estimate of the cost of sampling one sojourn of a continuation, and of reading it later.
    private const int StepsPerSojourn = 10;

    private readonly double typicalSojourn = Math.Max(
        1 / process.EventRate,
        SingularTransitions(process, table).Max(transition => transition.PartialMean / transition.Probability));

    // These are the states that can follow a random sojourn.
    private readonly int[] startStates =
        [.. table.TransitionsOf(process).Where(x => !x.Clock.IsFixed).Select(x => x.To).Distinct()];

    private readonly HashSet<int> singularStates =
        [.. table.TransitionsOf(process).Where(x => x.Clock.HasSingularHazard).Select(x => x.From)];

    private readonly List<Continuation> continuations = [];

    /// <summary>Whether a singular clock can start after time 0. If not, its age is known.</summary>
    public static bool IsNeeded(SimulatedProcess process, ProcessTable table) => SingularTransitions(process, table)
        .Select(transition => transition.From)
        .Intersect(process.Type.StatePairs.Select(pair => pair.To))
        .Any();

    /// <summary>Samples the continuations of a new replication. Each ends before a sojourn that must be long.</summary>
    /// <returns>The approximate cost in steps.</returns>
    public long SampleContinuations(ref RandomStream random)
    {
        continuations.Clear();
        var sojournCount = 0L;
        foreach (var start in startStates)
        {
            var continuation = new Continuation(start, start, 0, 0, 0);
            while (continuation.Length <= horizon)
            {
                if (singularStates.Contains(continuation.To))
                {
                    continuations.Add(continuation);
                }

                var sojourn = table.SampleSojourn(process.FirstState + continuation.To, ref random, out var index);
                var isFixed = table.Transitions[index].Clock.IsFixed;
                if (!isFixed && sojourn >= typicalSojourn)
                {
                    break;
                }

                continuation = ++sojournCount < SamplePath.MaxSojourns
                    ? continuation.Append(sojourn, isFixed, table.Transitions[index].To)
                    : throw SamplePath.TooManyTransitions(SamplePath.MaxSojourns);
            }
        }

        return StepsPerSojourn * (startStates.Length + sojournCount);
    }

    /// <summary>Returns one replication's estimate of the frequency of a transition with a singular hazard.</summary>
    public double EstimateFrequency(int transitionIndex, double time, SamplePath path, ref RandomStream random)
    {
        ref readonly var transition = ref table.Transitions[transitionIndex];
        var outgoing = table.OutgoingOf(process, transition.From);
        var (state, age, randomTimeBefore) = path.SojournAt(time);
        var afterLongSojourn = state == transition.From && IsLong(age, randomTimeBefore)
            ? table.HazardRate(outgoing, transitionIndex, age)
            : 0;
        if (time == 0)
        {
            return afterLongSojourn;
        }

        // The last sojourn is sampled on the condition that it is short, and is weighted by the probability of that.
        // So even a rare transition contributes in every replication.
        var limit = Math.Min(typicalSojourn, time);
        var lastSojourn = transition.Clock.Distribution.SampleBelow(limit, ref random);
        var probabilityOfShort = ElementaryFunctions.OneMinusExpOfMinus(transition.Clock.CumulativeHazard(limit));
        var startRate = 0.0;
        foreach (var continuation in continuations)
        {
            if (continuation.To == transition.From)
            {
                startRate += StartRateOf(continuation.Append(lastSojourn, isFixed: false, transition.To), time, path);
            }
        }

        return afterLongSojourn
            + startRate * probabilityOfShort * table.ProbabilityGivenExpiry(outgoing, transitionIndex, lastSojourn);
    }

    private static IEnumerable<SimulatedTransition> SingularTransitions(SimulatedProcess process, ProcessTable table) =>
        table.TransitionsOf(process).Where(each => each.Clock.HasSingularHazard && each.Probability > 0);

    private bool IsLong(double age, double randomTimeBefore) => age >= Math.Min(typicalSojourn, randomTimeBefore);

    /// <summary>Returns the rate at which a long sojourn starts the continuation so that it ends at the time.</summary>
    private double StartRateOf(Continuation continuation, double endTime, SamplePath path)
    {
        var (state, age, randomTimeBefore) = path.SojournAt(endTime - continuation.Length);
        var rate = 0.0;
        if (continuation.Length <= endTime
            && IsLong(age, randomTimeBefore)
            && continuation.MinRandomTimeBefore < randomTimeBefore + age)
        {
            var outgoing = table.OutgoingOf(process, state);
            for (var index = outgoing.First; index < outgoing.First + outgoing.Count; index++)
            {
                rate += table.Transitions[index].To == continuation.From ? table.HazardRate(outgoing, index, age) : 0;
            }
        }

        return rate;
    }

    /// <summary>Consecutive sojourns, each of which is either fixed or shorter than a typical sojourn.</summary>
    /// <param name="From">The state of the first sojourn.</param>
    /// <param name="To">The state that follows the last sojourn.</param>
    /// <param name="Length">The total length of the sojourns.</param>
    /// <param name="RandomTime">The total length of the random sojourns.</param>
    /// <param name="MinRandomTimeBefore">No sojourn is long if the earlier random time is greater than this.</param>
    private readonly record struct Continuation(
        int From, int To, double Length, double RandomTime, double MinRandomTimeBefore)
    {
        public Continuation Append(double sojourn, bool isFixed, int to) => new(
            From,
            to,
            Length + sojourn,
            isFixed ? RandomTime : RandomTime + sojourn,
            isFixed ? MinRandomTimeBefore : Math.Max(MinRandomTimeBefore, sojourn - RandomTime));
    }
}
