using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// The components of a path that are in a rare state or have chosen a rare clock, and the stocks that wait for parts.
/// Each has the number of the instant in which it failed. That depends only on the path, and not on who forced it.
/// </summary>
internal sealed class ActiveFailures
{
    private readonly List<Entry> entries = [];

    /// <summary>The number of the instant of the latest failure, or −1 if there is none.</summary>
    public long Latest { get; private set; } = -1;

    /// <summary>About the rate at which one of the failures ends.</summary>
    public double RecoveryRate { get; private set; }

    /// <summary>The number of rare instants that have led to the failures.</summary>
    public int Depth { get; private set; }

    public IReadOnlyList<Entry> Entries => entries;

    public ActiveFailures Copy()
    {
        var copy = new ActiveFailures { Latest = Latest, RecoveryRate = RecoveryRate, Depth = Depth };
        copy.entries.AddRange(entries);
        return copy;
    }

    /// <summary>Takes note of the last instant of the kernel.</summary>
    /// <param name="kernel">The kernel.</param>
    /// <param name="states">The rare states.</param>
    /// <param name="instant">The number of the instant.</param>
    /// <param name="isRare">Whether a forced clock expired in it, or a choice had a rare outcome.</param>
    public void Follow(SimulationKernel kernel, StateRarity states, long instant, bool isRare)
    {
        foreach (var move in kernel.Instant.Moves)
        {
            var state = kernel.Instant.States[move.Component];
            var definition = kernel.Model.Components[move.Component].States[state];

            // A state that a component has from the start and for good belongs to the main path.
            var rate = instant == 0 && definition.IsAbsorbing ? 0 : FindRate(kernel, states, move.Component, state);
            Set(move.Component, rate, instant, isRare);
            if (definition.Clocks is [{ Stock: not KernelClock.None and var stock }, ..])
            {
                Set(kernel.Clocks.FirstResource + stock, states.StockRates[stock], instant, isRare);
            }
        }

        for (var resource = 0; resource < states.StockRates.Length; resource++)
        {
            if (states.StockRates[resource] > 0 && !kernel.Clocks.HasDeliveries(resource))
            {
                Set(kernel.Clocks.FirstResource + resource, rate: 0, instant, isRare);
            }
        }

        Summarise(kernel, states);
    }

    // A repair that waits does not count, and one that is known to be long counts less.
    private static double PaceOf(SimulationKernel kernel, StateRarity states, int source)
    {
        if (source >= kernel.Clocks.FirstEvent)
        {
            return 1;
        }

        foreach (ref readonly var clock in kernel.Clocks.ClocksOf(source))
        {
            if (clock is { Definition: { } own, Speed: > 0 } && states.Profiles[source].IsLongRepair[own.Number])
            {
                return Math.Min(own.Time.Mean / clock.Duration, 1);
            }
        }

        return kernel.Resources.AwaitedBy(source) == KernelClock.None ? 1 : 0;
    }

    private static double FindRate(SimulationKernel kernel, StateRarity states, int component, int state)
    {
        if (kernel.Model.Components[component].States[state].Choice is { } choice
            && states.FindRareOutcomes(choice) is { } isRare)
        {
            var clocks = kernel.Clocks.ClocksOf(component);
            for (var slot = 0; slot < isRare.Length; slot++)
            {
                if (isRare[slot] && clocks[slot].Definition is { } chosen)
                {
                    return 1 / Math.Min(chosen.Time.Mean, states.Horizon);
                }
            }
        }

        return states.Profiles[component].RecoveryRates[state];
    }

    /// <summary>Updates the totals of the entries, and reads the clocks again.</summary>
    public void Summarise(SimulationKernel kernel, StateRarity states)
    {
        Latest = -1;
        Depth = 0;
        double rate = 0, fastest = 0;

        // The entries are in the order of their instants.
        foreach (var entry in entries)
        {
            Depth += entry.Instant > Latest ? entry.RareInstants : 0;
            Latest = entry.Instant;
            rate += entry.Rate * PaceOf(kernel, states, entry.Source);
            fastest = Math.Max(fastest, entry.Rate);
        }

        RecoveryRate = rate > 0 ? rate : fastest;
    }

    private void Set(int source, double rate, long instant, bool isRare)
    {
        var index = entries.Count - 1;
        while (index >= 0 && entries[index].Source != source)
        {
            index--;
        }

        var old = index < 0 ? default : entries[index];
        if (index >= 0 && rate > 0 && (!isRare || old.Instant == instant))
        {
            entries[index] = old with { Rate = rate };
            return;
        }

        if (index >= 0)
        {
            entries.RemoveAt(index);
        }

        if (rate > 0)
        {
            entries.Add(new Entry(source, instant, rate, old.RareInstants + (isRare ? 1 : 0)));
        }
    }

    /// <param name="Source">The component, or the stock as a source of the kernel.</param>
    /// <param name="Instant">The number of the instant of its latest failure.</param>
    /// <param name="Rate">About the rate at which it ends.</param>
    /// <param name="RareInstants">The number of rare instants that have led to its state.</param>
    internal readonly record struct Entry(int Source, long Instant, double Rate, int RareInstants);
}
