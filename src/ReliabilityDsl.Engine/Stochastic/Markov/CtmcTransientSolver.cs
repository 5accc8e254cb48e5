using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The law of a continuous-time chain at given times: by uniformisation, or by squaring the matrix where that is cheaper.
/// Both only add and multiply numbers above zero, so small probabilities keep their digits.
/// </summary>
internal sealed class CtmcTransientSolver
{
    // In steps along one move; a dense product takes about a sixth of that for each term.
    private const double MostWork = 3e10, DenseShare = 1.0 / 6;

    // The expected number of ticks of the uniform clock in one stride.
    private const double Stride = 400;

    private const double Tiny = 1e-300;

    private readonly WeightedTransition[] moves;
    private readonly double[] exitRates;
    private readonly double pace;
    private readonly ResourceBudget budget;
    private List<(int[] States, bool IsClosed)>? classes;

    /// <param name="count">The number of states.</param>
    /// <param name="rates">The moves, with their rates.</param>
    /// <param name="budget">For time and memory.</param>
    public CtmcTransientSolver(int count, List<WeightedTransition> rates, ResourceBudget budget)
    {
        (moves, exitRates, this.budget) = ([.. rates.FindAll(move => move.From != move.To)], new double[count], budget);
        foreach (var move in moves)
        {
            exitRates[move.From] += move.Weight;
            pace = Math.Max(pace, exitRates[move.From]);
        }
    }

    /// <summary>For each of these rising times, the probability of each state; and their relative error beyond rounding.</summary>
    public (double[][] Laws, double Error) Solve(double[] start, double[] times)
    {
        if (pace == 0)
        {
            return (Array.ConvertAll(times, _ => start), 0);
        }

        double count = exitRates.Length, ticks = pace * times[^1];
        var squaring = DenseShare * count * count * (count + times.Length) * Math.Log2(2 + ticks) + 100 * count * moves.Length;
        if (count <= 32)
        {
            return (Square(start, times), 0);
        }

        return Uniformise(start, times, Math.Min(squaring, MostWork)) ?? (squaring <= 4 * MostWork
            ? (Square(start, times), 0)
            : throw new LimitException($"a Markov chain of {count} states is too stiff to follow that long within the limit of work"));
    }

    private (double[][], double)? Uniformise(double[] start, double[] times, double work)
    {
        var (laws, law, now) = (new double[times.Length][], start, 0.0);
        for (var moment = 0; moment < times.Length; moment++)
        {
            while (pace * (times[moment] - now) > Stride)
            {
                var before = law;
                (law, now) = (Advance(law, Stride), now + Stride / pace);
                if (KeepsItsShape(before, law) && (pace * times[^1] < 1e4 * Stride || IsInOneClass(law)))
                {
                    Array.ConvertAll(times[moment..], time => Decayed(law, time - now)).CopyTo(laws, moment);
                    return (laws, 1e-9);
                }

                if ((work -= 1.5 * Stride * (moves.Length + law.Length)) < 0)
                {
                    return null;
                }
            }

            laws[moment] = law = Advance(law, pace * Math.Max(times[moment] - now, 0));
            now = times[moment];
        }

        return (laws, 0);
    }

    // Once all states that can be left shrink by one factor they always will: the law is quasi-stationary.
    private bool KeepsItsShape(double[] before, double[] after)
    {
        var (least, most) = (double.PositiveInfinity, 0.0);
        for (var state = 0; state < before.Length; state++)
        {
            if (exitRates[state] > 0 && Math.Max(before[state], after[state]) > 1e-250)
            {
                (least, most) = (Math.Min(least, after[state] / before[state]), Math.Max(most, after[state] / before[state]));
            }
        }

        return most == 0 || most - least < 1e-13 * least;
    }

    // Parts of a chain that do not lead to each other may shrink by factors that differ by less than rounding shows, which tells only
    // after very many strides.
    private bool IsInOneClass(double[] law)
    {
        classes ??= CommunicatingClasses.Find(law.Length, moves);
        return classes.Count(found => Array.Exists(found.States, state => exitRates[state] > 0 && law[state] > 1e-250)) <= 1;
    }

