using System.Globalization;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Reports;

/// <summary>Round times that suit a model, for one who names none.</summary>
internal static class DefaultTimes
{
    private const int Steps = 50;

    /// <summary>Even steps from 0 to the end.</summary>
    public static List<Rational> EvenSteps(Rational end) => [.. Enumerable.Range(0, Steps + 1).Select(step => end * step / Steps)];

    /// <summary>A time at which a system that is not repaired is still likely to work: a quarter to a half of its mean life.</summary>
    public static Rational MissionTime(IEnumerable<Component> components, double? meanLife) =>
        Round((meanLife is > 0 and < double.PositiveInfinity ? meanLife.Value : components.Min(one => Stays(one.Type).Sum())) / 4);

    /// <summary>A time by which the system has most likely failed, or else these components have forgotten how they started.</summary>
    public static Rational CurveEnd(IEnumerable<Component> components, double? meanLife) =>
        Round(meanLife is > 0 and < double.PositiveInfinity ? 2 * meanLife.Value : components.Max(one => Settling(one.Type)));

    // A Markov cycle settles at the pace of its shorter stays: a unit with a long life and a quick repair does so in a few repairs.
    // Any other law swings for some cycles.
    private static double Settling(ComponentType kind)
    {
        var stays = Stays(kind);
        var isMarkov = Array.TrueForAll(kind.Transitions, transition => transition.Time.Family == DistributionFamily.Exponential);
        return isMarkov && kind.IsRepairable && stays.Length > 1 ? 5 * stays.Order().SkipLast(1).Sum() : 2 * stays.Sum();
    }

    // Roughly: a race lasts as long as its quickest clock.
    private static double[] Stays(ComponentType kind) =>
    [
        .. kind.Transitions.GroupBy(transition => transition.From).Select(exits => exits.First().Probability is null
            ? exits.Min(exit => exit.Time.Mean)
            : exits.Sum(exit => exit.Probability!.Value.ToDouble() * exit.Time.Mean)),
    ];

    /// <summary>The least of 1, 2, 3, 5 and 10 times a power of ten that is not below the time.</summary>
    private static Rational Round(double time)
    {
        var parts = (time > 0 ? Math.Min(time, 1e200) : 1).ToString("E3", CultureInfo.InvariantCulture).Split('E');
        var lead = (int)Math.Ceiling(double.Parse(parts[0], CultureInfo.InvariantCulture));
        return (lead <= 3 ? lead : lead <= 5 ? 5 : 10) * ((Rational)10).Pow(int.Parse(parts[1], CultureInfo.InvariantCulture));
    }
}
