using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// A system with dependency groups, prepared for one query: the chain of each group, and the MDD in which each group is
/// one variable. The variables are independent, so the passes over the MDD apply as they are.
/// </summary>
internal sealed class GroupedSystem
{
    private const int MaxTimesPerBatch = 64, BatchEntries = 1 << 21;

    private readonly MemoryLease memory;
    private readonly Dictionary<(GroupSolution, int Parameter), RateDerivatives> rateDerivatives = [];

    public GroupedSystem(ResolvedQuery query, GroupedStructure structure, MemoryLease memory)
    {
        Query = query;
        this.memory = memory;
        GroupOf = [.. Enumerable.Repeat(-1, query.System.Components.Length)];
        foreach (var (index, group) in Groups.Index())
        {
            Array.ForEach(group.Components, component => GroupOf[component] = index);
        }

        Solutions = SolveGroups(structure);
        (var reduced, Mdd) = structure.Reduce(memory.Budget);
        int[] variables = [.. query.Components.Select(i => GroupOf[i] < 0 ? i : VariableOf(GroupOf[i])).Distinct()];
        ReducedQuery = new ResolvedQuery(reduced, query.Requested with { Components = variables }, query.SystemValues)
        {
            RequiredQuantities = query.RequiredQuantities,
        };
    }

    public ResolvedQuery Query { get; }

    public DependencyGroup[] Groups => Query.System.DependencyGroups;

    /// <summary>For each component, the index of its group, or −1.</summary>
    public int[] GroupOf { get; }

    /// <summary>For each group, its solution, or null if neither φ nor any row needs it.</summary>
    public GroupSolution?[] Solutions { get; }

    public SystemMdd Mdd { get; }

    /// <summary>The query on the system in which each group is one component.</summary>
    public ResolvedQuery ReducedQuery { get; }

    public ComponentType[] VariableTypes => Array.ConvertAll(ReducedQuery.System.Components, each => each.Type);

    public int VariableOf(int group) => Groups[group].Components[0];

    public int MemberOf(int component) => Array.BinarySearch(Groups[GroupOf[component]].Components, component);

    public RateDerivatives DerivativesOf(GroupSolution solution, int parameter) =>
        rateDerivatives.GetValueOrDefault((solution, parameter))
        ?? (rateDerivatives[(solution, parameter)] = new RateDerivatives(solution, Query.System.Parameters[parameter]));

    /// <summary>Visits the quantities at each time, with a coarse version that has the errors added.</summary>
    /// <param name="when">The times. Interventions and sensitivities are known only at those of the query.</param>
    /// <param name="visit">Gets the time index, the quantities and their coarse version.</param>
    /// <param name="minRanks">For each variable, a rank below which it stops.</param>
    public void Evaluate(
        TimeSpecification when, Action<int, DependentQuantities, DependentQuantities> visit, int[]? minRanks = null)
    {
        var budget = memory.Budget;
        var types = minRanks is null ? VariableTypes : Lifetimes.StoppedProcesses.StopBelow(VariableTypes, minRanks);
        var states = StateProbabilitySolver.Compute(types, when, Query.RequiredQuantities, budget);
        var points = ComputePoints(when, minRanks);
        for (var group = 0; group < Groups.Length; group++)
        {
            for (var time = 0; points[group] is not null && time < states.Length; time++)
            {
                states[time][VariableOf(group)] = points[group]![time].AsVariable;
            }
        }

        var derivatives = Query.HasSensitivityMeasure ? ParameterDerivatives.Compute(ReducedQuery, budget) : null;
        var entriesPerTime = (Mdd.ComponentSlotCount + 1L) * (Query.Levels.Length + 1) + Mdd.Values.Length;
        var firstTime = 0;
        foreach (var batch in states.Chunk((int)Math.Clamp(BatchEntries / entriesPerTime, 1, MaxTimesPerBatch)))
        {
            using var fine = new ExactSolution(Mdd, ReducedQuery, batch, budget);
            using var coarse = StateProbabilitySolver.CoarseSolutions(batch) is { } coarseStates
                ? new ExactSolution(Mdd, ReducedQuery, coarseStates, budget)
                : null;
            for (var index = 0; index < batch.Length; index++)
            {
                var time = firstTime + index;
                var atTime = Array.ConvertAll(points, byTime => byTime?[time]);
                var (quantities, withErrors) = CreateQuantities(fine, coarse, index, derivatives?[time], atTime, time);
                visit(time, quantities, withErrors);
            }

            firstTime += batch.Length;
        }
    }

