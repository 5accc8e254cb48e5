using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Turns the configuration after an instant into a state of the chain. The members of each class are sorted, so the
/// flat chain is never built.
/// </summary>
internal sealed class CanonicalForm
{
    private readonly GroupModel model;
    private readonly ChainOptions options;
    private readonly long[] sortKeys;
    private readonly int[][] largerBlocks;

    public CanonicalForm(GroupModel model, ChainOptions options)
    {
        this.model = model;
        this.options = options;
        Lumping = options.Lumping ?? Lumping.None(model.Members.Length);
        IsHeld = new bool[model.Members.Length];
        foreach (var (member, _) in options.Held)
        {
            IsHeld[member] = true;
        }

        Blocks = Array.ConvertAll(Lumping.Classes, members => Array.FindAll(members, member => !IsHeld[member]));
        largerBlocks = Array.FindAll(Blocks, block => block.Length > 1);
        sortKeys = new long[IsHeld.Length];
    }

    public Lumping Lumping { get; }

    /// <summary>For each member, whether an intervention keeps it in its state.</summary>
    public bool[] IsHeld { get; }

    /// <summary>The classes without their held members.</summary>
    public int[][] Blocks { get; }

    /// <summary>Returns an empty store whose fields are wide enough for every state.</summary>
    public StateStore CreateStore(ResourceQueues queues, MemoryLease memory)
    {
        var max = new int[model.CellCount];
        max[model.ModeCell] = model.Schedule?.ModeCount - 1 ?? 0;
        for (var member = 0; member < IsHeld.Length; member++)
        {
            var phases = model.Members[member].Phases;
            max[model.FirstPhase + member] = phases.Length - 1;
            max[model.FirstWait + member] = phases.Any(phase => phase.UsesResource) ? 2 * IsHeld.Length + 1 : 0;
        }

        for (var index = 0; index < model.Stocks.Length; index++)
        {
            var stock = model.Stocks[index];
            var orders = (long)stock.Size + queues.CountUsers(model.CrewSizes.Length + index);
            max.AsSpan(stock.FirstCell, stock.Stages).Fill((int)Math.Min(orders, int.MaxValue));
        }

        foreach (var timed in model.TimedEvents)
        {
            max[timed.Cell] = timed.Stages - 1;
        }

        return new StateStore(max, memory);
    }

    /// <summary>Makes a configuration canonical. Returns its index in a store, or −1 if it is new.</summary>
    public int Find(int[] cells, ResourceQueues queues, StateStore store)
    {
        queues.Serve(cells);
        Sort(cells);
        var index = store.Find(cells);

        // Simplifying costs more than seeking, and a stored state needs none.
        if (index >= 0 || options.Simplify is null)
        {
            return index;
        }

        options.Simplify(cells);
        Sort(cells);
        return store.Find(cells);
    }

    /// <summary>Members of one class with equal keys are interchangeable.</summary>
    public long SortKey(int[] cells, int member) =>
        KeyIndex.Pack(cells[model.FirstPhase + member], cells[model.FirstWait + member]);

    private void Sort(int[] cells)
    {
        foreach (var block in largerBlocks)
        {
            for (var i = 0; i < block.Length; i++)
            {
                sortKeys[i] = SortKey(cells, block[i]);
            }

            Array.Sort(sortKeys, 0, block.Length);
            for (var i = 0; i < block.Length; i++)
            {
                var member = block[i];
                (cells[model.FirstPhase + member], cells[model.FirstWait + member]) = KeyIndex.Unpack(sortKeys[i]);
                cells[member] = model.PhaseOf(cells, member).State;
            }
        }
    }
}
