using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>
/// The first panels of the integrals over some periods. A piece ends at each kink of the curves and at each end of a
/// period. Adaptive quadrature refines only what its nodes can see, so the panels are short where a curve can change
/// quickly: after a kink, and near the peaks that nearly fixed times cause. The constants were chosen by experience.
/// </summary>
internal sealed class PeriodMesh
{
    private const int MaxPanels = 100_000, PanelsPerPiece = 4;

    // After a kink the first panel has this many time scales, and each later one ends this many times further out.
    private const double TimeScalesPerPanel = 8, PanelRatio = 16;

    // The spread of a time is the range without these tails. The time is nearly fixed below this spread per mean.
    private const double SpreadTail = 0.1, NarrowSpread = 0.3;

    private readonly double shortestTime, firstTransitionTime;

    // For each type that repeats a nearly fixed time: that time, and the spread that each cycle adds to its peaks.
    private readonly (double Cycle, double Spread)[] peaks;

    /// <param name="partition">The periods.</param>
    /// <param name="kinks">The ascending times of the kinks, from 0.</param>
    /// <param name="types">The types of the components that change.</param>
    /// <param name="groupTime">The shortest time scale of anything else that changes.</param>
    public PeriodMesh(
        PeriodPartition partition, Rational[] kinks, ComponentType[] types, double groupTime = double.PositiveInfinity)
    {
        double[] timeScales = [.. types.Select(ShortestRandomTime), groupTime];
        shortestTime = timeScales.Min();
        firstTransitionTime = 1 / timeScales.Sum(time => 1 / time);
        peaks = [.. types.Distinct().Select(DescribePeaks).Where(peak => peak.Spread > 0 && peak.Cycle > 0).Distinct()];

        Rational[] ends = [.. partition.Boundaries.Union(kinks).Order()];
        var lastKink = Rational.Zero;
        foreach (var (start, end) in ends.Zip(ends.Skip(1)))
        {
            lastKink = Array.BinarySearch(kinks, start) >= 0 ? start : lastKink;
            if (partition.IntervalOf(end) is var interval && partition.IsInPeriod[interval])
            {
                AddPiece(new Period(start, end), interval, lastKink);
            }
        }
    }

    /// <summary>The time at which each piece starts.</summary>
    public List<Rational> Starts { get; } = [];

    /// <summary>The panels in ascending order. The sum of a panel is its interval of the partition.</summary>
    public List<QuadraturePanel> Panels { get; } = [];

    private static double ShortestRandomTime(ComponentType type) => type.Transitions
        .Where(transition => !transition.Time.IsFixed)
        .Select(transition => transition.Time.Numeric.TypicalTime)
        .DefaultIfEmpty(double.PositiveInfinity)
        .Min();

    private static double SpreadOf(Distribution time) => time switch
    {
        { IsFixed: true } => 0,
        { Numeric: { IsBounded: true } bounded } => (bounded.Support.Max - bounded.Support.Min) / 2,
        _ => time.Numeric.UpperQuantile(SpreadTail) - time.Numeric.LowerQuantile(SpreadTail),
    };

    // A life cycle passes through all its times, so the widest spread counts. Another process may avoid that one.
    private static (double Cycle, double Spread) DescribePeaks(ComponentType type)
    {
        var times = Array.ConvertAll(type.Transitions, next => (next.Time.Mean, Spread: SpreadOf(next.Time)));
        var cycle = times.Where(time => time.Spread < NarrowSpread * time.Mean).Select(time => time.Mean);
        var spreads = times.Select(time => time.Spread).Where(spread => spread > 0).DefaultIfEmpty();
        var isCycle = type is ComponentType.LifeCycle { IsRepaired: true };
        return (cycle.DefaultIfEmpty().Max(), isCycle ? spreads.Max() : spreads.Min());
    }

    private void AddPiece(Period piece, int interval, Rational lastKink)
    {
        var start = piece.From.ToDouble();
        var length = piece.Length.ToDouble();
        var timeScale = lastKink.IsZero ? firstTransitionTime : shortestTime;
        var firstWidth = TimeScalesPerPanel * Math.Max(timeScale, (piece.From - lastKink).ToDouble());
        for (var from = 0.0; from < length; from = Panels[^1].To)
        {
            var graded = from == 0 ? firstWidth : PanelRatio * from;
            var to = Math.Min(length, Math.Min(graded, from + MaxWidthAt(start + from)));
            Panels.Add(new QuadraturePanel(Starts.Count, interval, from, to));
            if (Panels.Count > MaxPanels + PanelsPerPiece * Starts.Count)
            {
                throw new LimitException($"the integrals over these periods exceed the limit of {MaxPanels} panels");
            }
        }

        Starts.Add(piece.From);
    }

    // After k cycles a peak has √k times the spread. Once it is wider than the cycle, the peaks have merged.
    private double MaxWidthAt(double time)
    {
        var maxWidth = double.PositiveInfinity;
        foreach (var (cycle, spread) in peaks)
        {
            var width = spread * Math.Sqrt(Math.Max(1, time / cycle));
            maxWidth = width < cycle ? Math.Min(maxWidth, TimeScalesPerPanel * width) : maxWidth;
        }

        return maxWidth;
    }
}
