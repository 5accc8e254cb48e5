namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>
/// One transition in a <see cref="ProcessTable"/>. An absorbing state has a placeholder: one transition to itself,
/// whose clock never expires.
/// </summary>
internal struct SimulatedTransition
{
    public Clock Clock;

    /// <summary>States of the component.</summary>
    public int From, To;

    /// <summary>The ranks of the values of those states.</summary>
    public int FromRank, ToRank;

    /// <summary>
    /// The position of the component while it waits for this transition. Its previous state is −1 if it depends on the
    /// sample path.
    /// </summary>
    public ComponentPosition Position;

    /// <summary>The index of the state <see cref="To"/> in <see cref="ProcessTable.States"/>.</summary>
    public int TargetIndex;

    /// <summary>The index of the next transition, if the state <see cref="To"/> has only one. Otherwise −1.</summary>
    public int OnlySuccessor;

    /// <summary>The index in <see cref="ComponentType.StatePairs"/>, or −1 for a placeholder.</summary>
    public int StatePair;

    /// <summary>The probability that a sojourn ends with this transition.</summary>
    public double Probability;

    /// <summary>The partial expectation E[T; the sojourn ends with this transition] of the sojourn time T.</summary>
    public double PartialMean;

    /// <summary>The hazard rate, if it does not depend on the age of the sojourn. Otherwise 0.</summary>
    public double ConstantRate;

    public readonly bool IsPlaceholder => StatePair < 0;

    /// <summary>
    /// The weight of one entry into the state in the steady state. An absorbing state has weight 1, because its entries
    /// are given as a probability and not as a frequency.
    /// </summary>
    public readonly double TimeWeight => IsPlaceholder ? 1 : PartialMean;
}
