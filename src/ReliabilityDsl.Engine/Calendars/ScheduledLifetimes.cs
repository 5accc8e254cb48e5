using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>
/// Computes the lifetime of a system with calendars or <c>every</c> events. All that φ reads is merged into one chain,
/// whose failed states differ from mode to mode.
/// </summary>
internal sealed class ScheduledLifetimes(ResolvedQuery query, ResourceBudget budget)
{
    // The limits on the states, and on their product with the instants that the schedule lists.
    private const int MaxStates = 300_000;
    private const double MaxStatesTimesInstants = 1e8;

    /// <summary>Returns one lifetime for each level.</summary>
    public SystemLifetime[] Solve(LifetimeOutputs outputs)
    {
        if (outputs.HasFlag(LifetimeOutputs.Gains))
        {
            throw new LimitException("the gain from a minimal repair has no exact method with calendars");
        }

        try
        {
            return SolveAsOneChain(outputs);
        }
        catch (UnsolvableGroupException refusal)
        {
            throw new LimitException(
                $"with a schedule, the lifetime needs one Markov chain of the whole system, but {refusal.Reason}");
        }
    }

    private SystemLifetime[] SolveAsOneChain(LifetimeOutputs outputs)
    {
        using var memory = new MemoryLease(budget);
        var system = query.System;
        var horizon = outputs == LifetimeOutputs.Reliability ? query.When.Horizon : null;
        var schedule = Schedule.OfSystem(system, horizon);
        var split = new DemandSplit(system);
        var merged = Merge();
        var grouped = new GroupedStructure(system, [merged], split.Supply);

        // With this measure, the chain keeps apart the members that differ in the failures that they cause.
        var measure = outputs.HasFlag(LifetimeOutputs.Causes) ? Measure.BarlowProschan : Measure.Availability;
        var request = new GroupRequest(query.WithMeasures([measure]));
        request.AddMember(0, query.TypeOf(merged.Components[0]));
        var own = new Schedule(system.Shared, merged.Calendars, merged.Events, horizon);
        var instants = 1.0 + schedule.CountUpTo(horizon ?? schedule.RepeatsFrom + (schedule.Period ?? 0));
        var statesPerMode = MaxStatesTimesInstants / Math.Min(instants, MaxStates);
        var limits = new ChainOptions { MaxStates = (int)Math.Min(MaxStates, statesPerMode * own.ModeCount) };
        var model = new GroupModel(system, merged, new QuantityTable(), own);
        var solution = new GroupSolution(model, grouped.Outputs[0], request, limits, memory);

        var (reduced, mdd) = grouped.Reduce(budget);
        var structure = new ScheduledStructure(system, split, schedule, mdd.Values, query.Levels);
        var chain = new ScheduledChain(solution.Chain);
        var supplyRanks = new Dictionary<int, int[]>();
        int[] SupplyRanksIn(int mode) => supplyRanks.GetValueOrDefault(structure.SupplyVectorOf[mode])
            ?? (supplyRanks[structure.SupplyVectorOf[mode]] = RankOutputs(mdd, reduced, merged, structure, mode));
        return
        [
            .. query.Levels.Select((_, level) => new PhasedFirstPassage(
                solution, chain, structure, mode => (SupplyRanksIn(mode), structure.CurveOf[mode].LevelRanks[level]))
                .Solve(outputs)),
        ];
    }

    // For each output of the chain, the rank of the supply in a mode.
    private int[] RankOutputs(
        SystemMdd mdd, MultistateSystem reduced, DependencyGroup merged, ScheduledStructure structure, int mode)
    {
        var ranks = new int[mdd.RootVariable + 1];
        var calendarRanks = structure.SupplyRanks(structure.SupplyVectorOf[mode]);
        foreach (var (calendar, rank) in structure.Split.SupplyCalendars.Zip(calendarRanks))
        {
            ranks[query.System.FirstCalendarVariable + calendar] = rank;
        }

        return Array.ConvertAll(reduced.Components[merged.Components[0]].Type.Rank, rank =>
        {
            ranks[merged.Components[0]] = rank;
            return mdd.Evaluate(ranks);
        });
    }

    private DependencyGroup Merge()
    {
        var gates = StructureGraph.FromSystem(query.System).Factory;
        var used = Array.FindAll(query.System.DependencyGroups, group => group.Components.Any(gates.UsesComponent));
        int[] Union(Func<DependencyGroup, int[]> partsOf) => [.. used.SelectMany(partsOf).Distinct().Order()];
        var read = Enumerable.Range(0, query.System.Components.Length).Where(gates.UsesComponent);
        int[] components = [.. read.Union(Union(group => group.Components)).Order()];
        return components.Length == 0
            ? throw new LimitException("the lifetime of a system without components has no exact method")
            : new DependencyGroup(components, Union(x => x.Crews), Union(x => x.Stocks), Union(x => x.Events))
            {
                Calendars = Union(group => group.Calendars),
            };
    }
}