    /// <summary>The quantities for one input of a solution, and their version with the errors added.</summary>
    public (DependentQuantities Fine, DependentQuantities Coarse) CreateQuantities(
        ExactSolution fine,
        ExactSolution? coarse,
        int input,
        ParameterDerivatives? derivatives,
        GroupPoint?[] points,
        int timeIndex)
    {
        var exact = new VariableQuantities(fine, input, derivatives, memory.Budget);
        var withErrors = coarse is null && derivatives is null
            ? exact
            : new VariableQuantities(coarse ?? fine, input, derivatives?.Coarse, memory.Budget);
        var quantities = new DependentQuantities(this, exact, points, timeIndex);
        return (quantities, quantities.WithErrors(withErrors));
    }

    private GroupPoint[]?[] ComputePoints(TimeSpecification when, int[]? minRanks)
    {
        var known = new Dictionary<(GroupSolution, int), GroupPoint[]>();
        bool IsOfSystem(Measure measure) => !measure.HasAnyKey(MeasureKeys.Component | MeasureKeys.Subcomponent);
        var needsOnlyOutputs = Query.RequiredQuantities is RequiredQuantities.None or RequiredQuantities.Shortfall
            && Query.Requested.Measures.All(IsOfSystem);
        GroupPoint[] PointsOf(GroupSolution solution, int variable)
        {
            var minRank = minRanks?[variable] ?? 0;
            var stops =
                minRank == 0 ? null : Array.ConvertAll(ReducedQuery.TypeOf(variable).Rank, rank => rank < minRank);
            return known.GetValueOrDefault((solution, minRank)) ?? (known[(solution, minRank)] = solution.Guard(() =>
                ChainDistribution.Solve(solution.Chain, when, memory, stops, needsOnlyOutputs)
                    .Select(distribution => new GroupPoint(solution, distribution, Query.RequiredQuantities, stops))
                    .ToArray()));
        }

        return [.. Solutions.Select(
            (solution, group) => solution is null ? null : PointsOf(solution, VariableOf(group)))];
    }

    private GroupSolution?[] SolveGroups(GroupedStructure structure)
    {
        var system = Query.System;
        var quantities = new QuantityTable(Query.HasSensitivityMeasure ? HasDerivative : null);
        var signatures = new Signatures(system, quantities);
        int[] keys = [.. Groups.Select((group, index) => signatures.OfGroup(group, structure.Outputs[index]))];
        var requests = keys.Distinct().ToDictionary(key => key, _ => new GroupRequest(Query));
        AddRows(group => requests[keys[group]]);
        var solutions = new GroupSolution?[Groups.Length];
        var hasResourceRows = Query.RequiredQuantities.HasFlag(RequiredQuantities.Resources);
        foreach (var identical in Enumerable.Range(0, Groups.Length).GroupBy(group => keys[group]))
        {
            var group = Groups[identical.First()];
            var outputs = structure.Outputs[identical.First()];
            var request = requests[identical.Key];
            if (outputs.Roots.Length == 0 && !request.HasMemberRows
                && !(hasResourceRows && group.Crews.Length + group.Stocks.Length > 0))
            {
                continue;
            }

            var model = new GroupModel(system, group, quantities, ScheduleOf(group));
            var solution = new GroupSolution(model, outputs, request, new ChainOptions(), memory);
            if (outputs.Count > EngineLimits.MaxStates)
            {
                throw model.Refuse($"the system sees it in more than {EngineLimits.MaxStates} different ways");
            }

            foreach (var index in identical)
            {
                solutions[index] = solution;
                structure.Outputs[index] = outputs;
            }
        }

        return solutions;
    }

    // A group that reads no calendar or periodic event has its usual steady state.
    private Schedule? ScheduleOf(DependencyGroup group)
    {
        var shared = Query.System.Shared;
        var own = shared.IsScheduled ? new Schedule(shared, group.Calendars, group.Events, Query.When.Horizon) : null;
        return own is { Calendars: [], Events: [] } && Query.When.IsSteadyState ? null : own;
    }

    private void AddRows(Func<int, GroupRequest> requestOf)
    {
        foreach (var component in Query.Components.Where(component => GroupOf[component] >= 0))
        {
            requestOf(GroupOf[component]).AddMember(MemberOf(component), Query.TypeOf(component));
        }

        foreach (var contrast in Query.RequiredQuantities.HasFlag(RequiredQuantities.Joint) ? Query.Contrasts : [])
        {
            foreach (var group in contrast.Members.Select(member => GroupOf[member]).Where(g => g >= 0).Distinct())
            {
                requestOf(group).AddContrast(Groups[group], contrast);
            }
        }
    }

    private bool HasDerivative(Quantity quantity) => Array.Exists(
        Query.Parameters.DifferentiableParameters,
        index => Query.Parameters.Derivative(quantity, Query.System.Parameters[index]) is not { IsZero: true });
}
