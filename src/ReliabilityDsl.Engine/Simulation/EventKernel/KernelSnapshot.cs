namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>An immutable copy of a sample path between two instants, from which it can go on again.</summary>
internal sealed record KernelSnapshot(
    InstantResolver.Snapshot States,
    ClockSchedule.Snapshot Clocks,
    ResourceQueues.Snapshot Resources,
    InputProcesses.Snapshot Inputs,
    long[] Occurrences);
