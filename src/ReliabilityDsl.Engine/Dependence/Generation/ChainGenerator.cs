using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>Generates the CTMC of a dependency group by breadth-first search from time 0.</summary>
internal sealed class ChainGenerator
{
    private const int MaxTransitions = 40_000_000;

    // The number of cells that may be copied. It stops a group with very many members before the limit on states does.
    private const long MaxWork = 4_000_000_000;

    // The memory that the solvers need for each state and for each transition. It is reserved during the generation.
    private const int BytesPerState = 200, BytesPerTransition = 60, BytesPerKind = 300, StatesPerReport = 256;

    // When this many states wait to be expanded, this many random walks test whether the chain can fit.
    private static readonly (int Waiting, int Walks)[] SizeTests = [(20_000, 20_000), (150_000, 70_000)];

    private readonly GroupModel model;
    private readonly ChainOptions options;
    private readonly MemoryLease memory;
    private readonly QuantityTable quantities;
    private readonly Lumping lumping;
    private readonly Instant instant;
    private readonly StateStore store;
    private readonly CanonicalForm form;
    private readonly EnabledClocks clocks;
    private readonly int[] cells;
    private readonly List<int> outputs = [], firstTransition = [], targets = [], kindIndices = [];
    private readonly List<(int, int, int, double)> entries = [];
    private readonly Dictionary<KindKey, int> kindIndexByKey = [];
    private readonly List<TransitionKind> kinds = [];
    private readonly List<ScheduledJump> jumps = [];
    private readonly List<(int, int, int, int, double)> jumpEntries = [];
    private readonly ILookup<int, (int Index, InstantKind Kind)>? instantsByMode;
    private int current = -1;
    private int finalState = -1;
    private int sizeTestCount;
    private long work, reservedBytes;

    private ChainGenerator(GroupModel model, ChainOptions options, MemoryLease memory)
    {
        this.model = model;
        this.options = options;
        this.memory = memory;
        quantities = model.Quantities;
        form = new CanonicalForm(model, options);
        lumping = form.Lumping;
        cells = new int[model.CellCount];
        foreach (var (member, state) in options.Held)
        {
            cells[member] = state;
            cells[model.FirstPhase + member] = model.Members[member].Entries[state][0].Phase;
        }

        instant = new Instant(model, lumping, form.IsHeld, Identify) { TracksEntries = options.TracksEntries };
        clocks = new EnabledClocks(model, form, instant);
        instantsByMode = model.Schedule?.Kinds.Index().ToLookup(entry => entry.Item.From);
        store = form.CreateStore(instant.Queues, memory);
    }

    /// <exception cref="Measures.UnsolvableGroupException">The chain is too large.</exception>
    /// <exception cref="ModelException">
    /// A speed is negative or undefined, or immediate transitions never end.
    /// </exception>
    /// <exception cref="AsymmetryException">A class of the lumping must be split.</exception>
    public static GroupChain Generate(GroupModel model, ChainOptions options, MemoryLease memory) =>
        new ChainGenerator(model, options, memory).Run();

    private GroupChain Run()
    {
        // A chain that ends early or forgets members can be far smaller than the bound.
        if (options.KeepsAllStates && new StateCountBound(model).Compute(form.Blocks) > options.MaxStates)
        {
            throw RefuseStateCount();
        }

        instant.Start(cells);
        var initial = Array.ConvertAll(
            instant.Results.ToArray(),
            result => (KeyIndex.Unpack(result.Result).High, quantities[result.Probability]));
        for (current = 0; current < store.Count; current++)
        {
            firstTransition.Add(targets.Count);
            if (current != finalState)
            {
                Expand();
            }

            if (current % StatesPerReport == 0)
            {
                ReportProgress();
                TestSize();
            }
        }

        return new GroupChain(model, store)
        {
            FirstTransition = [.. firstTransition, targets.Count],
            Targets = [.. targets],
            KindIndices = [.. kindIndices],
            Kinds = [.. kinds],
            Initial = initial,
            Outputs = [.. outputs],
            Entries = entries,
            Jumps = jumps,
            JumpEntries = jumpEntries,
            Queues = instant.Queues,
        };
    }

