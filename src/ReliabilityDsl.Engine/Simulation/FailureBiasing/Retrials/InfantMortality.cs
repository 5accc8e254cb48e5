using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Weighs the moments of a main path by the ages of the components whose hazard rate falls. A cut set fails in
/// proportion to the product of its hazard rates. So the short times in which its members are new would otherwise get
/// few retrials with very large weights, and most simulations would be too low.
/// </summary>
internal sealed class InfantMortality(SimulationKernel kernel, ForcingPlan plan)
{
    // This limits the work for each event. With more components, no single one of them decides the result.
    private const int MaxComponents = 64;

    // The hazard rates count as constant until the lowest age has grown by this multiple of itself.
    private const double AgeGrowth = 3;

    private readonly int[] components =
        plan.WithInfantMortality.Length <= MaxComponents ? plan.WithInfantMortality : [];
    private readonly double[] means = new double[Math.Max(plan.Guide.Order, 1) + 1];

    /// <summary>The approximate work so far.</summary>
    public long Steps { get; private set; }

    /// <summary>Whether a time varies more than an exponential one, as it does if its hazard rate falls.</summary>
    public static bool IsPresentIn(KernelClock clock) =>
        !clock.Time.IsExponential && clock.Time.Distribution.LengthBiasedMean > 2 * clock.Time.Mean;

    /// <summary>Returns how long the hazard rates stay about the same from this time on.</summary>
    public double FindDuration(double from)
    {
        var lowestAge = double.PositiveInfinity;
        foreach (var component in components)
        {
            foreach (ref readonly var clock in kernel.Clocks.ClocksOf(component))
            {
                lowestAge = Math.Min(lowestAge, Counts(component, clock) ? clock.AgeAt(from) / clock.Speed : lowestAge);
            }
        }

        return Math.Max(AgeGrowth * lowestAge, plan.ShortestTime);
    }

    /// <summary>
    /// Returns the mean product of the relative hazard rates of k components in an interval, averaged over all k up to
    /// the order of the cut sets. It is 1 if no hazard rate falls.
    /// </summary>
    public double Evaluate(double from, double length)
    {
        var order = Math.Min(means.Length - 1, components.Length);
        Array.Fill(means, 1);
        for (var count = 1; count <= components.Length; count++)
        {
            // Of all sets of k among the components so far, the fraction k / count has the new one.
            var hazard = RelativeHazardOf(components[count - 1], from, length);
            for (var k = Math.Min(order, count); k > 0; k--)
            {
                means[k] += (hazard * means[k - 1] - means[k]) * k / count;
            }
        }

        Steps += components.Length * SimulationKernel.StepsPerEvent / 2;
        return order == 0 ? 1 : Numerics.DenseAlgebra.Sum(means.AsSpan(1, order)) / order;
    }


    private bool Counts(int component, in RunningClock clock) => clock is { Definition: { } own, Speed: > 0 }
        && plan.States.Profiles[component].HasInfantMortality[own.Number];

    // The mean hazard rate in the interval, as a multiple of that over a whole life.
    private double RelativeHazardOf(int component, double from, double length)
    {
        foreach (ref readonly var clock in kernel.Clocks.ClocksOf(component))
        {
            if (Counts(component, clock))
            {
                var time = clock.Definition!.Time;
                var used = length * clock.Speed;
                return used > 0 ? time.HazardOver(clock.AgeAt(from), used) / used * time.Mean : 1;
            }
        }

        return 1;
    }
}
