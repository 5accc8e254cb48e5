using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// The state of a flow sweep is a table: for each way to part the frontier, the cheapest cut among the links passed.
/// By max-flow min-cut, the one entry that is left at the end is the flow.
/// </summary>
/// <param name="steps">One for each link.</param>
/// <param name="capacities">Each link's values, rising and capped.</param>
/// <param name="ahead">Bounds from the links still to come.</param>
/// <param name="range">Flows up to the floor are all alike to the system, and so are flows from the cap.</param>
/// <param name="terminalOf">The terminal of a flow.</param>
/// <param name="memory">Holds the tables.</param>
internal sealed class MinCutAccumulator<T>(
    FrontierStep[] steps, T[][] capacities, RemainingCutBounds<T> ahead, (T Floor, T Cap) range, Func<T, int> terminalOf, MemoryLease memory)
    : OperandAccumulator
    where T : unmanaged, IBinaryInteger<T>
{
    // New tables are worked out this many entries at a time, by all cores, and then numbered by one.
    private const int BatchEntries = 1 << 20, EntriesWorthSharing = 1 << 17;

    private readonly Dictionary<T, int> terminals = [];
    private CutTableSet<T> tables = Start(memory);

    public override int Advance(int operand, int[] states, int[] ranks)
    {
        var size = 1 << steps[operand].After.Length;
        using var working = new MemoryLease(memory.Budget);
        working.ReserveBytes((12L << steps[operand].Width) + 32L * size * steps[operand].After.Length);
        var plan = new CutTableUpdate<T>(
            steps[operand].ListPartitions(),
            [.. ahead.Relaxations(operand)],
            ahead.MinRemaining[operand],
            ahead.MaxRemaining[operand],
            capacities[operand],
            range.Cap);
        var batch = Math.Min(states.Length, Math.Max(BatchEntries / size, 2 * CutTableBatch<T>.Lanes));
        var workers = (long)batch * size < EntriesWorthSharing ? 1 : Math.Min(Environment.ProcessorCount, 8);
        var blocks = new CutTableBatch<T>[workers];
        for (var worker = 0; worker < workers; worker++)
        {
            blocks[worker] = new CutTableBatch<T>(plan, tables, (batch + workers - 1) / workers, working);
        }

        var next = new CutTableSet<T>(size, memory);
        for (var start = 0; start < states.Length; start += workers * blocks[0].Capacity)
        {
            int First(int worker) => Math.Min(start + worker * blocks[0].Capacity, states.Length);
            Range Share(int worker) => First(worker)..First(worker + 1);

            ParallelJobs.Run(workers, worker => blocks[worker].Advance(states.AsSpan(Share(worker)), ranks.AsSpan(Share(worker))));
            for (var worker = 0; worker < workers; worker++)
            {
                Number(blocks[worker], states.AsSpan(Share(worker)), next);
            }

            // The total must not depend on how the states were shared out.
            memory.Budget.SpendSteps((long)First(workers) * size / 16 - (long)start * size / 16);
        }

        tables.Release();
        tables = next;
        return next.Count;
    }

    private static CutTableSet<T> Start(MemoryLease memory)
    {
        var start = new CutTableSet<T>(1, memory);
        start.GetOrAdd([T.Zero], 0);
        return start;
    }

    private void Number(CutTableBatch<T> block, Span<int> states, CutTableSet<T> next)
    {
        for (var i = 0; i < states.Length; i++)
        {
            if (states[i] >= 0)
            {
                var (least, most) = (block.MinFlow[i], block.MaxFlow[i]);
                states[i] = least >= most || most <= range.Floor ? Terminal(most) : next.GetOrAdd(block.Table(i), block.Hashes[i]);
            }
        }
    }

    private int Terminal(T flow)
    {
        if (!terminals.TryGetValue(flow, out var terminal))
        {
            terminals[flow] = terminal = terminalOf(flow);
        }

        return terminal;
    }
}