    private void TestSize()
    {
        if (sizeTestCount < SizeTests.Length && store.Count - current >= SizeTests[sizeTestCount].Waiting
            && StateCountTest.ExceedsLimit(
                model, options, store, current, SizeTests[sizeTestCount++].Walks, memory.Budget))
        {
            throw RefuseStateCount();
        }
    }

    private void ReportProgress()
    {
        var bytes =
            (long)BytesPerState * store.Count + (long)BytesPerTransition * (targets.Count + entries.Count + jumps.Count)
            + (long)BytesPerKind * kinds.Count;
        memory.ReserveBytes(bytes - reservedBytes);
        memory.Budget.SpendSteps((bytes - reservedBytes) / BytesPerTransition);
        memory.Budget.Progress?.Invoke("generating a Markov chain", (double)current / store.Count);
        reservedBytes = bytes;
    }

    private void Expand()
    {
        model.ReadState(store, current, cells);
        foreach (ref readonly var clock in clocks.List(cells))
        {
            clocks.Expire(cells, clock);
            AddTransitions(clock.Rate);
        }

        if (instantsByMode is not null)
        {
            ExpandInstants(instantsByMode[cells[model.ModeCell]]);
        }
    }

    private void ExpandInstants(IEnumerable<(int Index, InstantKind Kind)> instants)
    {
        foreach (var (index, kind) in instants)
        {
            instant.Step(cells, kind);
            foreach (var (_, result, probability) in instant.Results)
            {
                var (target, label) = KeyIndex.Unpack(result);
                jumps.Add(new ScheduledJump(index, current, target, quantities[probability], label));
            }

            foreach (var (_, member, state, count) in instant.Entries)
            {
                jumpEntries.Add(
                    (index, current, lumping.ClassOf[member][0], state, quantities[count].Value.ToDouble()));
            }
        }
    }

    private void AddTransitions(in ClockRate clock)
    {
        foreach (var (_, result, probability) in instant.Results)
        {
            var (target, label) = KeyIndex.Unpack(result);
            if (target == current)
            {
                continue;
            }

            var key = new KindKey(clock, probability, label);
            if (!kindIndexByKey.TryGetValue(key, out var kind))
            {
                kindIndexByKey[key] = kind = kinds.Count;
                kinds.Add(new TransitionKind(clock.Owner, RateOf(clock, probability), label));
            }

            targets.Add(target);
            kindIndices.Add(kind);
        }

        foreach (var (_, member, state, count) in instant.Entries)
        {
            var rate = RateOf(clock, count).Value.ToDouble();
            entries.Add((current, lumping.ClassOf[member][0], state, rate));
        }
    }

    private Quantity RateOf(ClockRate clock, int probability)
    {
        var factor = quantities.Multiply(quantities.IdOf((Rational)clock.Count), probability);
        return quantities[quantities.Multiply(quantities.Multiply(factor, clock.Speed), clock.Rate)];
    }

    // Returns the index of the state and the label of the change, as one number.
    private long Identify(int[] next)
    {
        var label = current < 0 ? 0 : options.Label?.Invoke(cells, next) ?? 0;
        if ((work += next.Length) > MaxWork || targets.Count + jumps.Count > MaxTransitions)
        {
            throw model.Refuse("its Markov chain exceeds the limit on transitions");
        }

        return KeyIndex.Pack(form.Find(next, instant.Queues, store) is >= 0 and var known ? known : Add(next), label);
    }

    private int Add(int[] next)
    {
        var output = options.Output(next);
        var isFinal = options.IsFinal(output);
        if (isFinal && finalState >= 0)
        {
            return finalState;
        }

        if (store.Count == options.MaxStates)
        {
            throw RefuseStateCount();
        }

        finalState = isFinal ? store.Count : finalState;
        outputs.Add(output);
        return store.AddLastSought();
    }

    private Measures.UnsolvableGroupException RefuseStateCount() =>
        model.Refuse($"its Markov chain exceeds the limit of {options.MaxStates} states");

    /// <summary>What determines a <see cref="TransitionKind"/>. The probability is the id of a quantity.</summary>
    private readonly record struct KindKey(ClockRate Clock, int Probability, int Label);
}
