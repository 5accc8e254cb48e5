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
    MemoryLease memory) : PackedStateAccumulator(new long[new CutTableLayout<T>(1, saturation.Cap).KeyLength], memory)
    where T : unmanaged, IBinaryInteger<T>
{
    // Estimates of the temporary memory for one link.
    private const long BytesPerPartition = 3 * sizeof(int);
    private const long BytesPerRelaxation = 32;

    private readonly Lock terminalLock = new();

    protected override LinkTransition CreateTransition(int link, MemoryLease temporary)
    {
        var step = steps[link];
        var tableSize = 1 << step.After.Length;
        temporary.ReserveBytes((BytesPerPartition << step.Width) + BytesPerRelaxation * tableSize * step.After.Length);
        var update = new CutTableUpdate<T>(
            new CutTableLayout<T>(1 << step.Before.Length, saturation.Cap),
            new CutTableLayout<T>(tableSize, saturation.Cap),
            step.ListPartitions(),
            [.. remaining.ListRelaxations(link)],
            remaining.MinRemaining[link],
            remaining.MaxRemaining[link],
            capacities[link],
            saturation);
        return new(update.After.KeyLength, () => new CutTableBatch<T>(update, States, GetTerminal, temporary).Advance);
    }

    private int GetTerminal(T flow)
    {
        lock (terminalLock)
        {
            return createTerminal(flow);
        }
    }
}
