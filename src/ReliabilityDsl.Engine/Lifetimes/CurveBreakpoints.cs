using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Where the curves of some components, from the start on, have their jumps, kinks and steep parts.</summary>
internal sealed class CurveBreakpoints
{
    // Of a process that goes round, only the earliest kinks are listed.
    private const int MostKinks = 500;

    // Each time with a density smooths a kink, and after this many the quadrature hardly notices it.
    private const int MostBlurs = 3;

    private readonly NumericDistribution[] laws;
    private readonly SortedSet<Rational> kinks = [];
    private readonly HashSet<double> slopes = [];
    private readonly bool fallsOnTime;
    private bool isComplete = true;

    public CurveBreakpoints(ComponentType[] kinds)
    {
        laws = [.. kinds.SelectMany(kind => kind.Transitions).Select(transition => transition.Time.Numeric)];
        fallsOnTime = kinds.Any(kind =>
            kind.Transitions.Any(way => way.Time.Family == DistributionFamily.Fixed && kind.Rank[way.From] != kind.Rank[way.To]));
        Cyclic = Array.FindAll(kinds, kind => !EmbeddedDtmc.ForComponentType(kind).IsAcyclic);
        Horizon = Cyclic.Length == 0
            ? 1.001 * kinds.Max(kind => EmbeddedDtmc.ForComponentType(kind).Sojourns.Sum(Longest))
            : 16.01 * kinds.Select(EmbeddedDtmc.ForComponentType).Min(chain => Math.Max(chain.MeanTimeToAbsorption, chain.Sojourns.Max(stay => stay.Mean)));
        Array.ForEach(kinds, Follow);
    }

    /// <summary>Those that can enter a state twice.</summary>
    public ComponentType[] Cyclic { get; }

    /// <summary>A time by which the components have all but surely stopped; with cyclic ones it is only a first guess.</summary>
    public double Horizon { get; }

    /// <summary>Rising times from just above 0 to the horizon, between which the curves are smooth.</summary>
    public double[] Marks(double horizon) =>
        QuadratureBreakpoints.Between(QuadratureBreakpoints.Outset(laws), horizon, laws, kinks.Select(kink => kink.ToDouble()).Concat(slopes));

    /// <summary>Rising times that include all at which a change of value has a chance of its own.</summary>
    public Rational[] FixedTimes() => !fallsOnTime ? []
        : isComplete ? [.. kinks]
        : throw new LimitException($"a component passes the limit of {MostKinks} exact times at which it may jump");

    private static double Longest(Sojourn stay) =>
        stay.Transitions.Select(exit => exit.Time.Numeric.UpperQuantile(1e-40)).ToArray() is [_, ..] ends ? stay.HasCompetingTransitions ? ends.Min() : ends.Max() : 0;

    // The kinks of a sum of times are the sums of their kinks, with 0 as one where a time can be that short.
    private void Follow(ComponentType kind)
    {
        var (exits, seen) = (kind.Transitions.ToLookup(transition => transition.From), new HashSet<(int, Rational, int)>());
        var open = new PriorityQueue<(int State, int Blurs), Rational>(
            kind.InitialProbabilities().Index().Where(start => start.Item > 0).Select(start => ((start.Index, 0), Rational.Zero)));
        while (open.TryDequeue(out var path, out var entry))
        {
            if (seen.Count > MostKinks + kind.States.Length)
            {
                isComplete = false;
                return;
            }

            kinks.Add(entry);
            foreach (var (_, to, time, _) in path.Blurs < MostBlurs && seen.Add((path.State, entry, path.Blurs)) ? exits[path.State] : [])
            {
                var blurs = path.Blurs + (time.Family == DistributionFamily.Fixed ? 0 : 1);
                Array.ForEach([.. time.Breakpoints.DefaultIfEmpty(0)], age => open.Enqueue((to, blurs), entry + age));

                // A short time that begins at a late kink is a narrow peak beside it.
                if (time.Numeric.UpperQuantile(1e-12) < entry.ToDouble() / 4 && seen.Count < 100)
                {
                    slopes.UnionWith([entry.ToDouble() + time.Mean, entry.ToDouble() + time.Numeric.UpperQuantile(1e-12)]);
                }
            }
        }
    }
}
