using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Estimates the measures of a model with dependency groups at given times.</summary>
internal sealed class DependentTransientExperiment : DependentExperiment
{
    // A window for counting failures is this fraction of the time scale on which their frequency changes. That scale
    // is the shortest mean time, within these fractions of the time itself.
    private const double WindowFraction = 0.05, MinScaleFraction = 0.01, ScaleFractionAtZero = 0.01;

    private readonly double[] times, windows;
    private readonly double transitionRate;

    public DependentTransientExperiment(
        DependentTotalsLayout layout, Measure[] measures, CancellationToken cancellation)
        : base(layout, measures)
    {
        times = Array.ConvertAll(Query.When.TimePoints, time => time.ToDouble());
        var hasFailures = layout.Find(TotalsPart.Failures) >= 0 || layout.Find(TotalsPart.SubcomponentFailures) >= 0;
        var isCounting = hasFailures
            && (layout.Model.Clocks.Any(TimePointRunner.IsCounted) || layout.Model.Storages.Length > 0);
        windows = isCounting ? ChooseWindows(layout.Model) : new double[times.Length];

        var pilot = KernelPilot.Run(layout.Model, layout.Graph, times[^1], cancellation);
        transitionRate = layout.Model.Clocks.Select(TypicalHazardRate).Append(pilot.EventRate).Max();
        var stepsPerComponent = hasFailures ? SimulationKernel.StepsPerEvent + pilot.EvaluationSteps : 1;
        StepsPerReplication = StartSteps
            + pilot.EventRate * times[^1] * (KernelStepsPerEvent + pilot.EvaluationSteps)
            + times.Length * (ObservationSteps(pilot) + stepsPerComponent * layout.Model.Components.Length);
    }

    public override int TotalCount => GroupTotals.CheckTotalCount((long)Query.When.Count * Layout.TotalCount);

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new TimePointRunner(Layout, times, windows, TotalCount);


    // A clock with a high hazard rate may be critical too seldom to be observed, even if other causes are common.
    protected override ObservationScale FindScale(double[][] totals, int timeIndex)
    {
        var window = windows[timeIndex];
        var weight = Math.Max(transitionRate, window > 0 ? TimePointRunner.NearWeight / window : 0);
        return new ObservationScale(Weight: 1, weight) { MissedFailures = weight };
    }

    private static double TypicalHazardRate(KernelClock clock) =>
        clock.Time.HazardRate(clock.Time.Distribution.TypicalTime);

    // The windows end in the order of their times. They stop before a scheduled instant, where the frequency can jump.
    private double[] ChooseWindows(KernelModel model)
    {
        var shortest = model.Clocks.Select(clock => clock.Time.Mean)
            .Concat(model.Storages.Select(storage => storage.TurnoverTime).Where(time => time > 0))
            .DefaultIfEmpty(1)
            .Min();
        var scaleAtZero = ScaleFractionAtZero * times.Where(time => time > 0).Append(shortest).Min();
        double ScaleAt(double time) => time > 0 ? Math.Clamp(shortest, MinScaleFraction * time, time) : scaleAtZero;
        double WindowAt(double time) => model.Timetables
            .Select(timetable => (timetable.FindNext(time * Clock.SameInstantRatio) - time) / 2)
            .Append(WindowFraction * ScaleAt(time))
            .Min();
        return Array.ConvertAll(times, WindowAt);
    }
}
