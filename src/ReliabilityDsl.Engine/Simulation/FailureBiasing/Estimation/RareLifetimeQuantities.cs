using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>The lifetime quantities at the level of a rare target.</summary>
internal sealed class RareLifetimeQuantities(WeightedTotals totals) : LifetimeQuantities(totals.Layout.Query)
{
    public override double Unreliability(int level, int timeIndex) =>
        totals.Read(RareTotal.Failures, timeIndex - totals.Layout.Target.FirstTime);

    public override double Reliability(int level, int timeIndex) => 1 - Unreliability(level, timeIndex);

    /// <summary>
    /// Returns the mean time on test in the warm-up, plus the mean residual life of the survivors. After the warm-up
    /// the hazard rate is constant, so that life is the time on test in the window divided by the failures.
    /// </summary>
    /// <remarks>
    /// A failure counts at the time when its retrial left the main path. That can change the result by the mean delay
    /// of the failures, which is therefore added to the standard error.
    /// </remarks>
    public override double MeanTimeToFailure(int level) => totals.Read(RareHeader.WarmupTime)
        + totals.Read(RareHeader.Survivors) * totals.Read(RareHeader.WindowTime)
            / totals.Read(RareTotal.Failures, time: 0);

    public override double FirstFailureProbability(int component, int level) => throw new NotSupportedException();

    public override double MinimalRepairGain(int component, int level) => throw new NotSupportedException();
}
