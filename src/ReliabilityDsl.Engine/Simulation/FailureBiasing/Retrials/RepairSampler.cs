using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Draws the repairs of a retrial. A repair that holds up k others matters in proportion to its length to the power k.
/// So if its distribution has a heavy tail, most failures come from repairs that plain draws never reach.
/// </summary>
internal static class RepairSampler
{
    // The tail counts as heavy from this ratio of the length-biased mean to the mean.
    private const double MinLengthBias = 1.4;

    // This fraction of the draws is stretched, so no likelihood ratio exceeds 1 / (1 − this).
    private const double StretchedShare = 0.3;

    public static bool HasHeavyTail(KernelClock clock) => !clock.Time.IsExponential
        && !clock.Time.Distribution.IsBounded
        && clock.Time.Distribution.LengthBiasedMean > MinLengthBias * clock.Time.Mean;

    /// <summary>
    /// Draws the rest of the exponential repairs again, which have no memory. Otherwise a whole family of retrials
    /// would share one draw, and a single long one would outweigh all others.
    /// </summary>
    public static void RenewExponential(SimulationKernel kernel, Retrial retrial, ref RandomStream random)
    {
        for (var i = 0; i < retrial.Failures.Entries.Count; i++)
        {
            var source = retrial.Failures.Entries[i].Source;
            foreach (ref var clock in source < kernel.Clocks.FirstEvent ? kernel.Clocks.ClocksOf(source) : [])
            {
                if (clock is { Definition.Time: { IsExponential: true } time, Speed: > 0 })
                {
                    kernel.Clocks.SetRemaining(source, ref clock, time.Sample(ref random));
                }
            }
        }
    }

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
                    kernel.Clocks.SetRemaining(component, ref clock, definition.Time.FindLength(age: 0, hazard));
                }
            }
        }

        return ratio;
    }
}
