using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// The accumulator for a maximum flow. Its state is a <i>cut table</i>: for each partition of the frontier into a
/// source side and a sink side, the capacity of the minimum cut among the links read so far. After the last link one
/// entry is left, which is the flow by the max-flow min-cut theorem.
/// </summary>
/// <param name="steps">For each link, how it changes the frontier.</param>
/// <param name="capacities">For each link, its values in ascending order, limited to the cap.</param>
/// <param name="remaining">Bounds on what the remaining links can add to a cut.</param>
/// <param name="saturation">All flows up to the floor are equivalent, and so are all flows from the cap.</param>
/// <param name="createTerminal">Returns the terminal for a flow.</param>
/// <param name="memory">The lease that pays for the tables.</param>
internal sealed class MinCutAccumulator<T>(
    FrontierStep[] steps,
    T[][] capacities,
    RemainingCutBounds<T> remaining,
    (T Floor, T Cap) saturation,
    Func<T, int> createTerminal,
    MemoryLease memory) : OperandAccumulator
    where T : unmanaged, IBinaryInteger<T>
{
    // Several threads compute about this many table entries in a round. One thread then numbers the new tables.
    private const int EntriesPerRound = 1 << 20;
    private const int MinEntriesForParallelism = 1 << 17;
    private const int MaxWorkers = 8;

    // Table entries are processed with SIMD, so this many count as one step of work.
    private const int EntriesPerStep = 16;

    // Estimates of the temporary memory for one link.
    private const long BytesPerPartition = 3 * sizeof(int);
    private const long BytesPerRelaxation = 32;

    private readonly Dictionary<T, int> terminalsByFlow = [];
    private CutTableSet<T> tables = CreateInitialTables(memory);

    public override int Advance(int operand, int[] states, int[] ranks)
    {
        var step = steps[operand];
        var tableSize = 1 << step.After.Length;
        using var temporary = new MemoryLease(memory.Budget);
        temporary.ReserveBytes((BytesPerPartition << step.Width) + BytesPerRelaxation * tableSize * step.After.Length);
        var update = CreateUpdate(operand);

        var minTablesPerRound = 2 * CutTableBatch<T>.LaneCount;
        var tablesPerRound = Math.Min(states.Length, Math.Max(EntriesPerRound / tableSize, minTablesPerRound));
        var workers = (long)tablesPerRound * tableSize < MinEntriesForParallelism
            ? 1
            : Math.Min(Environment.ProcessorCount, MaxWorkers);
        var tablesPerWorker = (tablesPerRound + workers - 1) / workers;
        var batches = new CutTableBatch<T>[workers];
        for (var worker = 0; worker < workers; worker++)
        {
            batches[worker] = new CutTableBatch<T>(update, tables, tablesPerWorker, temporary);
        }

        var nextTables = new CutTableSet<T>(tableSize, memory);
        for (var start = 0; start < states.Length; start += workers * tablesPerWorker)
        {
            int StartOf(int worker) => Math.Min(start + worker * tablesPerWorker, states.Length);
            Range RangeOf(int worker) => StartOf(worker)..StartOf(worker + 1);
            long StepsUpTo(int state) => (long)state * tableSize / EntriesPerStep;

            ParallelJobs.Run(workers, i => batches[i].Advance(states.AsSpan(RangeOf(i)), ranks.AsSpan(RangeOf(i))));
            for (var worker = 0; worker < workers; worker++)
            {
                NumberSuccessors(batches[worker], states.AsSpan(RangeOf(worker)), nextTables);
            }

            // A difference of two totals, so that rounding does not make the steps depend on the number of workers.
            memory.Budget.SpendSteps(StepsUpTo(StartOf(workers)) - StepsUpTo(start));
        }

        tables.Release();
        tables = nextTables;
        return nextTables.Count;
    }

    // Before the first link, the frontier is empty and the only cut costs nothing.
    private static CutTableSet<T> CreateInitialTables(MemoryLease memory)
    {
        var initial = new CutTableSet<T>(1, memory);
        initial.GetOrAdd([T.Zero], 0);
        return initial;
    }

    private CutTableUpdate<T> CreateUpdate(int link) => new(
        steps[link].ListPartitions(),
        [.. remaining.ListRelaxations(link)],
        remaining.MinRemaining[link],
        remaining.MaxRemaining[link],
        capacities[link],
        saturation.Cap);

    private void NumberSuccessors(CutTableBatch<T> batch, Span<int> states, CutTableSet<T> nextTables)
    {
        for (var i = 0; i < states.Length; i++)
        {
            if (states[i] >= 0)
            {
                var maxFlow = batch.MaxFlow[i];
                var isDecided = batch.MinFlow[i] >= maxFlow || maxFlow <= saturation.Floor;
                states[i] = isDecided ? GetTerminal(maxFlow) : nextTables.GetOrAdd(batch.NewTable(i), batch.Hashes[i]);
            }
        }
    }

    private int GetTerminal(T flow)
    {
        if (!terminalsByFlow.TryGetValue(flow, out var terminal))
        {
            terminalsByFlow[flow] = terminal = createTerminal(flow);
        }

        return terminal;
    }
}
