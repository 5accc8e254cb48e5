using System.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

// The DTMC that is embedded at the start of each period of the schedule. It gives the steady state and distant times.
internal sealed partial class PiecewiseCtmc
{
    // The limits on the dense matrix of one period. Work is counted in multiplications.
    private const int MaxPeriodStates = 3000;
    private const double MaxPeriodWork = 2e10;

    // Squaring the matrix of a period is used to pass more periods than this for each state.
    private const int PeriodsPerStateToSkip = 50;

    private bool isConstant;

    /// <summary>
    /// The period of the distribution in the steady state, or null if it is constant. It is a multiple of that of the
    /// schedule, since an event can move a component around a cycle of states.
    /// </summary>
    public Rational? SteadyPeriod { get; private set; }

    private (double[][] Rows, double Error)? PeriodMatrix { get; set; }

    /// <summary>Replaces the start by the limit, which can be read from the time when the schedule repeats.</summary>
    /// <exception cref="LimitException">The chain is too large.</exception>
    public PiecewiseCtmc ForgetStart()
    {
        var (_, initial, error) = At(new TimePoint(schedule.RepeatsFrom));
        var (embedded, matrixError) = EmbeddedChain();
        if (schedule.Period is { } period)
        {
            var multiple = FindCycleLength(embedded, PeriodMatrix!.Value.Rows);
            embedded = multiple == 1 ? embedded : WithoutDiagonal(Power(PeriodMatrix.Value.Rows, multiple));
            matrixError *= multiple;
            SteadyPeriod = period * multiple;
        }

        var limit = new LimitingDistribution(embedded, initial, memory);
        error += 2 * matrixError + limit.RelativeError;
        origin = atInstant = current = new Position(limit.Probabilities, error, current.Count, schedule.RepeatsFrom, 0);
        isConstant = schedule.Period is null;
        start = default;
        return this;
    }

    /// <summary>
    /// The probabilities of changing state in one period, from the time when the schedule repeats. Without a period,
    /// these are the rates of the last mode. The limit and the absorption follow from both in the same way.
    /// </summary>
    /// <exception cref="LimitException">The chain is too large.</exception>
    public (RateMatrix Chain, double RelativeError) EmbeddedChain()
    {
        if (schedule.Period is null)
        {
            return (ratesOf(schedule.ModeAt(schedule.RepeatsFrom)), 0);
        }

        var (rows, error) = PeriodMatrix ??= ComputePeriodMatrix();
        return (WithoutDiagonal(rows), error);
    }

    private static RateMatrix WithoutDiagonal(double[][] rows)
    {
        var matrix = new RateMatrix.Builder(rows.Length, rows.Sum(row => row.Count(p => p > 0)));
        foreach (var (state, row) in rows.Index())
        {
            for (var target = 0; target < row.Length; target++)
            {
                matrix.Add(target, target == state ? 0 : row[target]);
            }

            matrix.EndRow();
        }

        return matrix.Build();
    }

    // The period of a closed class is the greatest common divisor of the lengths of its cycles.
    private static long FindCycleLength(RateMatrix chain, double[][] rows)
    {
        var common = BigInteger.One;
        foreach (var (states, isClosed) in chain.FindClasses())
        {
            if (!isClosed || Array.Exists(states, state => rows[state][state] > 0))
            {
                continue;
            }

            var depths = new Dictionary<int, int> { [states[0]] = 0 };
            var length = BigInteger.Zero;
            for (var pending = new Queue<int>([states[0]]); pending.TryDequeue(out var state);)
            {
                foreach (var target in chain.Targets[chain.First[state]..chain.First[state + 1]])
                {
                    if (depths.TryAdd(target, depths[state] + 1))
                    {
                        pending.Enqueue(target);
                    }

                    length = BigInteger.GreatestCommonDivisor(length, depths[state] + 1 - depths[target]);
                }
            }

            common *= length / BigInteger.GreatestCommonDivisor(common, length);
        }

        return common <= int.MaxValue ? (long)common : throw new LimitException("its cycles of states are too long");
    }

    private double[][] Power(double[][] matrix, long exponent)
    {
        double[][] Multiply(double[][] left, double[][] right)
        {
            memory.Budget.SpendSteps((long)left.Length * left.Length * left.Length / Numerics.Legendre.Order);
            return Array.ConvertAll(left, row => PropagatorCache.Apply(row, right));
        }

        if (exponent == 1)
        {
            return matrix;
        }

        var even = Power(Multiply(matrix, matrix), exponent / 2);
        return exponent % 2 == 0 ? even : Multiply(even, matrix);
    }

    private (double[][], double) ComputePeriodMatrix()
    {
        var first = schedule.CountUpTo(schedule.RepeatsFrom);
        var end = schedule.RepeatsFrom + schedule.Period!.Value;
        var stateCount = ratesOf(schedule.ModeAfter(first)).StateCount;
        var work = schedule.Between(schedule.RepeatsFrom, end).Sum(instant => propagators.EstimateWork(
            ratesOf(schedule.ModeAfter(instant)),
            (schedule.TimeOf(instant) - (instant == first ? schedule.RepeatsFrom : schedule.TimeOf(instant - 1)))
                .ToDouble()));
        if (stateCount > MaxPeriodStates || stateCount * work > MaxPeriodWork)
        {
            throw new LimitException(
                $"{stateCount} states with {schedule.InstantsPerPeriod} instants in a period exceed the limit of work");
        }

        var rows = new double[stateCount][];
        var error = 0.0;
        for (var state = 0; state < stateCount; state++)
        {
            var position = new Position(memory.Allocate<double>(stateCount), 0, first, schedule.RepeatsFrom, 0);
            position.Probabilities[state] = 1;
            position = AdvanceTo(position, end);
            rows[state] = position.Probabilities;
            error = Math.Max(error, position.Error);
        }

        return (rows, error);
    }

    private Position AdvanceTo(Position position, Rational time)
    {
        for (var count = schedule.CountUpTo(time); position.Count < count;)
        {
            position = Jump(AdvanceToInstant(position));
        }

        return Advance(position, (time - position.Time).ToDouble()) with { Time = time, Elapsed = 0 };
    }

    // Passes whole periods on the way to an instant, if there are many. That instant itself is not passed.
    private Position SkipPeriods(Position position, long count)
    {
        var remaining = (count - position.Count) / Math.Max(schedule.InstantsPerPeriod, 1);
        if (remaining < PeriodsPerStateToSkip * position.Probabilities.Length
            || schedule.Period is not { } period
            || position.Time < schedule.RepeatsFrom
            || position.Probabilities.Length > MaxPeriodStates)
        {
            return position;
        }

        var next = schedule.RepeatsFrom + (((position.Time - schedule.RepeatsFrom) / period).Floor() + 1) * period;
        position = AdvanceTo(position, next);
        var (rows, error) = PeriodMatrix ??= ComputePeriodMatrix();
        var periods = remaining - 2;
        return new Position(
            PropagatorCache.Apply(position.Probabilities, Power(rows, periods)),
            position.Error + periods * error,
            position.Count + periods * schedule.InstantsPerPeriod,
            next + periods * period,
            0);
    }
}
