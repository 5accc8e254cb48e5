using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Periods;
using static ReliabilityDsl.Engine.Numerics.Approximation;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>
/// Gives the basic quantities of a scheduled system: at times, as averages over periods, or as the average over the
/// common period in the steady state.
/// </summary>
/// <remarks>
/// Time is cut into pieces at the instants that change a group or a component. The steps of calendars that only φ reads
/// do not cut it, since the distributions are smooth across them. <see cref="StepWeights"/> accounts for those.
/// </remarks>
internal sealed class ScheduledAverages(ScheduledSystem system, PeriodAnalysis.QuantityList list)
{
    private const int MaxPieces = 500_000, MaxCachedModes = 1000;

    private readonly Schedule schedule = system.Schedule;
    private readonly bool countsInstants = list.Indices.Keys.Any(InstantFailures.Concerns);
    private readonly Dictionary<int, ModeMixture[]> mixtures = [];

    private GroupTimeline[] Timelines => field ??= [.. system.Timelines.OfType<GroupTimeline>().Distinct()];

    /// <summary>Returns the values by time index and quantity.</summary>
    public Approximation[][] Compute() => system.Query.When.Match(
        steadyState: () => [AverageSteadyState()],
        timePoints: times =>
        [
            .. system.PointsAt(times.Select(time => new TimePoint(time)))
                .Select((point, index) => Evaluate(point, MixtureOf(schedule.ModeAt(times[index])), [])),
        ],
        periods: Average);

    private Approximation[] AverageSteadyState()
    {
        // Such a component keeps in step with the calendars, so its own steady state does not hold at each phase.
        var locked = system.Query.FindUsedComponents(type => type.Interactions is null && type.IsRepairable
            && Array.TrueForAll(type.Transitions, transition => transition.Time.IsFixed));
        if (locked.Length > 0 && schedule.Period is not null)
        {
            throw new LimitException($"'{locked[0].Name}' has only fixed times, and keeps in step with the calendars");
        }

        var period = Timelines.Select(each => each.SteadyPeriod).Aggregate(schedule.Period, Schedule.CommonPeriod);
        var start = schedule.RepeatsFrom;
        var point = system.PointsAt([new TimePoint(start)]).Single();
        if (period is not { } length)
        {
            return Evaluate(point, MixtureOf(schedule.ModeAt(start)), []);
        }

        if (Array.Exists(Timelines, timeline => timeline.SteadyPeriod is not null))
        {
            return Average([new Period(start, start + length)])[0];
        }

        var (modes, kinds) = new StepWeights(schedule, new Period(start, start + length), includesEnd: true).Average();
        return Evaluate(point, system.Mix(modes), kinds);
    }

    private Approximation[][] Average(Period[] periods)
    {
        var partition = new PeriodPartition(periods);
        var cuts = ListCuts(partition);
        var shortestTime = Timelines.Select(timeline => timeline.ShortestTime).DefaultIfEmpty(double.PositiveInfinity);
        var mesh =
            new PeriodMesh(partition, [0, .. cuts.Where(cut => cut.Sign > 0)], system.DynamicTypes, shortestTime.Min());
        var integrals = Integrate(mesh, cuts, partition.IntervalCount);
        var instants = countsInstants ? Array.FindAll(cuts, partition.Covers) : [];
        var needsCauses = list.Indices.Keys.Any(key => key is { IsFailureFrequency: true, Arguments: (int, int) });
        foreach (var (time, point) in instants.Zip(system.PointsAt(instants.Select(time => new TimePoint(time)))))
        {
            var failures = ReadInstants(point, each => each.AddInstant(time, needsCauses));
            AddTo(integrals[partition.IntervalOf(time)], failures);
        }

        return PeriodIntegrator.ToAverages(partition, integrals);
    }

    // The ends of all pieces, in ascending order.
    private Rational[] ListCuts(PeriodPartition partition)
    {
        var ends = partition.Boundaries;
        HashSet<Rational> cuts = [.. ends];
        if (system.DynamicTypes.Length > 0)
        {
            cuts.UnionWith(new CurveBreakpoints([.. system.DynamicTypes.Distinct()], ends[^1]).ListKinks());
        }

        foreach (var own in Timelines.Select(timeline => timeline.Chain.Schedule))
        {
            foreach (var interval in Enumerable.Range(0, partition.IntervalCount).Where(i => partition.IsInPeriod[i]))
            {
                cuts.UnionWith(own.Between(ends[interval], ends[interval + 1]).Select(own.TimeOf));
                if (cuts.Count > MaxPieces)
                {
                    var span = system.Query.When.IsSteadyState
                        ? "their common period, which is out of reach"
                        : "these periods";
                    throw new LimitException($"the calendars and events have more than {MaxPieces} instants in {span}");
                }
            }
        }

        return [.. cuts.Order()];
    }

