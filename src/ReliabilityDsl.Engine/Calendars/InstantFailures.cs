using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>
/// Sums the probabilities that the system fails at instants, by level and cause. They add to the integrals of the
/// failure frequencies. The system is observed only before and after all that happens in an instant.
/// </summary>
internal sealed class InstantFailures(ScheduledSystem system, SystemPoint point)
{
    private const int AnyCause = -1;

    private readonly Dictionary<(int Cause, int Level), double> byCause = [];
    private readonly Dictionary<(Subcomponent Unit, int Level), double> byUnit = [];
    private readonly Dictionary<(int Component, int State), double> entries = [];

    // The pairs of ranks of each variable that changes.
    private readonly Dictionary<int, WeightedTransition[]> changes = [];

    private ScheduledStructure Structure => system.Structure;

    private int LevelCount => system.Query.Levels.Length;

    /// <summary>Whether instants add to this quantity.</summary>
    public static bool Concerns(QuantityKey key) =>
        key.IsFailureFrequency || key.Member == nameof(SystemQuantities.EntryRate);

    public double Read(QuantityKey key) => (key.Member, key.Arguments) switch
    {
        (nameof(SystemQuantities.EntryRate), (int component, int state)) =>
            entries.GetValueOrDefault((component, state)),
        (nameof(SystemQuantities.FailureFrequency), int level) => byCause.GetValueOrDefault((AnyCause, level)),
        (nameof(SystemQuantities.FailureFrequency), (int cause, int level)) =>
            byCause.GetValueOrDefault((cause, level)),
        (nameof(SystemQuantities.FailureFrequency), (Subcomponent unit, int level)) =>
            byUnit.GetValueOrDefault((unit, level)),
        (nameof(SystemQuantities.FailureFrequencyOfAllSubcomponents), int level) =>
            byUnit.Where(entry => entry.Key.Level == level).Sum(entry => entry.Value),
        _ => 0,
    };

    /// <summary>Adds instants at which only φ changes, given the weight of each kind.</summary>
    public InstantFailures AddSteps(IEnumerable<KeyValuePair<int, double>> weights)
    {
        var kinds = system.Schedule.Kinds;
        var vectors = Structure.SupplyVectorOf;
        foreach (var alike in weights.GroupBy(step => (vectors[kinds[step.Key].From], vectors[kinds[step.Key].To])))
        {
            var first = kinds[alike.First().Key];
            var failure = alike.Key.Item1 == alike.Key.Item2 ? CompareDemands(first.From) : CompareSupplies(first);
            foreach (var (kind, weight) in alike)
            {
                Add(Structure.CausesOf(kind), level => weight * failure(kinds[kind], level));
            }
        }

        return this;
    }

    /// <summary>Adds all that happens at the time of the point.</summary>
    /// <exception cref="LimitException">The causes are needed, but cannot be told apart.</exception>
    public InstantFailures AddInstant(Rational time, bool needsCauses)
    {
        var kind = system.Schedule.KindAt(time);
        var mode = system.Schedule.ModeAt(time);
        var instant = kind < 0 ? new InstantKind(mode, mode, [], time) : system.Schedule.Kinds[kind];
        var failedUnits = new List<(Subcomponent Unit, int Variable, WeightedTransition[] Pairs)>();
        int[] movers = [.. Enumerable.Range(0, point.States.Length).Where(i => AddPointMasses(i, failedUnits))];
        int[] causes = [.. movers, .. kind < 0 ? [] : Structure.CausesOf(kind)];
        if (needsCauses && movers.Length > 0 && causes.Length > 1)
        {
            throw new LimitException(
                $"the causes of failures at time {time} have no exact method, because a fixed time ends there too");
        }

        for (var group = 0; group < system.Timelines.Length; group++)
        {
            AddJumps(group, time, failedUnits);
        }

        if (causes.Length == 0 || !system.Query.RequiredQuantities.HasFlag(RequiredQuantities.FailureFrequencies))
        {
            return this;
        }

        var failure = CompareSupplies(instant);
        Add(causes, level => failure(instant, level));
        foreach (var (unit, variable, pairs) in failedUnits)
        {
            var all = changes[variable];
            changes[variable] = pairs;
            var withUnit = CompareSupplies(instant);
            var factor = system.Grouped.Mdd.IsInput[variable] ? 1 : pairs.Sum(pair => pair.Weight);
            changes[variable] = all;
            for (var level = 0; level < LevelCount; level++)
            {
                byUnit[(unit, level)] = factor * withUnit(instant, level);
            }
        }

        return this;
    }

