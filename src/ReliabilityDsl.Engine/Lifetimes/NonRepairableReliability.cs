using MathNet.Numerics;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;
using ReliabilityDsl.Engine.Stochastic.Renewal;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// The lifetimes of a system that never comes back to a level that it has left. Its reliability is then its availability h(t), its mean
/// life is ∫ h dt, and a component causes the failure with chance ∫ w(t) dt, where w is the frequency of failures due to it.
/// </summary>
internal sealed class NonRepairableReliability
{
    private const double Tolerance = 1e-9, MostError = 1e-4;

    private readonly SystemMdd diagram;
    private readonly ResolvedQuery scope;
    private readonly ComponentType[] kinds;
    private readonly ResourceBudget budget;
    private readonly int[] moving;

    // A process that goes round costs too much to solve anew for each round of the quadrature.
    private readonly Dictionary<ComponentType, RenewalSolution> solved = [];

    // The largest relative error of the components' curves that has been met.
    private double curveError;

    /// <param name="diagram">φ.</param>
    /// <param name="scope">Gives the levels and times.</param>
    /// <param name="kinds">Stand in for the system's components, and have their states.</param>
    /// <param name="budget">For time and memory.</param>
    public NonRepairableReliability(SystemMdd diagram, ResolvedQuery scope, ComponentType[] kinds, ResourceBudget budget)
    {
        (this.diagram, this.budget) = (diagram, budget);
        this.scope = new ResolvedQuery(scope.System, scope.Requested with { Measures = [Measure.FailureFrequency] }, scope.SystemValues);
        this.kinds = [.. kinds.Select((kind, component) =>
            diagram.IsInput[component] || kind.Transitions.Length == 0 ? kind : StoppedProcesses.Outside(kind, _ => false))];
        moving = [.. Enumerable.Range(0, kinds.Length).Where(component => this.kinds[component].Transitions.Length > 0)];
    }

    /// <summary>One for each level.</summary>
    public SystemLifetime[] Solve(LifetimeOutputs parts)
    {
        var times = scope.When.ToTimeList();
        var lives = Array.ConvertAll(scope.Levels, _ => new SystemLifetime(times.Length, kinds.Length));
        if (parts.HasFlag(LifetimeOutputs.Reliability))
        {
            var moments = StateProbabilitySolver.Compute(kinds, TimeSpecification.AtTimes(times), RequiredQuantities.None, budget);
            var values = Read(moments, Availabilities);
            var others = StateProbabilitySolver.CoarseSolutions(moments) is { } rough ? Read(rough, Availabilities) : null;
            foreach (var (level, life) in lives.Index())
            {
                values.Select((h, i) => Approximation.FromCoarseValue(h[level], others?[i][level])).ToArray().CopyTo(life.Reliability, 0);
            }
        }

        if ((parts & ~LifetimeOutputs.Reliability) != 0)
        {
            Integrate(lives, parts);
        }

        return lives;
    }

    // S (−ln S) for a life that has survived with chance S; one that had ended before the start is not repaired.
    private static double Repairable(ComponentType kind, StateProbabilities now)
    {
        var (start, up) = (kind.InitialProbabilities(), now.Probability[kind.BestState]);
        var ended = (now.Probability[kind.WorstState] - start[kind.WorstState]) / start[kind.BestState];
        return up == 0 ? 0 : -up * (ended < 0.5 ? SpecialFunctions.Log1p(-ended) : Math.Log(up / start[kind.BestState]));
    }

    private void Integrate(SystemLifetime[] lives, LifetimeOutputs parts)
    {
        var ends = Read([At([0])[0], StateProbabilitySolver.Compute(kinds, TimeSpecification.SteadyState, RequiredQuantities.None, budget)[0]], Availabilities);
        var (first, last) = (ends[0], ends[1]);
        foreach (var (level, life) in lives.Index())
        {
            life.Mean = new(last[level] > 0 ? double.PositiveInfinity : 0, 0);
        }

        var (hasCauses, hasGains) = (parts.HasFlag(LifetimeOutputs.Causes), parts.HasFlag(LifetimeOutputs.Gains));
        if (moving.Length == 0 || (!hasCauses && !hasGains && Array.TrueForAll(last, h => h > 0)))
        {
            return;
        }

        var timeline = new CurveBreakpoints([.. moving.Select(component => kinds[component]).Distinct()]);
        var marks = timeline.Marks(Horizon(timeline, last));
        foreach (var kind in timeline.Cyclic.Where(kind => !PhaseTypeCtmc.CanRepresent(kind)))
        {
            solved[kind] = new RenewalSolution(kind, [Rational.FromBits(marks[1]), Rational.FromBits(marks[^1])], recallsEntry: false, budget);
        }

        var width = 1 + (hasCauses ? moving.Length : 0) + (hasGains ? moving.Length : 0);
        var integrals = AdaptiveQuadrature.Integrate(marks, width * lives.Length, Tolerance, times =>
        [
            .. times.Chunk(Math.Max(200_000 / kinds.Length, 256)).SelectMany(some =>
                Read(At(Array.ConvertAll(some, Rational.FromBits)), (view, moment) => Integrands(view, moment, last, parts))),
        ]);
        var atoms = hasCauses ? AtomicCauses(timeline) : [];
        foreach (var (level, life) in lives.Index())
        {
            var own = integrals.Skip(level * width).Take(width)
                .Select(part => part with { Error = part.Error + curveError * part.Value }).ToArray();
            life.Mean += own[0] + new Approximation(last[level] > 0 ? 0 : marks[0] * first[level], 0);
            foreach (var (i, component) in moving.Index())
            {
                life.Causes[component] = hasCauses ? own[1 + i] + new Approximation(atoms.Sum(atom => atom[level][component]), 0) : default;
                life.Gains[component] = hasGains ? own[width - moving.Length + i] : default;
            }

            Check(life, hasCauses ? Math.Abs(life.Causes.Sum(cause => cause.Value) - first[level] + last[level]) : 0);
        }
    }

