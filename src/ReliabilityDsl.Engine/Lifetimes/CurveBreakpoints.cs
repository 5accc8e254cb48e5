using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// Finds the times at which the state probabilities of some components have jumps, kinks or narrow peaks, so that an
/// integral over time can be split there.
/// </summary>
internal sealed class CurveBreakpoints
{
    // The constants here were chosen by experience.

    // A cyclic process has infinitely many kinks, so only the earliest are listed. Peaks are listed for fewer still.
    private const int MaxKinks = 500, MaxPeaks = 100;

    // Up to a given horizon, all kinks are needed.
    private const int MaxKinksToHorizon = 100_000;

    // Each convolution with a density makes a kink smoother. After this many, it hardly affects the quadrature.
    private const int MaxConvolutions = 3;

    // The first horizon is a multiple of a longest time or a mean time. The factors are not integers, so that the
    // horizon does not coincide with the end of a fixed time.
    private const double AcyclicHorizonFactor = 1.001, CyclicHorizonFactor = 16.01;

    // The tail probabilities at which a sojourn and a peak are taken to have ended.
    private const double SojournTail = 1e-40, PeakTail = 1e-12;

    private readonly NumericDistribution[] distributions;
    private readonly SortedSet<Rational> kinks = [];
    private readonly HashSet<double> peakTimes = [];
    private readonly bool changesValueAtFixedTime;
    private readonly Rational? lastTime;
    private bool hasAllKinks = true;

    /// <param name="types">The types of the components.</param>
    /// <param name="lastTime">The time up to which all kinks are wanted, if there is one.</param>
    public CurveBreakpoints(ComponentType[] types, Rational? lastTime = null)
    {
        this.lastTime = lastTime;
        distributions = [.. types.SelectMany(type => type.Transitions).Select(transition => transition.Time.Numeric)];
        changesValueAtFixedTime = types.Any(type => type.Transitions.Any(transition =>
            transition.Time.IsFixed && type.Rank[transition.From] != type.Rank[transition.To]));
        CyclicTypes = Array.FindAll(types, type => !EmbeddedDtmc.ForComponentType(type).IsAcyclic);
        var dtmcs = types.Select(EmbeddedDtmc.ForComponentType);
        InitialHorizon = CyclicTypes.Length == 0
            ? AcyclicHorizonFactor * dtmcs.Max(dtmc => dtmc.Sojourns.Sum(LongestDuration))
            : CyclicHorizonFactor * dtmcs.Min(TimeScale);
        Array.ForEach(types, AddKinks);
    }

    /// <summary>The types that can enter a state twice.</summary>
    public ComponentType[] CyclicTypes { get; }

    /// <summary>A time by which all components are almost surely absorbed. With cyclic types it is a guess.</summary>
    public double InitialHorizon { get; }

    /// <summary>Returns ascending times from just above 0 to a horizon, between which the curves are smooth.</summary>
    public double[] ListUpTo(double horizon) => QuadratureBreakpoints.Between(
        QuadratureBreakpoints.LowerLimit(distributions),
        horizon,
        distributions,
        kinks.Select(kink => kink.ToDouble()).Concat(peakTimes));

    /// <summary>Returns 0 and all later kinks up to the last time, in ascending order.</summary>
    public Rational[] ListKinks() => hasAllKinks
        ? [.. kinks]
        : throw new LimitException($"the curve of a component exceeds the limit of {MaxKinksToHorizon} kinks");

    /// <summary>Returns ascending times that include every time at which a change of value has a point mass.</summary>
    public Rational[] ListPointMassTimes()
    {
        if (!changesValueAtFixedTime)
        {
            return [];
        }

        return hasAllKinks
            ? [.. kinks]
            : throw new LimitException($"a component exceeds the limit of {MaxKinks} exact transition times");
    }

    private static double TimeScale(EmbeddedDtmc dtmc) =>
        Math.Max(dtmc.MeanTimeToAbsorption, dtmc.Sojourns.Max(sojourn => sojourn.Mean));

    private static double LongestDuration(Sojourn sojourn)
    {
        var ends = sojourn.Transitions.Select(transition => transition.Time.Numeric.UpperQuantile(SojournTail));
        return sojourn.HasCompetingTransitions ? ends.Min() : ends.DefaultIfEmpty(0).Max();
    }

    // The kinks of a sum of times are the sums of their breakpoints. An unbounded time has its breakpoint at 0.
    private void AddKinks(ComponentType type)
    {
        var outgoing = type.Transitions.ToLookup(transition => transition.From);
        var visited = new HashSet<(int State, Rational Time, int Convolutions)>();
        var initialStates = type.InitialProbabilities().Index().Where(initial => initial.Item > 0);
        var entries = new PriorityQueue<(int State, int Convolutions), Rational>(
            initialStates.Select(initial => ((initial.Index, 0), Rational.Zero)));
        while (entries.TryDequeue(out var entry, out var entryTime) && !(entryTime > lastTime))
        {
            if (visited.Count > (lastTime is null ? MaxKinks : MaxKinksToHorizon) + type.States.Length)
            {
                hasAllKinks = false;
                return;
            }

            kinks.Add(entryTime);
            if (entry.Convolutions >= MaxConvolutions || !visited.Add((entry.State, entryTime, entry.Convolutions)))
            {
                continue;
            }

            foreach (var (_, to, time, _) in outgoing[entry.State])
            {
                foreach (var age in time.Breakpoints.DefaultIfEmpty(0))
                {
                    entries.Enqueue((to, entry.Convolutions + (time.IsFixed ? 0 : 1)), entryTime + age);
                }

                if (visited.Count < MaxPeaks)
                {
                    AddPeak(entryTime.ToDouble(), time);
                }
            }
        }
    }

    // A short time that begins at a late kink causes a narrow peak just after that kink.
    private void AddPeak(double start, Distribution time)
    {
        const double MinStartToWidthRatio = 4;
        var width = time.Numeric.UpperQuantile(PeakTail);
        if (width < start / MinStartToWidthRatio)
        {
            peakTimes.UnionWith([start + time.Mean, start + width]);
        }
    }
}
