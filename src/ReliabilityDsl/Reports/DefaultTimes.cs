using System.Globalization;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Reports;

/// <summary>
/// Chooses round times that suit a model, if the user names none. The factors are rules of thumb. They decide only
/// which times are shown, and do not affect the accuracy of any value.
/// </summary>
internal static class DefaultTimes
{
    private const int StepCount = 50;

    /// <summary>An exponential transient has decayed to below 1% after this many time constants.</summary>
    private const double SettlingTimeConstants = 5;

    private const double MaxTime = 1e200;

    /// <summary>Returns equally spaced times from 0 to the end.</summary>
    public static List<Rational> EvenSteps(Rational end) =>
        [.. Enumerable.Range(0, StepCount + 1).Select(step => end * step / StepCount)];

    /// <summary>
    /// Returns a time at which a non-repairable system probably still works: a quarter to a half of its MTTF, or of the
    /// shortest life of a component if the MTTF is unknown.
    /// </summary>
    public static Rational MissionTime(IEnumerable<Component> components, double? mttf)
    {
        var life = mttf is > 0 and < double.PositiveInfinity
            ? mttf.Value
            : components.Select(component => EstimateSojournTimes(component.Type).Sum())
                .Where(time => time > 0)
                .DefaultIfEmpty()
                .Min();
        return RoundUp(life / 4);
    }

    /// <summary>
    /// Returns a time by which a non-repairable system has probably failed. If the MTTF is unknown, returns a time by
    /// which the components are near their steady state.
    /// </summary>
    public static Rational CurveEnd(IEnumerable<Component> components, double? mttf) => RoundUp(
        mttf is > 0 and < double.PositiveInfinity
            ? 2 * mttf.Value
            : components.Select(component => EstimateSettlingTime(component.Type)).DefaultIfEmpty().Max());

    // The time constant of a repairable CTMC is set by its shorter sojourn times: a component with a long life and a
    // short repair settles within a few repair times. With other distributions, the curves oscillate for some cycles.
    private static double EstimateSettlingTime(ComponentType type)
    {
        var sojournTimes = EstimateSojournTimes(type);
        var isMarkov =
            Array.TrueForAll(type.Transitions, transition => transition.Time.Family == DistributionFamily.Exponential);
        return isMarkov && type.IsRepairable && sojournTimes.Length > 1
            ? SettlingTimeConstants * sojournTimes.Order().SkipLast(1).Sum()
            : 2 * sojournTimes.Sum();
    }

    // For competing transitions, the smallest mean is used as an approximation of the mean sojourn time.
    private static double[] EstimateSojournTimes(ComponentType type) =>
    [
        .. from transition in type.Transitions
           group transition by transition.From into outgoing
           select outgoing.First().Probability is null
               ? outgoing.Min(transition => transition.Time.Mean)
               : outgoing.Sum(transition => transition.Probability!.Value.ToDouble() * transition.Time.Mean),
    ];

    /// <summary>Rounds up to 1, 2, 3, 5 or 10 times a power of ten.</summary>
    private static Rational RoundUp(double time)
    {
        var parts = (time > 0 ? Math.Min(time, MaxTime) : 1).ToString("E3", CultureInfo.InvariantCulture).Split('E');
        var mantissa = (int)Math.Ceiling(double.Parse(parts[0], CultureInfo.InvariantCulture));
        var exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        var roundMantissa = mantissa switch
        {
            <= 3 => mantissa,
            <= 5 => 5,
            _ => 10,
        };
        return roundMantissa * ((Rational)10).Pow(exponent);
    }
}
