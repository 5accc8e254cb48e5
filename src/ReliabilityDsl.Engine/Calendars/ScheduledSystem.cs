using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Periods;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>The distributions of all components and groups at one time point.</summary>
/// <param name="States">For each variable of the MDD. Those of the calendars are placeholders.</param>
/// <param name="Groups">For each group that is solved.</param>
/// <param name="Derivatives">Those of the independent components, if the query asks for a sensitivity.</param>
internal sealed record SystemPoint(
    StateProbabilities[] States, GroupPoint?[] Groups, ParameterDerivatives? Derivatives)
{
    /// <summary>The same with the coarse solutions of the components, or null if they are exact.</summary>
    public SystemPoint? Coarse =>
        StateProbabilitySolver.CoarseSolutions([States]) is [var coarse] ? this with { States = coarse } : null;
}

/// <summary>A part of a mixture of modes, which one pass over the MDD can evaluate.</summary>
/// <param name="Weight">The total weight of its modes.</param>
/// <param name="Calendars">The distribution of each of <see cref="DemandSplit.SupplyCalendars"/>.</param>
/// <param name="Demand">The distribution of the demand, if there is one.</param>
internal sealed record ModeMixture(double Weight, StateProbabilities[] Calendars, DemandMixture? Demand);

/// <summary>A system with calendars or <c>every</c> events, prepared for one query.</summary>
internal sealed class ScheduledSystem
{
    private readonly MemoryLease memory;
    private readonly GroupPoint?[] constantGroups;
    private SystemPoint? constantComponents;

    public ScheduledSystem(ResolvedQuery query, MemoryLease memory)
    {
        Query = query;
        this.memory = memory;
        var system = query.System;
        var split = new DemandSplit(system);
        var schedule = Schedule.OfSystem(system, query.When.Horizon);
        Grouped = new GroupedSystem(query, new GroupedStructure(system, system.DependencyGroups, split.Supply), memory);
        Structure = new ScheduledStructure(system, split, schedule, Grouped.Mdd.Values, query.Levels);
        var solved = Grouped.Solutions.OfType<GroupSolution>().Distinct().ToList();
        var timelines =
            solved.Where(own => own.Model.Schedule is not null).ToDictionary(x => x, x => new GroupTimeline(x));
        var constants = solved.Where(own => own.Model.Schedule is null).ToDictionary(x => x, SolveSteadyState);
        Timelines = Array.ConvertAll(Grouped.Solutions, own => own is null ? null : timelines.GetValueOrDefault(own));
        constantGroups =
            Array.ConvertAll(Grouped.Solutions, own => own is null ? null : constants.GetValueOrDefault(own));
        DynamicTypes =
            query.When.IsSteadyState ? [] : Array.FindAll(Grouped.VariableTypes, x => x.Transitions.Length > 0);
    }

    public ResolvedQuery Query { get; }

    public GroupedSystem Grouped { get; }

    public ScheduledStructure Structure { get; }

    public Schedule Schedule => Structure.Schedule;

    public ResourceBudget Budget => memory.Budget;

    /// <summary>For each group, its solution if that changes with time.</summary>
    public GroupTimeline?[] Timelines { get; }

    /// <summary>The types of the independent components whose distributions change with time.</summary>
    public ComponentType[] DynamicTypes { get; }

    /// <summary>Returns the points at ascending times. Each must be used before the next is read.</summary>
    public IEnumerable<SystemPoint> PointsAt(IEnumerable<TimePoint> times)
    {
        foreach (var batch in times.Chunk(PeriodIntegrator.TimesPerCall(Query.System)))
        {
            var components = DynamicTypes.Length == 0
                ? null
                : SolveComponents(TimeSpecification.AtTimes(Array.ConvertAll(batch, time => time.ToRational())));
            foreach (var (index, time) in batch.Index())
            {
                yield return AddGroups(components?[index] ?? SolveConstantComponents(), time);
            }
        }
    }

