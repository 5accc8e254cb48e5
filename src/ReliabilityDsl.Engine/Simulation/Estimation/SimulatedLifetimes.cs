using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>The quantities of the first failure, read from the totals of the groups.</summary>
internal sealed class SimulatedLifetimes(LifetimeLayout layout, double[][] sums, Jackknife jackknife) : LifetimeView(layout.Scope)
{
    private readonly double[] runs = Array.ConvertAll(sums, totals => totals[LifetimeLayout.Runs]);
    private readonly Dictionary<int, double[]> gains = [];

    public double Runs => field > 0 ? field : field = runs.Sum();

    private double OneRun => 1 / Runs;

    public double Count(Fate fate, int level) => sums.Sum(totals => totals[LifetimeLayout.Of(fate, level)]);

    public override double Reliability(int level, int moment) => Read(layout.Survivors(level, moment), OneRun);

    /// <summary>A run that was cut short is given the mean remaining life that the late parts of all long runs show.</summary>
    public override double MeanTimeToFailure(int level)
    {
        if (Count(Fate.Endless, level) > 0)
        {
            return double.PositiveInfinity;
        }

        double Mean(Fate fate) => Read(LifetimeLayout.Of(fate, level), Count(fate, level) * OneRun * OneRun);
        return Count(Fate.CutShort, level) == 0 ? Mean(Fate.Time)
            : Count(Fate.LateFailure, level) == 0 ? double.NaN * Mean(Fate.Time)
            : Mean(Fate.Time) + Mean(Fate.CutShort) * Mean(Fate.LateTime) / Mean(Fate.LateFailure);
    }

    public override double FirstFailure(int component, int level) => !IsUsed(component) || Scope.KindOf(component).Jumps.Length == 0
        ? 0
        : Read(layout.Causes(component, level), OneRun);

    public override double MinimalRepairGain(int component, int level) =>
        IsUsed(component) ? Read(layout.Gain(component, level), OneGain(level)) : 0;

    public override double TotalMinimalRepairGain(int level) => jackknife.Read(group => Gains(level)[group], runs, OneGain(level));

    private bool IsUsed(int component) => layout.Compiled.Uses(component);

    private double OneGain(int level) => Math.Abs(Gains(level).Sum()) * OneRun * OneRun;

    private double[] Gains(int level) => gains.TryGetValue(level, out var known) ? known : gains[level] = Array.ConvertAll(
        sums, totals => Enumerable.Range(0, Scope.System.Components.Length).Sum(component => totals[layout.Gain(component, level)]));

    private double Read(int place, double sighting) => jackknife.Read(group => sums[group][place], runs, sighting);
}
