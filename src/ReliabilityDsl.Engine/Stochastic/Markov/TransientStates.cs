namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Solves linear systems with A = D − R on a set of states that the chain leaves with probability 1. A⁻¹(i, j) is the
/// expected time in j, from a start in i, until the set is left. The communicating classes are solved one after the
/// other, so a chain without cycles needs only one pass. All vectors cover the whole chain, and are 0 outside the set.
/// </summary>
internal sealed class TransientStates
{
    private readonly RateMatrix chain;

    // In reverse topological order. A class of one state needs no solver.
    private readonly List<(int[] States, ClassSolver? Solver)> classes = [];

    /// <param name="chain">The whole chain.</param>
    /// <param name="states">The set, in ascending order.</param>
    /// <param name="memory">The lease that pays for the factorizations.</param>
    public TransientStates(RateMatrix chain, int[] states, MemoryLease memory)
    {
        this.chain = chain;
        var scratch = new int[chain.StateCount];
        var whole = chain.Restrict(states, scratch);
        foreach (var (indices, _) in whole.Inner.FindClasses())
        {
            var members = Array.ConvertAll(indices, index => states[index]);
            if (members.Length == 1)
            {
                classes.Add((members, null));
                continue;
            }

            var (inner, exits) = members.Length == states.Length ? whole : chain.Restrict(members, scratch);
            classes.Add((members, new ClassSolver(inner, exits, memory)));
        }
    }

    /// <summary>Solves x A = b, for b ≥ 0. The error is a bound on the relative error of each entry.</summary>
    public (double[] Solution, double Error) SolveLeft(double[] b)
    {
        double[] inflows = [.. b];
        var x = new double[b.Length];
        var error = 0.0;
        for (var index = classes.Count - 1; index >= 0; index--)
        {
            var states = classes[index].States;
            error += SolveClass(index, state => inflows[state], x, isLeft: true);
            foreach (var state in states)
            {
                for (var i = chain.First[state]; i < chain.First[state + 1]; i++)
                {
                    inflows[chain.Targets[i]] += x[state] * chain.Rates[i];
                }
            }
        }

        return (x, error);
    }

    /// <summary>Solves A x = b, for any b. The errors are bounds for each entry, or null if it is exact.</summary>
    public (double[] Solution, double[]? Errors) SolveRight(double[] b)
    {
        var (gains, gainError) = SolveRight(b, sign: 1);
        var (losses, lossError) = SolveRight(b, sign: -1);
        return (
            [.. gains.Zip(losses, (gain, loss) => gain - loss)],
            gainError + lossError == 0
                ? null
                : [.. gains.Zip(losses, (up, down) => up * gainError + down * lossError)]);
    }

    // Solves for the positive part of sign × b.
    private (double[], double) SolveRight(double[] b, int sign)
    {
        var x = new double[b.Length];
        var error = 0.0;
        double Input(int state) => Math.Max(sign * b[state], 0) + chain.RowProduct(state, x);
        for (var index = 0; index < classes.Count; index++)
        {
            error += SolveClass(index, Input, x, isLeft: false);
        }

        return (x, error);
    }

    private double SolveClass(int index, Func<int, double> input, double[] x, bool isLeft)
    {
        var (states, solver) = classes[index];
        if (solver is null)
        {
            x[states[0]] = input(states[0]) / chain.RowSum(states[0]);
            return 0;
        }

        var part = Array.ConvertAll(states, input.Invoke);
        if (Array.TrueForAll(part, value => value == 0))
        {
            return 0;
        }

        var error = isLeft ? solver.SolveLeft(part) : solver.SolveRight(part);
        for (var i = 0; i < states.Length; i++)
        {
            x[states[i]] = part[i];
        }

        return error;
    }
}