    // The causes must add up to the chance of a failure; whatever they miss may belong to any of them.
    private void Check(SystemLifetime life, double missing)
    {
        Array.ForEach(moving, component => life.Causes[component] += new Approximation(0, missing));
        if (!(missing <= MostError && life.Mean.Error <= MostError * life.Mean.Value))
        {
            throw new LimitException("the integrals over the system's life reached their limit of work before they settled");
        }
    }

    // A time beyond which there is no life to speak of left, or at a level that may hold for ever, no failure.
    private double Horizon(CurveBreakpoints timeline, double[] last)
    {
        var horizon = timeline.Horizon;
        bool Lasts(double h, int level) => last[level] == 0 ? h * horizon > 1e-12 * timeline.Horizon : h - last[level] > 1e-9;
        while (Read(At([Rational.FromBits(horizon)]), Availabilities)[0].Where(Lasts).Any())
        {
            horizon = horizon < 1e280
                ? horizon * Math.Clamp(horizon / timeline.Horizon, 2, 100)
                : throw new LimitException("the system's life passes the limit of 1e280 units of time");
        }

        return horizon;
    }

    // For each exact time at which a component may jump, by level, the chance that each causes the failure then.
    private double[][][] AtomicCauses(CurveBreakpoints timeline)
    {
        StateProbabilities[][] moments = [.. At(timeline.FixedTimes()).Select(all => Array.ConvertAll(all, own => own with { TransitionFrequencies = own.PointMasses }))];
        bool Falls(StateProbabilities own, int component) =>
            own.PointMasses.Any(atom => kinds[component].Rank[atom.From] != kinds[component].Rank[atom.To]);
        return Array.Exists(moments, moment => moment.Where(Falls).Count() > 1)
            ? throw new LimitException("exact shares of the first failure are limited to fixed times that do not end together")
            : Read(moments, (view, _) => Array.ConvertAll([.. scope.Levels.Index()], level =>
                Enumerable.Range(0, kinds.Length).Select(component => view.FailureFrequency(component, level.Index)).ToArray()));
    }

    private double[] Integrands(SystemQuantities view, StateProbabilities[] moment, double[] last, LifetimeOutputs parts)
    {
        var values = new List<double>();
        for (var level = 0; level < last.Length; level++)
        {
            values.Add(last[level] > 0 ? 0 : view.Availability(level));
            foreach (var component in parts.HasFlag(LifetimeOutputs.Causes) ? moving : [])
            {
                // A node may round to the very time at which a density is infinite.
                values.Add(view.FailureFrequency(component, level) is var frequency && double.IsFinite(frequency) ? frequency : 0);
            }

            foreach (var component in parts.HasFlag(LifetimeOutputs.Gains) ? moving : [])
            {
                var kind = kinds[component];
                values.Add(Repairable(kind, moment[component]) * view.AvailabilityGain(component, kind.BestState, kind.WorstState, level));
            }
        }

        return [.. values];
    }

    private double[] Availabilities(SystemQuantities view, StateProbabilities[] moment) =>
        [.. Enumerable.Range(0, scope.Levels.Length).Select(view.Availability)];

    private StateProbabilities[][] At(Rational[] times)
    {
        static double Error(StateProbabilities own) =>
            own.Coarse?.Probability.Zip(own.Probability, (rough, q) => Math.Abs(rough - q) / (q + 1e-6)).Max() ?? 0;
        var timePoints = TimeSpecification.AtTimes(times);
        var moments = StateProbabilitySolver.Compute(
            kinds, timePoints, kind => solved.GetValueOrDefault(kind)?.At(times) ?? StateProbabilitySolver.Compute(kind, timePoints, RequiredQuantities.None, budget), budget);
        curveError = moments.Aggregate(curveError, (most, moment) => Math.Max(most, moment.Sum(Error)));
        return moments;
    }

    private T[] Read<T>(StateProbabilities[][] moments, Func<SystemQuantities, StateProbabilities[], T> reader)
    {
        if (moments.Length == 0)
        {
            return [];
        }

        using var solution = new ExactSolution(diagram, scope, moments, budget);
        return [.. moments.Select((moment, place) => reader(solution.QuantitiesAt(place), moment))];
    }
}