    /// <summary>Divides some modes with positive weights into as few mixtures as it can.</summary>
    public ModeMixture[] Mix(IEnumerable<KeyValuePair<int, double>> weights)
    {
        // The measures are linear in the distribution of one calendar, or in that of the demand.
        var calendars = Array.ConvertAll(Structure.Split.SupplyCalendars, i => Query.System.Shared.Calendars[i]);
        var mixed = Structure.Split.HasDemand || calendars.Length == 0
            ? -1
            : calendars.Index().MaxBy(entry => entry.Item.Space.Values.Length).Index;
        var keys = new SequenceIndex();
        int[] RanksOf(int mode) => Structure.SupplyRanks(Structure.SupplyVectorOf[mode]);
        ModeMixture Create(IEnumerable<KeyValuePair<int, double>> modes)
        {
            var total = modes.Sum(mode => mode.Value);
            var distributions = Array.ConvertAll(calendars, calendar => new double[calendar.Space.Values.Length]);
            foreach (var (mode, weight) in modes)
            {
                foreach (var (distribution, rank) in distributions.Zip(RanksOf(mode)))
                {
                    distribution[rank] += weight / total;
                }
            }

            var demands = modes.Select(mode => (Structure.CurveOf[mode.Key], mode.Value / total));
            return new ModeMixture(
                total,
                Array.ConvertAll(distributions, distribution => new StateProbabilities(distribution, [], [], [])),
                Structure.Split.HasDemand ? Structure.Mix(demands) : null);
        }

        return [.. weights.GroupBy(x => keys.GetOrAdd([.. RanksOf(x.Key).Where((_, i) => i != mixed)])).Select(Create)];
    }

    public ExactSolution Solve(SystemPoint point, ModeMixture mixture)
    {
        StateProbabilities[] states = [.. point.States];
        foreach (var (calendar, distribution) in Structure.Split.SupplyCalendars.Zip(mixture.Calendars))
        {
            states[Query.System.FirstCalendarVariable + calendar] = distribution;
        }

        return new ExactSolution(Grouped.Mdd, Grouped.ReducedQuery, [states], Budget) { Demand = mixture.Demand };
    }

    /// <summary>Applies a function to the quantities at a point, and to their coarse version.</summary>
    public T Evaluate<T>(SystemPoint point, ModeMixture mixture, Func<SystemQuantities, SystemQuantities, T> read)
    {
        using var fine = Solve(point, mixture);
        using var coarse = point.Coarse is { } other ? Solve(other, mixture) : null;
        var (quantities, withErrors) = Grouped.CreateQuantities(fine, coarse, 0, point.Derivatives, point.Groups, 0);
        return read(quantities, withErrors);
    }

    private GroupPoint SolveSteadyState(GroupSolution solution) => solution.Guard(() => new GroupPoint(
        solution, ChainDistribution.Solve(solution.Chain, Query.When, memory).Single(), Query.RequiredQuantities,
        null));

    private SystemPoint SolveConstantComponents() =>
        constantComponents ??= SolveComponents(Query.When.IsSteadyState ? Query.When : TimeSpecification.AtTimes(0))[0];

    private SystemPoint[] SolveComponents(TimeSpecification when)
    {
        var query = when.IsSteadyState ? Grouped.ReducedQuery : Grouped.ReducedQuery.AtTimes(when.TimePoints);
        var derivatives = Query.HasSensitivityMeasure ? ParameterDerivatives.Compute(query, Budget) : null;
        return [.. StateProbabilitySolver.Compute(query, Budget)
            .Select((at, i) => new SystemPoint(at, [], derivatives?[i]))];
    }

    private SystemPoint AddGroups(SystemPoint components, TimePoint time)
    {
        StateProbabilities[] states = [.. components.States];
        GroupPoint?[] groups = [.. constantGroups];
        for (var group = 0; group < groups.Length; group++)
        {
            if ((groups[group] ??= Timelines[group]?.At(time)) is { } point)
            {
                states[Grouped.VariableOf(group)] = point.AsVariable;
            }
        }

        return components with { States = states, Groups = groups };
    }
}
