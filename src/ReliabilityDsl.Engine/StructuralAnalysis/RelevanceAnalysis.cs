using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// A counterexample to monotonicity: two vectors of ranks that differ in one component only, where the higher vector
/// gives the lower φ.
/// </summary>
internal sealed record MonotonicityViolation(int Component, int[] Lower, int[] Higher);

/// <summary>
/// Decides what a change of one component can do to φ, for some state of the other components. The answers come from
/// reachability in the MDD and not from probabilities, so rounding cannot affect them.
/// </summary>
internal abstract class RelevanceAnalysis(Component[] components, SystemMdd system, MemoryLease memory)
{
    /// <summary>A <see cref="MonotoneForm"/> of φ, or null if φ is not monotone.</summary>
    public virtual SystemMdd? MonotoneMdd => null;

    /// <summary>A counterexample to monotonicity, or null if φ is monotone.</summary>
    public virtual MonotonicityViolation? Violation => null;

    protected Component[] Components { get; } = components;

    protected SystemMdd System { get; } = system;

    protected MemoryLease Memory { get; } = memory;

    private bool[] ReachesOwnLevel => field ??= FindSlotsThatReachOwnLevel();

    public static RelevanceAnalysis Create(Component[] components, SystemMdd system, MemoryLease memory)
    {
        if (!system.IsKnownMonotone && new GeneralCase(components, system, memory) is { Violation: not null } general)
        {
            return general;
        }

        var monotone = MonotoneForm.ByComplementing(system, memory)
            ?? MonotoneForm.ByComposing(system, memory);
        return new MonotoneCase(components, monotone, memory);
    }

    /// <summary>
    /// Returns whether φ can be higher at the upper rank of a component than at the lower rank. The lower rank must be
    /// 0, the next lower rank, or the rank of the upper value minus 2.
    /// </summary>
    public abstract bool CanRaise(int component, int upper, int lower);

    /// <summary>Returns whether φ depends on the component.</summary>
    public abstract bool IsRelevant(int component);

    /// <summary>Returns whether the value v of a rank can give φ ≥ v where the next lower one gives φ &lt; v.</summary>
    public bool CanReachOwnLevel(int component, int rank) => ReachesOwnLevel[System.FirstSlot[component] + rank];

    /// <summary>
    /// Returns a predicate on a component and a rank: whether the increment to that rank can raise φ from below
    /// <paramref name="thresholdRank"/> to at least it.
    /// </summary>
    protected abstract Func<int, int, bool> FindCrossingIncrements(int thresholdRank);

    private bool[] FindSlotsThatReachOwnLevel()
    {
        var reachesOwnLevel = new bool[System.ComponentSlotCount];
        var incrementsByThreshold =
            from component in Enumerable.Range(0, Components.Length)
            where System.IsInput[component]
            from rank in Enumerable.Range(1, System.ValuesOf(component).Length - 1)
            group (component, rank) by System.ThresholdRank(System.ValuesOf(component)[rank]);
        foreach (var group in incrementsByThreshold.Where(group => group.Key > 0 && group.Key < System.Values.Length))
        {
            var canCross = FindCrossingIncrements(group.Key);
            foreach (var (component, rank) in group)
            {
                reachesOwnLevel[System.FirstSlot[component] + rank] = canCross(component, rank);
            }
        }

        return reachesOwnLevel;
    }

    /// <summary>The fast analysis of a monotone system, with <see cref="RelevantIncrements"/>.</summary>
    private sealed class MonotoneCase(Component[] components, SystemMdd system, MemoryLease memory)
        : RelevanceAnalysis(components, system, memory)
    {
        public override SystemMdd MonotoneMdd => System;

        private bool[] IsRelevantIncrement => field ??= RelevantIncrements.ForAnyLevel(System, Memory.Budget);

        public override bool CanRaise(int component, int upper, int lower) =>
            IsRelevantIncrement.AsSpan(System.FirstSlot[component] + lower + 1, upper - lower).Contains(true);

        public override bool IsRelevant(int component) => CanRaise(component, System.ValuesOf(component).Length - 1, 0);

        protected override Func<int, int, bool> FindCrossingIncrements(int thresholdRank)
        {
            var canCross = System.Values.Length == 2
                ? IsRelevantIncrement
                : RelevantIncrements.ForThreshold(System, thresholdRank, Memory.Budget);
            return (component, rank) => canCross[System.FirstSlot[component] + rank];
        }
    }

    /// <summary>The analysis of any system, by reachability in its product MDD.</summary>
    private sealed class GeneralCase : RelevanceAnalysis
    {
        private readonly SystemProductMdd product;
        private readonly PairReachability decreases;

        public GeneralCase(Component[] components, SystemMdd system, MemoryLease memory)
            : base(components, system, memory)
        {
            var rankPairs = Array.ConvertAll(components, component => ListRankPairs(component.Type.Values));
            product = new SystemProductMdd(system, rankPairs, memory);
            decreases = Search((atUpper, atLower) => atUpper < atLower);
            Violation = FindViolation();
        }

        public override MonotonicityViolation? Violation { get; }

        private bool[] CanIncrease => field ??= Search((atUpper, atLower) => atUpper > atLower).IsReachable;

        public override bool CanRaise(int component, int upper, int lower) =>
            CanIncrease[PairSlot(component, upper, lower)];

        public override bool IsRelevant(int component) =>
            Enumerable.Range(product.FirstSlot[component], product.RankPairs[component].Length)
                .Any(slot => CanIncrease[slot] || decreases.IsReachable[slot]);

        protected override Func<int, int, bool> FindCrossingIncrements(int thresholdRank)
        {
            var crossings = Search((atUpper, atLower) => atUpper >= thresholdRank && atLower < thresholdRank);
            return (component, rank) => crossings.IsReachable[PairSlot(component, rank, rank - 1)];
        }

        // Lists the pairs that the relevance conditions compare, in ascending order.
        private static (int Upper, int Lower)[] ListRankPairs(Rational[] values) =>
        [
            .. from upper in Enumerable.Range(1, values.Length - 1)
               from lower in new[] { 0, Array.BinarySearch(values, values[upper] - 2), upper - 1 }.Distinct()
               where lower >= 0
               select (upper, lower),
        ];

        private PairReachability Search(Func<int, int, bool> isTarget) => new(System, product, isTarget, Memory.Budget);

        private int PairSlot(int component, int upper, int lower) =>
            product.FirstSlot[component] + Array.BinarySearch(product.RankPairs[component], (upper, lower));

        private MonotonicityViolation? FindViolation()
        {
            for (var component = 0; component < Components.Length; component++)
            {
                for (var rank = 1; rank < System.ValuesOf(component).Length; rank++)
                {
                    var slot = PairSlot(component, rank, rank - 1);
                    if (decreases.IsReachable[slot])
                    {
                        var witness = decreases.FindWitness(component, slot - product.FirstSlot[component]);
                        var lower = Complete(witness, component, rank - 1);
                        return new MonotonicityViolation(component, lower, Complete(witness, component, rank));
                    }
                }
            }

            return null;
        }

        // Sets the rank of one component, and puts the components that the witness leaves free at their best.
        private int[] Complete(int[] witness, int component, int rank)
        {
            int[] ranks = [.. witness.Select((given, i) => given < 0 ? System.ValuesOf(i).Length - 1 : given)];
            ranks[component] = rank;
            return ranks;
        }
    }
}
