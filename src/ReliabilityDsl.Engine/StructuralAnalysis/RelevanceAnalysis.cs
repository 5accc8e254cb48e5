using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>Two state vectors, as ranks, that differ in one component only, where the higher vector has the lower φ.</summary>
internal sealed record MonotonicityViolation(int Component, int[] Lower, int[] Higher);

/// <summary>What changing one component can do to φ, for some state of the others. Decided by reachability, so never by rounding.</summary>
internal abstract class RelevanceAnalysis(Component[] components, SystemMdd system, MemoryLease memory)
{
    /// <summary>A <see cref="MonotoneForm"/> of φ, or null if φ is not monotone.</summary>
    public virtual SystemMdd? MonotoneMdd => null;

    /// <summary>The proof that φ is not monotone, or null if it is.</summary>
    public virtual MonotonicityViolation? Violation => null;

    protected Component[] Components { get; } = components;

    protected SystemMdd System { get; } = system;

    protected MemoryLease Memory { get; } = memory;

    private bool[] ReachedSlots => field ??= FindReached();

    public static RelevanceAnalysis Create(Component[] components, SystemMdd system, MemoryLease memory)
    {
        if (!system.IsKnownMonotone && new OfAny(components, system, memory) is { Violation: not null } general)
        {
            return general;
        }

        var monotone = MonotoneForm.ByComplementing(components, system, memory) ?? MonotoneForm.ByFlattening(components, system, memory);
        return new OfMonotone(components, monotone, memory);
    }

    /// <summary>Whether φ can be higher at a rank than at another: the next lower, the lowest, or that of the value less 2.</summary>
    public abstract bool CanRaise(int component, int rank, int versus);

    /// <summary>Whether φ depends on the component at all.</summary>
    public abstract bool IsRelevant(int component);

    /// <summary>Whether the value v of this rank can give φ ≥ v where the next lower value gives φ &lt; v.</summary>
    public bool CanReachOwnLevel(int component, int rank) => ReachedSlots[System.FirstSlot[component] + rank];

    /// <summary>For a component and a rank, whether the step up to it can take φ from below this rank of its own to it or above.</summary>
    protected abstract Func<int, int, bool> StepsAcross(int threshold);

    private bool[] FindReached()
    {
        var reached = new bool[System.ComponentSlotCount];
        var steps = from component in Enumerable.Range(0, Components.Length)
                    where System.IsInput[component]
                    from rank in Enumerable.Range(1, System.ValuesOf(component).Length - 1)
                    group (component, rank) by System.ThresholdRank(System.ValuesOf(component)[rank]);
        foreach (var group in steps.Where(group => group.Key > 0 && group.Key < System.Values.Length))
        {
            var crosses = StepsAcross(group.Key);
            foreach (var (component, rank) in group)
            {
                reached[System.FirstSlot[component] + rank] = crosses(component, rank);
            }
        }

        return reached;
    }

    private sealed class OfMonotone(Component[] components, SystemMdd system, MemoryLease memory) : RelevanceAnalysis(components, system, memory)
    {
        public override SystemMdd MonotoneMdd => System;

        private bool[] Decisive => field ??= RelevantIncrements.ForAnyLevel(System, Memory.Budget);

        public override bool CanRaise(int component, int rank, int versus) =>
            Decisive.AsSpan(System.FirstSlot[component] + versus + 1, rank - versus).Contains(true);

        public override bool IsRelevant(int component) => CanRaise(component, System.ValuesOf(component).Length - 1, 0);

        protected override Func<int, int, bool> StepsAcross(int threshold)
        {
            var decisive = System.Values.Length == 2 ? Decisive : RelevantIncrements.ForThreshold(System, threshold, Memory.Budget);
            return (component, rank) => decisive[System.FirstSlot[component] + rank];
        }
    }

    private sealed class OfAny : RelevanceAnalysis
    {
        private readonly SystemProductMdd walk;
        private readonly PairReachability falls;

        public OfAny(Component[] components, SystemMdd system, MemoryLease memory)
            : base(components, system, memory)
        {
            walk = new SystemProductMdd(system, Array.ConvertAll(components, component => PairsOf(component.Type.Values)), memory);
            falls = new PairReachability(system, walk, (first, second) => first < second, memory.Budget);
            Violation = FindReversal();
        }

        public override MonotonicityViolation? Violation { get; }

        private bool[] Rises => field ??= new PairReachability(System, walk, (first, second) => first > second, Memory.Budget).IsReachable;

        public override bool CanRaise(int component, int rank, int versus) => Rises[Slot(component, rank, versus)];

        public override bool IsRelevant(int component) =>
            Enumerable.Range(walk.FirstSlot[component], walk.RankPairs[component].Length).Any(slot => Rises[slot] || falls.IsReachable[slot]);

        protected override Func<int, int, bool> StepsAcross(int threshold)
        {
            var crosses = new PairReachability(System, walk, (first, second) => first >= threshold && second < threshold, Memory.Budget);
            return (component, rank) => crosses.IsReachable[Slot(component, rank, rank - 1)];
        }

        private static (int, int)[] PairsOf(Rational[] values) =>
        [
            .. from rank in Enumerable.Range(1, values.Length - 1)
               from versus in new[] { 0, Array.BinarySearch(values, values[rank] - 2), rank - 1 }.Distinct()
               where versus >= 0
               select (rank, versus),
        ];

        private int Slot(int component, int rank, int versus) =>
            walk.FirstSlot[component] + Array.BinarySearch(walk.RankPairs[component], (rank, versus));

        private MonotonicityViolation? FindReversal()
        {
            for (var component = 0; component < Components.Length; component++)
            {
                for (var rank = 1; rank < System.ValuesOf(component).Length; rank++)
                {
                    if (Slot(component, rank, rank - 1) is var slot && falls.IsReachable[slot])
                    {
                        var others = falls.FindWitness(component, slot - walk.FirstSlot[component]);
                        int[] With(int own) =>
                            [.. others.Select((other, i) => i == component ? own : other < 0 ? System.ValuesOf(i).Length - 1 : other)];
                        return new MonotonicityViolation(component, With(rank - 1), With(rank));
                    }
                }
            }

            return null;
        }
    }
}