    // A piece with steps is first integrated with its modes mixed evenly. That gives the panels and their errors.
    private Approximation[][] Integrate(PeriodMesh mesh, Rational[] cuts, int intervalCount)
    {
        var steps = mesh.Starts.ConvertAll(start =>
            new StepWeights(
                schedule, new Period(start, cuts[Array.BinarySearch(cuts, start) + 1]), includesEnd: false));
        void Integrand((int Piece, double Offset)[] points, Action<Approximation[]> receive)
        {
            (int Piece, ModeMixture[] Modes, Dictionary<int, double> Kinds) even = (-1, [], []);
            var times = points.Select(point => new TimePoint(mesh.Starts[point.Piece], point.Offset));
            foreach (var ((piece, _), point) in points.Zip(system.PointsAt(times)))
            {
                if (even.Piece != piece)
                {
                    var (modes, kinds) = steps[piece].Average();
                    even = (piece, steps[piece].HasSteps ? system.Mix(modes) : MixtureOf(modes.Keys.First()), kinds);
                    system.Budget.Progress?.Invoke("integrating over time", (double)piece / steps.Count);
                }

                receive(Evaluate(point, even.Modes, even.Kinds));
            }
        }

        var panels = mesh.Panels.ConvertAll(x => steps[x.Piece].HasSteps ? x with { Sum = intervalCount + x.Sum } : x);
        var quadrature = new PiecewiseQuadrature(list.Indices.Count, PeriodIntegrator.Tolerance, system.Budget);
        var sums = quadrature.Integrate(panels, 2 * intervalCount, Integrand);
        for (var interval = 0; interval < intervalCount; interval++)
        {
            AddTo(sums[interval], Array.ConvertAll(sums[intervalCount + interval], sum => sum with { Value = 0 }));
        }

        QuadraturePanel[] withSteps =
            [.. quadrature.FinalPanels.Where(x => x.Sum >= intervalCount).OrderBy(x => (x.Piece, x.From))];
        var nodes = withSteps.SelectMany(panel => Enumerable.Range(0, Legendre.Order)
            .Select(node => new TimePoint(mesh.Starts[panel.Piece], panel.Node(node).Offset)));
        var weights = withSteps.SelectMany(panel => steps[panel.Piece].AtNodes(panel).Select(own => (panel.Sum, own)));
        foreach (var ((sum, (modes, kinds)), point) in weights.Zip(system.PointsAt(nodes)))
        {
            // A mixture needs positive weights, but those of an interpolation have both signs.
            var gains = Evaluate(point, system.Mix(modes.Where(mode => mode.Value > 0)), kinds);
            var negative = modes.Where(mode => mode.Value < 0).Select(x => KeyValuePair.Create(x.Key, -x.Value));
            AddTo(gains, Evaluate(point, system.Mix(negative), []), -1);
            AddTo(sums[sum - intervalCount], Array.ConvertAll(gains, gain => gain with { Error = 0 }));
        }

        return sums[..intervalCount];
    }

    private ModeMixture[] MixtureOf(int mode)
    {
        if (mixtures.Count > MaxCachedModes)
        {
            mixtures.Clear();
        }

        return CollectionsMarshal.GetValueRefOrAddDefault(mixtures, mode, out _) ??= system.Mix([new(mode, 1)]);
    }

    // The weighted sum of the quantities in some modes, and of the failures at some kinds of steps.
    private Approximation[] Evaluate(SystemPoint point, ModeMixture[] modes, Dictionary<int, double> kinds)
    {
        var needsSteps =
            kinds.Count > 0 && system.Query.RequiredQuantities.HasFlag(RequiredQuantities.FailureFrequencies);
        var sums =
            needsSteps ? ReadInstants(point, each => each.AddSteps(kinds)) : new Approximation[list.Indices.Count];
        foreach (var mode in modes)
        {
            AddTo(sums, system.Evaluate(
                point, mode, (fine, coarse) => list.ReadAll(fine, coarse, _ => true)), mode.Weight);
        }

        return sums;
    }

    private Approximation[] ReadInstants(SystemPoint point, Func<InstantFailures, InstantFailures> add)
    {
        var fine = add(new InstantFailures(system, point));
        var coarse = point.Coarse is { } other ? add(new InstantFailures(system, other)) : fine;
        var relativeError = point.Groups.Sum(group => group?.Output.RelativeError ?? 0);
        var values = new Approximation[list.Indices.Count];
        foreach (var (key, index) in list.Indices)
        {
            var value = fine.Read(key);
            values[index] = new(value, Math.Abs(coarse.Read(key) - value) + relativeError * Math.Abs(value));
        }

        return values;
    }
}
