using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>The quantities of the first failure, read from the totals of the groups.</summary>
internal sealed class SimulatedLifetimeQuantities(LifetimeTotalsLayout layout, double[][] sums, Jackknife jackknife) : LifetimeQuantities(layout.Scope)
{
    private readonly double[] runs = Array.ConvertAll(sums, totals => totals[LifetimeTotalsLayout.Runs]);
    private readonly Dictionary<int, double[]> gains = [];

    public double Runs => field > 0 ? field : field = runs.Sum();

    private double OneRun => 1 / Runs;

    public double Count(LifetimeTotal fate, int level) => sums.Sum(totals => totals[LifetimeTotalsLayout.Of(fate, level)]);

    public override double Reliability(int level, int moment) => Read(layout.Survivors(level, moment), OneRun);

    /// <summary>A run that was cut short is given the mean remaining life that the late parts of all long runs show.</summary>
    public override double MeanTimeToFailure(int level)
    {
        if (Count(LifetimeTotal.Endless, level) > 0)
        {
            return double.PositiveInfinity;
        }

        double Mean(LifetimeTotal fate) => Read(LifetimeTotalsLayout.Of(fate, level), Count(fate, level) * OneRun * OneRun);
        return Count(LifetimeTotal.CutShort, level) == 0 ? Mean(LifetimeTotal.Time)
            : Count(LifetimeTotal.LateFailure, level) == 0 ? double.NaN * Mean(LifetimeTotal.Time)
            : Mean(LifetimeTotal.Time) + Mean(LifetimeTotal.CutShort) * Mean(LifetimeTotal.LateTime) / Mean(LifetimeTotal.LateFailure);
    }

    public override double FirstFailureProbability(int component, int level) => !IsUsed(component) || Query.TypeOf(component).StatePairs.Length == 0
        ? 0
        : Read(layout.Causes(component, level), OneRun);

    public override double MinimalRepairGain(int component, int level) =>
        IsUsed(component) ? Read(layout.Gain(component, level), OneGain(level)) : 0;

    public override double TotalMinimalRepairGain(int level) => jackknife.Read(group => Gains(level)[group], runs, OneGain(level));

    private bool IsUsed(int component) => layout.Compiled.Uses(component);

    private double OneGain(int level) => Math.Abs(Gains(level).Sum()) * OneRun * OneRun;

    private double[] Gains(int level) => gains.TryGetValue(level, out var known) ? known : gains[level] = Array.ConvertAll(
        sums, totals => Enumerable.Range(0, Query.System.Components.Length).Sum(component => totals[layout.Gain(component, level)]));

    private double Read(int place, double sighting) => jackknife.Read(group => sums[group][place], runs, sighting);
}
