using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>A random choice of a component: its initial state, the target of a jump, or a sojourn's clock.</summary>
/// <param name="probabilities">The probability of each outcome.</param>
/// <param name="targets">The state to which each outcome leads. An outcome beyond these is no transition.</param>
internal sealed class DiscreteChoice(double[] probabilities, int[] targets)
{
    public double[] Probabilities { get; } = probabilities;

    public double[] Cumulative { get; } = CumulativeSums.Compute(probabilities);

    public int[] Targets { get; } = targets;
}