    private void Add(int[] causes, Func<int, double> probabilityOf)
    {
        for (var level = 0; level < LevelCount; level++)
        {
            var probability = probabilityOf(level);
            CollectionsMarshal.GetValueRefOrAddDefault(byCause, (AnyCause, level), out _) += probability;
            foreach (var cause in causes)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(byCause, (cause, level), out _) +=
                    probability / causes.Length;
            }
        }
    }

    private WeightedTransition[] ToRanks(int variable, IEnumerable<WeightedTransition> pairs)
    {
        var rank = system.Grouped.ReducedQuery.TypeOf(variable).Rank;
        return
        [
            .. pairs.Where(pair => pair.Weight > 0)
                .AggregateBy(pair => (From: rank[pair.From], To: rank[pair.To]), 0.0, (sum, pair) => sum + pair.Weight)
                .Select(entry => new WeightedTransition(entry.Key.From, entry.Key.To, entry.Value)),
        ];
    }

    private IEnumerable<Subcomponent> UnitsOf(int component) =>
        Array.Exists(system.Query.Requested.Measures, measure => measure.HasAnyKey(MeasureKeys.Subcomponent))
            ? system.Query.Subcomponents.Where(unit => unit.Component == component)
            : [];

    // Returns whether a fixed time of this independent component can end now.
    private bool AddPointMasses(int component, List<(Subcomponent, int, WeightedTransition[])> failedUnits)
    {
        var masses = Array.FindAll(point.States[component].PointMasses, mass => mass.Weight > 0);
        if (masses.Length == 0 || !system.Grouped.Mdd.IsInput[component])
        {
            return false;
        }

        double[] unchanged = [.. point.States[component].Probability];
        Array.ForEach(masses, mass => unchanged[mass.To] -= mass.Weight);
        changes[component] =
            ToRanks(component, masses.Concat(unchanged.Select((p, i) => new WeightedTransition(i, i, p))));
        failedUnits.AddRange(UnitsOf(component).Select(unit => (
            unit, component, ToRanks(component, masses.Where(x => unit.FailureTransitions.Contains((x.From, x.To)))))));
        return true;
    }

    private void AddJumps(int group, Rational time, List<(Subcomponent, int, WeightedTransition[])> failedUnits)
    {
        if (system.Timelines[group] is not { Chain: var chain } timeline
            || chain.Schedule.KindAt(time) is not (>= 0 and var kind))
        {
            return;
        }

        var solution = system.Grouped.Solutions[group]!;
        var components = system.Grouped.Groups[group].Components;
        var before = timeline.Before(time);
        var (from, to, _, _) = chain.Schedule.Kinds[kind];
        WeightedTransition[] Pairs(IEnumerable<ScheduledJump> jumps) => ToRanks(components[0], jumps.Select(jump =>
            new WeightedTransition(
                chain[from].Outputs[jump.Source],
                chain[to].Outputs[jump.Target],
                before[jump.Source] * jump.Probability.Value.ToDouble())));
        changes[components[0]] = Pairs(chain.JumpsOf(kind));
        foreach (var (source, first, state, count) in chain.EntriesByKind[kind])
        {
            var alike = solution.Lumping.ClassOf[first];
            foreach (var member in alike)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(entries, (components[member], state), out _) +=
                    before[source] * count / alike.Length;
            }
        }

        var failures = chain.JumpsOf(kind)
            .SelectMany(jump => (solution.Units?.FailuresOf(jump.Label) ?? []).Select(unit => (unit, jump)));
        foreach (var ofUnit in failures.GroupBy(each => each.unit, each => each.jump))
        {
            var alike = solution.Lumping.ClassOf[ofUnit.Key.Member];
            var pairs = Array.ConvertAll(Pairs(ofUnit), pair => pair with { Weight = pair.Weight / alike.Length });
            failedUnits.AddRange(
                alike.Select(member => (UnitsOf(components[member]).ElementAt(ofUnit.Key.Unit), components[0], pairs)));
        }
    }

    // Returns the probability of a failure, by kind and level, if the variables change as they do in this instant.
    private Func<InstantKind, int, double> CompareSupplies(InstantKind instant)
    {
        WeightedTransition[] PairsOf(int variable)
        {
            var calendar =
                Array.IndexOf(Structure.Split.SupplyCalendars, variable - system.Query.System.FirstCalendarVariable);
            int RankIn(int mode) => Structure.SupplyRanks(Structure.SupplyVectorOf[mode])[calendar];
            return calendar >= 0
                ? [new(RankIn(instant.From), RankIn(instant.To), 1)]
                : changes.GetValueOrDefault(variable)
                    ?? ToRanks(
                        variable, point.States[variable].Probability.Select((p, i) => new WeightedTransition(i, i, p)));
        }

        var pairs = PairDistribution.Compute(system.Grouped.Mdd, PairsOf, system.Budget);
        return (kind, level) =>
        {
            var before = Structure.CurveOf[kind.From].LevelRanks[level];
            var after = Structure.CurveOf[kind.To].LevelRanks[level];
            return pairs.Sum(pair => pair.From >= before && pair.To < after ? pair.Weight : 0);
        };
    }

    // The same if the supply stays as it is in this mode. It then fails if it lies between the two demands.
    private Func<InstantKind, int, double> CompareDemands(int mode)
    {
        using var solution = system.Solve(point, system.Mix([new(mode, 1)])[0]);
        var lower = CumulativeSums.Compute([0, .. solution.OutputDistribution[0]]);
        var upper = CumulativeSums.Compute([0, .. Enumerable.Reverse(solution.OutputDistribution[0])]);
        return (kind, level) =>
        {
            var before = Structure.CurveOf[kind.From].LevelRanks[level];
            var after = Structure.CurveOf[kind.To].LevelRanks[level];
            var between = lower[after] < upper[^(before + 1)]
                ? lower[after] - lower[before]
                : upper[^(before + 1)] - upper[^(after + 1)];
            return before < after ? between : 0;
        };
    }
}
