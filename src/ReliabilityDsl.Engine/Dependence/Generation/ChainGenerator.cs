using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Generates the CTMC of a dependency group by breadth-first search from time 0. The members of each class are sorted
/// in every new configuration, so the flat chain is never built.
/// </summary>
internal sealed class ChainGenerator
{
    private const int MaxTransitions = 40_000_000;

    // The number of cells that may be copied. It stops a group with very many members before the limit on states does.
    private const long MaxWork = 4_000_000_000;

    // The memory that the solvers need for each state and for each transition. It is reserved during the generation.
    private const int BytesPerState = 200, BytesPerTransition = 60, BytesPerKind = 300, StatesPerReport = 256;

    private readonly GroupModel model;
    private readonly ChainOptions options;
    private readonly MemoryLease memory;
    private readonly QuantityTable quantities;
    private readonly Lumping lumping;
    private readonly Instant instant;
    private readonly StateStore store;
    private readonly bool[] isHeld;

    // The classes without their held members.
    private readonly int[][] blocks;
    private readonly long[] sortKeys;
    private readonly int[] cells;
    private readonly List<int> outputs = [], firstTransition = [], targets = [], kindIndices = [];
    private readonly List<(int, int, int, double)> entries = [];
    private readonly Dictionary<KindKey, int> kindIndexByKey = [];
    private readonly List<TransitionKind> kinds = [];
    private readonly List<ScheduledJump> jumps = [];
    private readonly List<(int, int, int, int, double)> jumpEntries = [];
    private readonly ILookup<int, (int Index, InstantKind Kind)> instantsByMode;
    private int current = -1;
    private int finalState = -1;
    private long work, reservedBytes;