    // The rate of decay is the flow into the absorbing states, which is a sum, rather than 1 less the factor.
    private double[] Decayed(double[] law, double time)
    {
        var (inflows, alive) = (new double[law.Length], law.Where((_, state) => exitRates[state] > 0).Sum());
        foreach (var (from, to, rate) in moves)
        {
            inflows[to] += exitRates[to] == 0 ? law[from] * rate : 0;
        }

        var flow = DenseAlgebra.Sum(inflows);
        var (kept, lost) = (Math.Exp(-flow / alive * time), alive * ElementaryFunctions.OneMinusExpOfMinus(flow / alive * time));
        return flow == 0 ? law : [.. law.Select((p, state) => exitRates[state] > 0 ? p * kept : p + lost * (inflows[state] / flow))];
    }

    // Each time is a remainder below the unit, plus a sum of the unit's doublings.
    private double[][] Square(double[] start, double[] times)
    {
        var (count, unit) = (exitRates.Length, Math.ScaleB(1, -Math.ILogB(pace) - 2));
        var laws = Array.ConvertAll(times, time => Advance(start, pace * (time % unit)));
        budget.ReserveBytes(16L * count * count);
        var matrix = DenseAlgebra.Zeros(count, count);
        for (var state = 0; state < count; state++)
        {
            matrix[state][state] = 1;
            matrix[state] = Advance(matrix[state], pace * unit);
        }

        for (var span = unit; span <= times[^1]; span *= 2)
        {
            matrix = span == unit ? matrix : Product(matrix, matrix);
            var moments = new List<int>();
            for (var moment = 0; moment < times.Length; moment++)
            {
                if (times[moment] % (2 * span) >= span)
                {
                    moments.Add(moment);
                }
            }

            var advanced = Product([.. moments.ConvertAll(moment => laws[moment])], matrix);
            for (var i = 0; i < advanced.Length; i++)
            {
                laws[moments[i]] = advanced[i];
            }
        }

        budget.ReserveBytes(-16L * count * count);
        return laws;
    }

    // Rows are brought back to sum 1, or each squaring would double their rounding error.
    private double[][] Product(double[][] laws, double[][] matrix)
    {
        const int Block = 16;
        var product = DenseAlgebra.Zeros(laws.Length, matrix.Length);
        for (var first = 0; first < laws.Length; first += Block)
        {
            budget.SpendSteps((long)matrix.Length * matrix.Length / 4);
            for (var k = 0; k < matrix.Length; k++)
            {
                for (var row = first; row < Math.Min(first + Block, laws.Length); row++)
                {
                    if (laws[row][k] > Tiny)
                    {
                        DenseAlgebra.AddScaled(product[row], laws[row][k], matrix[k]);
                    }
                }
            }
        }

        Array.ForEach(product, row => DenseAlgebra.Divide(row, DenseAlgebra.Sum(row)));
        return product;
    }

    // The Poisson mixture of the chain's powers, summed until no entry, however small, gains any more.
    private double[] Advance(double[] start, double ticks)
    {
        var (sum, power, next) = (new double[start.Length], (double[])start.Clone(), new double[start.Length]);
        var weight = Math.Exp(-ticks);
        for (var k = 1; weight > Tiny && (k <= ticks || weight > 1e-16 || Gains(sum, weight, power)); k++)
        {
            DenseAlgebra.AddScaled(sum, weight, power);
            Tick(power, next);
            (power, next, weight) = (next, power, weight * ticks / k);
        }

        budget.SpendSteps((long)((ticks + 1) * moves.Length / 16));
        DenseAlgebra.Divide(sum, DenseAlgebra.Sum(sum));
        return sum;
    }

    private static bool Gains(double[] sum, double weight, double[] power)
    {
        for (var state = 0; state < sum.Length; state++)
        {
            if (weight * power[state] > 1e-16 * sum[state] + Tiny)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tick(double[] law, double[] next)
    {
        var tick = 1 / pace;
        for (var state = 0; state < law.Length; state++)
        {
            // Subnormal numbers are slow.
            law[state] = law[state] < Tiny ? 0 : law[state];
            next[state] = law[state] * ((pace - exitRates[state]) * tick);
        }

        foreach (var move in moves)
        {
            next[move.To] += law[move.From] * (move.Weight * tick);
        }
    }
}
