using System.Numerics;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// The time after which all calendars and periodic events of a model repeat. A steady state is an average over whole
/// common periods, after the last change that does not repeat.
/// </summary>
internal sealed class CommonPeriod
{
    private const double MaxInstants = 1e7, MaxInstantsWithCycles = 1e5;

    // The check of the warm-up compares one part of the average with another, and both must be whole periods.
    private const int MinPeriods = 2;

    // A length that rounding has left just below a whole number of periods counts as that number.
    private const double RoundingAllowance = 1e-9;

    /// <exception cref="LimitException">The common period has too many instants.</exception>
    public CommonPeriod(KernelModel model)
    {
        Rational[] periods = [.. model.Timetables.Select(each => each.Period).OfType<Rational>().Distinct()];
        Length = periods.Length == 0 ? 0 : IncludeCycles(periods.Aggregate(LeastCommonMultiple), model).ToDouble();
        TransientEnd = model.Timetables.Select(each => each.TransientEnd).DefaultIfEmpty().Max();
        if (Length * model.Timetables.Sum(each => each.Rate) > MaxInstants)
        {
            throw new LimitException(FormattableString.Invariant(
                $"the common period of the calendars and 'every' events is {Length:G3}, which is too long for a ")
                + $"steady state; their periods are {string.Join(", ", periods)}; choose periods that divide each "
                + "other, or use --over");
        }
    }

    /// <summary>The common period, or 0 if nothing repeats.</summary>
    public double Length { get; }

    /// <summary>The time from which the model is periodic.</summary>
    public double TransientEnd { get; }

    /// <summary>Returns the shortest length of an average that is at least this long.</summary>
    public double RoundUp(double length) =>
        Length == 0 ? length : Length * Math.Max(Math.Ceiling(length / Length - RoundingAllowance), MinPeriods);

    /// <summary>Returns the longest length of an average that is at most this long.</summary>
    /// <exception cref="ModelException">There is none.</exception>
    public double RoundDown(double length) => Length switch
    {
        0 => length,
        _ when CountIn(length) >= MinPeriods => Length * CountIn(length),
        _ => throw new ModelException(FormattableString.Invariant(
            $"the horizon leaves {length:G6} after the warm-up, but a steady state needs {MinPeriods} common periods ")
            + FormattableString.Invariant($"of the calendars and 'every' events, of {Length:G6} each; ")
            + "use a longer --horizon, or --over"),
    };

    /// <summary>Returns about a fraction of the length of an average, as whole periods.</summary>
    public double TakeFraction(double length, double fraction) =>
        Length == 0 ? fraction * length : Length * Math.Max(CountIn(fraction * length), 1);

    // A life cycle of fixed times repeats too. If it does not fit, a long average is close to the steady state anyway.
    private static Rational IncludeCycles(Rational period, KernelModel model)
    {
        var whole = model.Components.Select(component => component.Type).Distinct()
            .Where(type => type is ComponentType.LifeCycle && type.Transitions.All(each => each.Time.IsFixed))
            .Select(type => type.Transitions.SelectMany(each => each.Time.Breakpoints).Aggregate((a, b) => a + b))
            .Where(cycle => cycle.Sign > 0)
            .Aggregate(period, LeastCommonMultiple);
        return whole.ToDouble() * model.Timetables.Sum(each => each.Rate) <= MaxInstantsWithCycles ? whole : period;
    }

    private static Rational LeastCommonMultiple(Rational first, Rational second) => new(
        first.Numerator / BigInteger.GreatestCommonDivisor(first.Numerator, second.Numerator) * second.Numerator,
        BigInteger.GreatestCommonDivisor(first.Denominator, second.Denominator));

    private double CountIn(double length) => Math.Floor(length / Length + RoundingAllowance);
}
