using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Computes the lifetime of a system with dependency groups. The groups are kept apart if the system never recovers, or
/// if they are in series. Otherwise all that φ reads is merged into one chain, which ends at the first failure.
/// </summary>
/// <param name="mdd">The MDD of φ over the components.</param>
/// <param name="query">The levels and the times.</param>
/// <param name="budget">The limits on time and memory.</param>
internal sealed class DependentLifetimes(SystemMdd mdd, ResolvedQuery query, ResourceBudget budget)
{
    // A merged chain this small is solved faster than the integrals, and has no error of quadrature.
    private const int MaxSmallChainStates = 500, MaxSmallChainMembers = 20;

    private readonly Gate root = StructureGraph.FromSystem(query.System).Root;

    // Measures are tried together and then one by one. A chain that cannot be generated is not attempted twice.
    private readonly Dictionary<(Measure, int MaxStates), UnsolvableGroupException> refusals = [];

    /// <summary>Returns one lifetime for each level.</summary>
    public SystemLifetime[] Solve(LifetimeOutputs outputs)
    {
        if (query.Levels.Length == 0)
        {
            return [];
        }

        // With this measure, the chains record the causes of failures, and keep apart the members that differ in them.
        var measure = outputs.HasFlag(LifetimeOutputs.Causes) ? Measure.BarlowProschan : Measure.Availability;
        var requested = query.Requested with { Measures = [measure], Levels = query.Levels, Components = null };
        var own = new ResolvedQuery(query.System, requested, query.SystemValues)
        {
            RequiredQuantities = measure.RequiredQuantities,
        };
        using var memory = new MemoryLease(budget);
        var groups = query.System.DependencyGroups;
        var structure = new GroupedStructure(query.System, groups, root);
        if (structure.OnlyGroup >= 0)
        {
            return SolveAsOneChain(own, groups[structure.OnlyGroup], outputs, ChainOptions.DefaultMaxStates);
        }

        var merged = Merge([.. groups.Where((_, index) => structure.Outputs[index].Roots.Length > 0)]);
        var small = merged.Components.Length <= MaxSmallChainMembers ? TrySmallChain(own, merged, outputs) : null;
        return small
            ?? TrySeparately(new GroupedSystem(own, structure, memory), outputs)
            ?? SolveMerged(own, merged, outputs);
    }

    private static bool NeverRises(ComponentType type) =>
        Array.TrueForAll(type.AllStatePairs, pair => type.Rank[pair.To] <= type.Rank[pair.From]);

    private static bool NeverRises(GroupChain chain, int[] ranks) => Enumerable.Range(0, chain.StateCount).All(state =>
        chain.Targets[chain.FirstTransition[state]..chain.FirstTransition[state + 1]]
            .All(target => ranks[chain.Outputs[target]] <= ranks[chain.Outputs[state]]));

    private DependencyGroup Merge(DependencyGroup[] used)
    {
        var independent = Enumerable.Range(0, mdd.ComponentCount)
            .Where(i => !query.IsDependent(i) && StructureGraph.FromSystem(query.System).Factory.UsesComponent(i));
        return new DependencyGroup(
            [.. used.SelectMany(group => group.Components).Concat(independent).Order()],
            [.. used.SelectMany(group => group.Crews).Order()],
            [.. used.SelectMany(group => group.Stocks).Order()],
            [.. used.SelectMany(group => group.Events).Order()]);
    }

    private SystemLifetime[]? TrySmallChain(ResolvedQuery own, DependencyGroup merged, LifetimeOutputs outputs)
    {
        try
        {
            return root.IsConstant ? null : SolveAsOneChain(own, merged, outputs, MaxSmallChainStates);
        }
        catch (UnsolvableGroupException)
        {
            return null;
        }
    }

    // Each group by itself can be solved, so only the lifetime measures need another method if this fails.
    private SystemLifetime[] SolveMerged(ResolvedQuery own, DependencyGroup merged, LifetimeOutputs outputs)
    {
        try
        {
            return SolveAsOneChain(own, merged, outputs, ChainOptions.DefaultMaxStates);
        }
        catch (UnsolvableGroupException refusal)
        {
            throw new LimitException($"the lifetime needs one Markov chain of the whole system, but {refusal.Message}");
        }
    }

    private SystemLifetime[] SolveAsOneChain(
        ResolvedQuery own, DependencyGroup group, LifetimeOutputs outputs, int maxStates)
    {
        using var memory = new MemoryLease(budget);
        var phi = new GroupedStructure(query.System, [group], root).Outputs[0];
        var request = new GroupRequest(own);
        request.AddMember(0, query.TypeOf(group.Components[0]));
        var limits =
            new ChainOptions { MaxStates = maxStates, IsFinal = output => phi.ValueOf(output, 0) < query.Levels[0] };
        var key = (own.Requested.Measures[0], maxStates);
        if (refusals.TryGetValue(key, out var known))
        {
            throw known;
        }

        GroupSolution solution;
        try
        {
            var model = new GroupModel(query.System, group, new QuantityTable());
            solution = new GroupSolution(model, phi, request, limits, memory);
        }
        catch (UnsolvableGroupException refusal)
        {
            refusals[key] = refusal;
            throw;
        }

        return Array.ConvertAll(
            query.Levels, level => solution.Guard(() => new ChainLifetime(solution, level).Solve(outputs)));
    }

    private SystemLifetime[]? TrySeparately(GroupedSystem system, LifetimeOutputs outputs)
    {
        bool IsMonotone(Component[] components, SystemMdd diagram)
        {
            using var memory = new MemoryLease(budget);
            return diagram.IsKnownMonotone || new CoherenceAnalysis(components, diagram, memory).IsMonotone;
        }

        var levels = Enumerable.Range(0, query.Levels.Length).ToArray();
        if (query.System.Components.Where((_, i) => mdd.IsInput[i]).All(component => NeverRises(component.Type))
            && IsMonotone(query.System.Components, mdd))
        {
            return new LifetimeIntegrals(system, levels, minRanks: null).Solve(outputs);
        }

        if (!IsMonotone(system.ReducedQuery.System.Components, system.Mdd))
        {
            return null;
        }

        var types = system.VariableTypes;
        if (types.Where((_, variable) => system.Mdd.IsInput[variable]).All(NeverRises)
            && system.Solutions.Index().All(group =>
                group.Item is null || NeverRises(group.Item.Chain, types[system.VariableOf(group.Index)].Rank)))
        {
            return new LifetimeIntegrals(system, levels, minRanks: null).Solve(outputs);
        }

        var minRanks = Array.ConvertAll(
            query.Levels, level => StoppedProcesses.TryFindSeriesRanks(new LevelPredicate(system.Mdd, level), types));
        return Array.Exists(minRanks, ranks => ranks is null)
            ? null
            : Array.ConvertAll(
                levels, level => new LifetimeIntegrals(system, [level], minRanks[level]).Solve(outputs)[0]);
    }
}
