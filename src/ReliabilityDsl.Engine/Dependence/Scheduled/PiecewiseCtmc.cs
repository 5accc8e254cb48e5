using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// A Markov chain with constant rates in each mode of a schedule, and a jump matrix at each instant. Each mode has its
/// own states. Only positive numbers are added and multiplied, so small probabilities keep their digits. Reading it at
/// ascending times costs one pass over the schedule.
/// </summary>
internal sealed partial class PiecewiseCtmc
{
    private readonly Schedule schedule;
    private readonly Func<int, RateMatrix> ratesOf;
    private readonly Func<int, RateMatrix?> jumpOf;
    private readonly MemoryLease memory;
    private readonly PropagatorCache propagators;

    // The earliest position that can be read, the position at the latest instant, and that of the latest reading.
    private Position origin, atInstant, current;
    private Position beforeInstant;
    private (Rational? Time, double SinceInstant) start;

    /// <param name="schedule">The instants.</param>
    /// <param name="initial">The distribution at time 0.</param>
    /// <param name="ratesOf">Returns the rates of a mode. It must return the same object each time.</param>
    /// <param name="jumpOf">Returns the probabilities of a kind of instant, or null if nothing changes.</param>
    /// <param name="memory">The lease that pays for the matrices.</param>
    public PiecewiseCtmc(
        Schedule schedule,
        double[] initial,
        Func<int, RateMatrix> ratesOf,
        Func<int, RateMatrix?> jumpOf,
        MemoryLease memory)
    {
        this.schedule = schedule;
        this.ratesOf = ratesOf;
        this.jumpOf = jumpOf;
        this.memory = memory;
        propagators = new PropagatorCache(memory);
        origin = atInstant = current = beforeInstant = new Position(initial, 0, 0, 0, 0);
    }

    /// <summary>The distribution at a time. The jump of an instant at exactly that time has happened.</summary>
    public (int Mode, double[] Probabilities, double RelativeError) At(TimePoint time)
    {
        if (start.Time != time.Start)
        {
            PassInstants(schedule.CountUpTo(time.Start));
            start = (time.Start, (time.Start - atInstant.Time).ToDouble());
        }

        var elapsed = isConstant ? 0 : start.SinceInstant + time.Offset;
        current = Advance(elapsed < current.Elapsed ? atInstant : current, elapsed);
        return (schedule.ModeAfter(current.Count), current.Probabilities, current.Error);
    }

    /// <summary>The distribution just before the instant at this time. Instants must be read in order.</summary>
    public double[] Before(Rational time)
    {
        At(new TimePoint(time));
        return beforeInstant.Probabilities;
    }

    private void PassInstants(long count)
    {
        if (count < atInstant.Count)
        {
            atInstant = current = origin;
        }

        while (atInstant.Count < count)
        {
            current = SkipPeriods(current, count);
            beforeInstant = AdvanceToInstant(current);
            atInstant = current = Jump(beforeInstant);
        }
    }

    private Position Advance(Position position, double elapsed)
    {
        var rates = ratesOf(schedule.ModeAfter(position.Count));
        var (probabilities, error) = propagators.Advance(rates, position.Probabilities, elapsed - position.Elapsed);
        return position with { Probabilities = probabilities, Error = position.Error + error, Elapsed = elapsed };
    }

    private Position AdvanceToInstant(Position position) =>
        Advance(position, (schedule.TimeOf(position.Count) - position.Time).ToDouble());

    private Position Jump(Position before)
    {
        var kind = schedule.KindOf(before.Count);
        var after = before.Probabilities;
        if (jumpOf(kind) is { } jump)
        {
            after = new double[ratesOf(schedule.Kinds[kind].To).StateCount];
            for (var state = 0; state < jump.StateCount; state++)
            {
                for (var i = jump.First[state]; i < jump.First[state + 1]; i++)
                {
                    after[jump.Targets[i]] += before.Probabilities[state] * jump.Rates[i];
                }
            }
        }

        memory.Budget.SpendSteps(after.Length);
        return new Position(after, before.Error, before.Count + 1, schedule.TimeOf(before.Count), 0);
    }

    /// <summary>A distribution after a number of instants, when some time has elapsed since an exact time.</summary>
    private readonly record struct Position(
        double[] Probabilities, double Error, long Count, Rational Time, double Elapsed);
}
