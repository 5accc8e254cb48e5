using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Makes long repairs more frequent, if their distribution has a heavy tail. A repair that holds up k others matters
/// in proportion to its length to the power k, so most failures may come from repairs that plain draws never reach.
/// </summary>
internal static class LongRepairSampler
{
    // The tail counts as heavy from this ratio of the length-biased mean to the mean.
    private const double MinLengthBias = 1.4;

    // This fraction of the draws is stretched, so no likelihood ratio exceeds 1 / (1 − this).
    private const double StretchedShare = 0.3;

    public static bool HasHeavyTail(KernelClock clock) => !clock.Time.IsExponential
        && !clock.Time.Distribution.IsBounded
        && clock.Time.Distribution.LengthBiasedMean > MinLengthBias * clock.Time.Mean;

    /// <summary>Draws the repairs that began in the last instant again, and returns the likelihood ratio.</summary>
    public static double Redraw(SimulationKernel kernel, ForcingPlan plan, ref RandomStream random)
    {
        var ratio = 1.0;
        foreach (var (component, _, state) in kernel.Instant.Moves)
        {
            var isLastMove = state == kernel.Instant.States[component];
            foreach (ref var clock in isLastMove ? kernel.Clocks.ClocksOf(component) : [])
            {
                if (clock is { Definition: { } definition, Speed: > 0 }
                    && plan.States.Profiles[component].IsLongRepair[definition.Number])
                {
                    // The cumulative hazard at the end of a time has the exponential distribution with mean 1.
                    var stretch = definition.UsesResource ? plan.Order + 1 : 2;
                    var hazard = random.Exponential() * (random.Uniform() < StretchedShare ? stretch : 1);
                    ratio /= 1 - StretchedShare + StretchedShare / stretch * Math.Exp(hazard - hazard / stretch);
                    kernel.Clocks.SetDuration(component, ref clock, definition.Time.FindLength(age: 0, hazard));
                }
            }
        }

        return ratio;
    }
}