    private ChainGenerator(GroupModel model, ChainOptions options, MemoryLease memory)
    {
        this.model = model;
        this.options = options;
        this.memory = memory;
        quantities = model.Quantities;
        lumping = options.Lumping ?? Lumping.None(model.Members.Length);
        cells = new int[model.CellCount];
        isHeld = new bool[model.Members.Length];
        foreach (var (member, state) in options.Held)
        {
            isHeld[member] = true;
            cells[member] = state;
            cells[model.FirstPhase + member] = model.Members[member].Entries[state][0].Phase;
        }

        blocks = Array.ConvertAll(lumping.Classes, members => Array.FindAll(members, member => !isHeld[member]));
        sortKeys = new long[isHeld.Length];
        instant = new Instant(model, lumping, isHeld, Identify) { TracksEntries = options.TracksEntries };
        instantsByMode = (model.Schedule?.Kinds ?? []).Index().ToLookup(entry => entry.Item.From);
        store = new StateStore(FindMaxValues(), memory);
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
        if (options.KeepsAllStates && new StateCountBound(model).Compute(blocks) > options.MaxStates)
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

    private int[] FindMaxValues()
    {
        var max = new int[model.CellCount];
        max[model.ModeCell] = model.Schedule?.ModeCount - 1 ?? 0;
        foreach (var (member, process) in model.Members.Index())
        {
            max[model.FirstPhase + member] = process.Phases.Length - 1;
            max[model.FirstWait + member] = process.Phases.Any(phase => phase.UsesResource) ? 2 * isHeld.Length + 1 : 0;
        }

        foreach (var (index, stock) in model.Stocks.Index())
        {
            var orders = (long)stock.Size + instant.Queues.CountUsers(model.CrewSizes.Length + index);
            max.AsSpan(stock.FirstCell, stock.Stages).Fill((int)Math.Min(orders, int.MaxValue));
        }

        Array.ForEach(model.TimedEvents, timed => max[timed.Cell] = timed.Stages - 1);
        return max;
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
        store.Read(current, cells);
        for (var member = 0; member < isHeld.Length; member++)
        {
            cells[member] = model.PhaseOf(cells, member).State;
        }

        instant.Arm(cells);
        foreach (var block in blocks)
        {
            // Members with equal cells are next to each other, and one of them stands for all.
            for (int first = 0, end = 1; first < block.Length; first = end++)
            {
                while (end < block.Length && SortKey(cells, block[end]) == SortKey(cells, block[first]))
                {
                    end++;
                }

                ExpandMember(block[first], end - first);
            }
        }

        ExpandStocksAndEvents();
        ExpandInstants();
    }

    private void ExpandInstants()
    {
        foreach (var (index, kind) in instantsByMode[cells[model.ModeCell]])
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

    private void ExpandMember(int member, int count)
    {
        var owner = new ClockOwner(lumping.ClassOf[member][0], cells[member], -1);
        foreach (var clock in model.PhaseOf(cells, member).Clocks)
        {
            var speed = clock.Speed is null ? QuantityTable.One : model.Expressions.Evaluate(clock.Speed, cells);
            if (speed > QuantityTable.One && quantities[speed].Value.Sign < 0)
            {
                throw CreateNegativeSpeedError(member, clock, quantities[speed].Value);
            }

            if (quantities.CanOmit(speed) || (clock.Waits && cells[model.FirstWait + member] != 0))
            {
                continue;
            }

            if (clock.NextPhase >= 0)
            {
                instant.Advance(cells, model.FirstPhase + member, clock.NextPhase);
            }
            else
            {
                instant.Move(cells, member, clock.Outcomes);
            }

            AddTransitions(new KindKey(owner, clock.Rate, speed, count));
        }
    }

    private void ExpandStocksAndEvents()
    {
        foreach (var (_, firstCell, stages, rate) in model.Stocks)
        {
            for (var cell = firstCell; cell < firstCell + stages; cell++)
            {
                if (cells[cell] > 0)
                {
                    instant.Advance(cells, cell, cells[cell] - 1, cell + 1 < firstCell + stages ? cell + 1 : -1);
                    AddTransitions(new KindKey(ClockOwner.None, rate, QuantityTable.One, cells[cell]));
                }
            }
        }

        foreach (var (index, cell, stages, rate) in model.TimedEvents)
        {
            if (cells[cell] + 1 < stages)
            {
                instant.Advance(cells, cell, cells[cell] + 1);
            }
            else
            {
                instant.Occur(cells, index, cell);
            }

            AddTransitions(new KindKey(ClockOwner.None with { Event = index }, rate, QuantityTable.One, 1));
        }
    }

    private void AddTransitions(KindKey clock)
    {
        foreach (var (_, result, probability) in instant.Results)
        {
            var (target, label) = KeyIndex.Unpack(result);
            if (target == current)
            {
                continue;
            }

            var key = clock with { Probability = probability, Label = label };
            if (!kindIndexByKey.TryGetValue(key, out var kind))
            {
                kindIndexByKey[key] = kind = kinds.Count;
                kinds.Add(new TransitionKind(key.Owner, RateOf(key), label));
            }

            targets.Add(target);
            kindIndices.Add(kind);
        }

        foreach (var (_, member, state, count) in instant.Entries)
        {
            var rate = RateOf(clock with { Probability = count }).Value.ToDouble();
            entries.Add((current, lumping.ClassOf[member][0], state, rate));
        }
    }

    private Quantity RateOf(KindKey key)
    {
        var factor = quantities.Multiply(quantities.IdOf((Rational)key.Count), key.Probability);
        return quantities[quantities.Multiply(quantities.Multiply(factor, key.Speed), key.Rate)];
    }

    // Returns the index of the state and the label of the change, as one number.
    private long Identify(int[] next)
    {
        var label = current < 0 ? 0 : options.Label?.Invoke(cells, next) ?? 0;
        options.Simplify?.Invoke(next);
        instant.Queues.Serve(next);
        foreach (var block in blocks)
        {
            if (block.Length > 1)
            {
                Sort(next, block);
            }
        }

        if ((work += next.Length) > MaxWork || targets.Count + jumps.Count > MaxTransitions)
        {
            throw model.Refuse("its Markov chain exceeds the limit on transitions");
        }

        return KeyIndex.Pack(store.Find(next) is >= 0 and var known ? known : Add(next), label);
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

    private long SortKey(int[] configuration, int member) =>
        KeyIndex.Pack(configuration[model.FirstPhase + member], configuration[model.FirstWait + member]);

    private void Sort(int[] configuration, int[] block)
    {
        for (var i = 0; i < block.Length; i++)
        {
            sortKeys[i] = SortKey(configuration, block[i]);
        }

        Array.Sort(sortKeys, 0, block.Length);
        for (var i = 0; i < block.Length; i++)
        {
            var member = block[i];
            (configuration[model.FirstPhase + member], configuration[model.FirstWait + member]) =
                KeyIndex.Unpack(sortKeys[i]);
            configuration[member] = model.PhaseOf(configuration, member).State;
        }
    }

    private ModelException CreateNegativeSpeedError(int member, StageClock clock, Rational speed)
    {
        const int MaxNames = 6;
        var read = clock.Speed!.Expression.Components.Order().Take(MaxNames).Select(component =>
        {
            var other = Array.BinarySearch(model.Group.Components, component);
            return $"{model.ComponentOf(other).Name} is {model.Members[other].Type.States[cells[other]].Name}";
        });
        var when = clock.Speed.Expression.Components.Length == 0 ? "" : $" when {string.Join(", ", read)}";
        return new ModelException(
            $"a speed cannot be negative, but that of '{model.ComponentOf(member).Name}' is {speed}{when}",
            clock.Transition);
    }

    /// <summary>The factors of a rate, as ids of quantities, and the number of like members or orders.</summary>
    private readonly record struct KindKey(
        ClockOwner Owner, int Rate, int Speed, int Count, int Probability = QuantityTable.One, int Label = 0);
}
