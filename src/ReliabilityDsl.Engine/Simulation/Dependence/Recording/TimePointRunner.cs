using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Observes a path at given times, from the start that the model gives.</summary>
/// <remarks>
/// The failure frequency at a time is the sum, over the running clocks, of speed × hazard rate × [its expiry fails the
/// system]. A fixed time has no hazard rate, and a singular one has no usable variance. The failures that those clocks
/// cause, and those of a storage that runs empty, are counted in two short windows after the time, and extrapolated
/// back to it.
/// </remarks>
internal sealed class TimePointRunner(DependentTotalsLayout layout, double[] times, double[] windows, int totalCount)
    : DependentRunner(layout, totalCount, layout.Variants)
{
    /// <summary>The weights of the counts in the two windows, which remove the bias of the first order.</summary>
    public const double NearWeight = 1.5, FarWeight = -0.5;

    // A time whose random part is below this fraction of it is a fixed time.
    private const double RoundingTolerance = 1e-11;

    public static bool IsCounted(KernelClock clock) => clock.Time.IsFixed || clock.Time.HasSingularHazard;

    protected override void Simulate(double[] totals, RandomStream random, CancellationToken cancellation)
    {
        Start(KernelRandom.DrawSeed(ref random), maxDelay: null);
        for (var timeIndex = 0; timeIndex < times.Length; timeIndex++)
        {
            AdvanceTo(totals, times[timeIndex] * Clock.SameInstantRatio, timeIndex, cancellation);
            Observe(totals.AsSpan(timeIndex * Layout.TotalCount), times[timeIndex], cancellation);
        }

        AdvanceTo(totals, times[^1] + 2 * windows[^1], times.Length, cancellation);
    }

    private void AdvanceTo(double[] totals, double time, int passedTimes, CancellationToken cancellation)
    {
        while (Path.NextTime <= time && !cancellation.IsCancellationRequested)
        {
            var before = Path.Value;
            Step();
            var now = Kernel.Clocks.Now;
            if (Path.Value >= before || Math.Abs(Kernel.Clocks.RandomNow) <= RoundingTolerance * now
                || (Kernel.Expired is [var first, ..] && !IsCounted(first.Clock)))
            {
                continue;
            }

            // The windows end in the order of their times.
            for (var i = passedTimes - 1; i >= 0 && now < times[i] + 2 * windows[i]; i--)
            {
                var weight = (now < times[i] + windows[i] ? NearWeight : FarWeight) / windows[i];
                Failures.Record(totals.AsSpan(i * Layout.TotalCount), before, Path.Value, weight);
            }
        }
    }

    private void Observe(Span<double> totals, double time, CancellationToken cancellation)
    {
        AddSystemValue(totals, weight: 1);
        AddSystemValue(totals[Layout.ComparedOffset..], weight: 1);
        Outputs.Observe(totals, weight: 1);
        Trials.Observe(totals, weight: 1);
        foreach (var variant in Variants)
        {
            variant.ObserveAt(totals, time, cancellation);
        }

        for (var component = 0; component < StateOffsets.Length; component++)
        {
            if (StateOffsets[component] >= 0)
            {
                totals[StateOffsets[component] + Path.States[component]]++;
            }
        }

        for (var resource = 0; resource < ResourceOffsets.Length; resource++)
        {
            if (ResourceOffsets[resource] is >= 0 and var offset)
            {
                totals[offset] += Kernel.Resources.QueueLength(resource);
                totals[offset + 1] += Kernel.Resources.BusyMembers(resource);
            }
        }

        for (var source = 0; source < Kernel.Clocks.FirstResource && Failures.IsNeeded; source++)
        {
            AddFailureRates(totals, source, time);
        }
    }

    private void AddFailureRates(Span<double> totals, int source, double time)
    {
        foreach (ref readonly var clock in Kernel.Clocks.ClocksOf(source))
        {
            if (clock is { Speed: > 0, Definition: { } definition } && !IsCounted(definition))
            {
                var rate = clock.Speed * definition.Time.HazardRate(clock.AgeAt(time));
                Failures.Record(totals, Path.Value, Path.TryExpiry(source, definition), rate, Path.CauseOf(source));
            }
        }
    }
}
