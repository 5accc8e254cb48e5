using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Runs the main path of a model with dependency groups, and its variants beside it.</summary>
internal abstract class DependentRunner : ReplicationRunner
{
    // The totals of the current replication are kept apart, because a cancelled one must leave no trace.
    private readonly double[] current, completed;

    // By component of the main path: the variants that simulate it too, with its index there.
    private readonly (VariantPath Path, int Index)[][] copies;

    /// <param name="layout">The totals and the variants.</param>
    /// <param name="totalCount">The number of totals of all time points or periods.</param>
    /// <param name="variants">The variants to simulate. A pilot leaves out some of the layout's.</param>
    protected DependentRunner(DependentTotalsLayout layout, int totalCount, List<RecordedVariant> variants)
    {
        Layout = layout;
        current = new double[totalCount];
        completed = new double[totalCount];
        var isCoupled = variants.Exists(each => each.Variant.Model.Components.Any(member => !member.IsIndependent));
        Path = new ObservedPath(layout.Model, layout.Graph, layout.Query.ProbabilityLevels, isCoupled);
        Variants = [.. variants.Select(each => new VariantPath(each.Variant, each.Offset, Path, layout))];
        Failures = new FailureRecorder(layout, Path);
        Trials = new TrialRecorder(layout, Path);
        Outputs = new OutputRecorder(layout, Path);
        StateOffsets =
            Array.ConvertAll(Kernel.Model.Components, each => layout.Find(TotalsPart.States, each.SystemIndex));
        ResourceOffsets =
            Array.ConvertAll(Kernel.Model.Resources, each => layout.Find(TotalsPart.Resource, each.SystemIndex));
        var byComponent = Variants
            .SelectMany(variant => variant.MainIndices.Select((main, index) => (Main: main, Copy: (variant, index))))
            .ToLookup(entry => entry.Main, entry => entry.Copy);
        copies = [.. StateOffsets.Select((_, component) => byComponent[component].ToArray())];
    }

    protected DependentTotalsLayout Layout { get; }

    protected ObservedPath Path { get; }

    protected SimulationKernel Kernel => Path.Kernel;

    protected VariantPath[] Variants { get; }

    protected FailureRecorder Failures { get; }

    protected TrialRecorder Trials { get; }

    protected OutputRecorder Outputs { get; }

    /// <summary>The offsets of the totals of the kernel's components, or −1.</summary>
    protected int[] StateOffsets { get; }

    /// <summary>The offsets of the totals of the kernel's resources, or −1.</summary>
    protected int[] ResourceOffsets { get; }

    public sealed override void Run(RandomStream random, CancellationToken cancellation)
    {
        Simulate(current, random, cancellation);
        Events = Kernel.Events;
        if (cancellation.IsCancellationRequested)
        {
            Array.Clear(current);
        }

        GroupTotals.AddAndClear(current, completed);
    }

    public sealed override void Collect(double[] groupSums) => GroupTotals.AddAndClear(completed, groupSums);

    /// <summary>Adds one replication to the totals. It may return early if it is cancelled.</summary>
    protected abstract void Simulate(double[] totals, RandomStream random, CancellationToken cancellation);

    /// <inheritdoc cref="SimulationKernel.Start"/>
    protected void Start(long seed, double? maxDelay)
    {
        Path.Start(seed, maxDelay);
        Outputs.Start(seed);
        foreach (var variant in Variants)
        {
            variant.Start(seed, maxDelay);
        }
    }

    /// <summary>Carries out the next instant of the main path. The variants follow when they are observed.</summary>
    protected void Step()
    {
        Path.Step();
        Outputs.Follow();
        foreach (var change in Path.Changes)
        {
            foreach (var (variant, index) in copies[change.Component])
            {
                variant.Compare(index);
            }
        }
    }

    /// <summary>Adds the current φ to the mean and the histogram with which these totals begin.</summary>
    protected void AddSystemValue(Span<double> totals, double weight)
    {
        totals[TimePointTotalsLayout.MeanIndex] += weight * Path.Value;
        totals[TimePointTotalsLayout.HistogramOffset + Layout.Bins.BinOfValue(Path.Value)] += weight;
    }
}
