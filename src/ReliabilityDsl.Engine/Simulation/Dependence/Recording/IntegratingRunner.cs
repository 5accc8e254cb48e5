using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>A runner whose totals are integrals over time, and counts of failures and entries.</summary>
internal abstract class IntegratingRunner : DependentRunner
{
    // An interval that is a large part of an average is always compared, so an average has about this many at least.
    private const double MinComparisons = 20;

    private readonly double comparedFraction;
    private readonly int contentOffset;

    // The times up to which the states and the resources are recorded, and the values of the resources since then.
    private readonly double[] stateTimes;
    private readonly (double Time, int Waiting, int Busy)[] resources;
    private double averageLength;

    /// <param name="layout">The totals and the variants.</param>
    /// <param name="totalCount">The number of totals of all averages.</param>
    /// <param name="variants">The variants to simulate.</param>
    /// <param name="comparedFraction">
    /// The probability that trials and variants are evaluated in an interval between two instants. It may be 0.
    /// </param>
    protected IntegratingRunner(
        DependentTotalsLayout layout, int totalCount, List<RecordedVariant> variants, double comparedFraction)
        : base(layout, totalCount, variants)
    {
        this.comparedFraction = comparedFraction;
        contentOffset = layout.Find(TotalsPart.Contents);
        stateTimes = new double[StateOffsets.Length];
        resources = new (double, int, int)[ResourceOffsets.Length];
    }

    /// <summary>Carries out the instants of the main path up to and including a time, and records nothing.</summary>
    protected void SkipTo(double time, CancellationToken cancellation)
    {
        while (Path.NextTime <= time * Clock.SameInstantRatio && !cancellation.IsCancellationRequested)
        {
            Step();
        }
    }

    /// <summary>Adds the time in (start, end] to the totals. It is a part of an average of the given length.</summary>
    protected void Integrate(
        Span<double> totals,
        double start,
        double end,
        double length,
        ref RandomStream random,
        CancellationToken cancellation)
    {
        averageLength = length;
        Array.Fill(stateTimes, start);
        for (var resource = 0; resource < resources.Length; resource++)
        {
            resources[resource].Time = start;
            AddResource(totals, resource, start);
        }

        var time = start;
        while (Path.NextTime <= end * Clock.SameInstantRatio && !cancellation.IsCancellationRequested)
        {
            var next = Math.Max(Clock.SnapToEnd(Path.NextTime, end), time);
            AddInterval(totals, time, next, ref random, cancellation);
            time = next;
            var before = Path.Value;
            Step();
            Failures.Record(totals, before, Path.Value, weight: 1);
            AddInstant(totals, time);
        }

        AddInterval(totals, time, end, ref random, cancellation);
        for (var component = 0; component < stateTimes.Length; component++)
        {
            AddState(totals, component, Path.States[component], end);
        }

        for (var resource = 0; resource < resources.Length; resource++)
        {
            AddResource(totals, resource, end);
        }
    }

    private void AddInterval(
        Span<double> totals, double from, double to, ref RandomStream random, CancellationToken cancellation)
    {
        AddSystemValue(totals, to - from);
        Outputs.Observe(totals, to - from);
        for (var storage = 0; contentOffset >= 0 && storage < Kernel.Inputs.Storages.Length; storage++)
        {
            totals[contentOffset + storage] += (to - from) * Kernel.Inputs.Storages[storage].ContentAt((from + to) / 2);
        }

        var probability = Math.Clamp(MinComparisons * (to - from) / averageLength, comparedFraction, 1);
        if (comparedFraction == 0 || (probability < 1 && random.Uniform() >= probability))
        {
            return;
        }

        // The weight 1 / probability keeps the totals unbiased (the Horvitz–Thompson estimator).
        AddSystemValue(totals[Layout.ComparedOffset..], (to - from) / probability);
        Trials.Observe(totals, (to - from) / probability);
        foreach (var variant in Variants)
        {
            variant.Integrate(totals, from, to, 1 / probability, cancellation);
        }
    }

    private void AddInstant(Span<double> totals, double time)
    {
        foreach (var (component, _, state) in Kernel.Instant.Moves)
        {
            if (StateOffsets[component] >= 0)
            {
                totals[StateOffsets[component] + Kernel.Model.Components[component].States.Length + state]++;
            }
        }

        foreach (var change in Path.Changes)
        {
            AddState(totals, change.Component, change.From, time);
        }

        foreach (var resource in Kernel.Resources.Changed)
        {
            AddResource(totals, resource, time);
        }
    }

    private void AddState(Span<double> totals, int component, int state, double time)
    {
        if (StateOffsets[component] >= 0)
        {
            totals[StateOffsets[component] + state] += time - stateTimes[component];
            stateTimes[component] = time;
        }
    }

    private void AddResource(Span<double> totals, int resource, double time)
    {
        if (ResourceOffsets[resource] is >= 0 and var offset)
        {
            var (since, waiting, busy) = resources[resource];
            totals[offset] += waiting * (time - since);
            totals[offset + 1] += busy * (time - since);
            var queues = Kernel.Resources;
            resources[resource] = (time, queues.QueueLength(resource), queues.BusyMembers(resource));
        }
    }
}
