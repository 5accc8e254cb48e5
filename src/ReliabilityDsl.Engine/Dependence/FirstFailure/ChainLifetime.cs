using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The first passage of a group's chain below a level, where the group's only output gate is φ.</summary>
internal sealed class ChainLifetime(GroupSolution solution, Rational level)
{
    // A larger class may be solved by iteration. Its error grows with the number of transitions until the failure.
    private const int MaxClassWithoutRestart = 500;

    private readonly GroupChain chain = solution.Chain;
    private readonly bool[] isDown =
        [.. Enumerable.Range(0, solution.Outputs.Count).Select(output => solution.Outputs.ValueOf(output, 0) < level)];

    public SystemLifetime Solve(LifetimeOutputs outputs)
    {
        var query = solution.Request.Query;
        var lifetime = new SystemLifetime(query.When.ToTimeList().Length, query.CauseCount);
        if (outputs.HasFlag(LifetimeOutputs.Reliability))
        {
            var distributions = ChainDistribution.Solve(chain, query.When, solution.Memory, isDown);
            foreach (var (time, distribution) in distributions.Index())
            {
                var (probabilities, error) = distribution.SumByOutput(isDown.Length);
                Approximation Sum(bool down) =>
                    Approximation.WithRelativeError(probabilities.Where((_, i) => isDown[i] == down).Sum(), error);
                lifetime.Reliability[time] = Sum(down: false);
                lifetime.Unreliability[time] = Sum(down: true);
            }
        }

        if ((outputs & (LifetimeOutputs.Mean | LifetimeOutputs.Causes)) != 0)
        {
            SolveMeanAndCauses(lifetime);
        }

        return lifetime;
    }

    public static bool[] FindReachable(RateMatrix matrix, double[] initial)
    {
        var isReached = Array.ConvertAll(initial, probability => probability > 0);
        var pending = new Stack<int>(Enumerable.Range(0, initial.Length).Where(state => isReached[state]));
        while (pending.TryPop(out var state))
        {
            foreach (var target in matrix.Targets.AsSpan(matrix.First[state]..matrix.First[state + 1]))
            {
                if (!isReached[target])
                {
                    isReached[target] = true;
                    pending.Push(target);
                }
            }
        }

        return isReached;
    }

    private bool IsDown(int state) => isDown[chain.Outputs[state]];

    private void SolveMeanAndCauses(SystemLifetime lifetime)
    {
        var matrix = chain.ToMatrix(chain.Rates, isDown);
        var initial = chain.InitialDistribution();
        var isReached = FindReachable(matrix, initial);
        var classes = matrix.FindClasses().FindAll(found => isReached[found.States[0]]);
        int[] transient = [.. classes.Where(found => !found.IsClosed).SelectMany(found => found.States).Order()];
        var (times, error) = classes.Exists(found => !found.IsClosed && found.States.Length > MaxClassWithoutRestart)
            ? SolveWithRestart(matrix, transient, initial)
            : new TransientStates(matrix, transient, solution.Memory).SolveLeft(initial);
        lifetime.Mean = classes.Exists(found => found.IsClosed && !IsDown(found.States[0]))
            ? new(double.PositiveInfinity, 0)
            : Approximation.WithRelativeError(DenseAlgebra.Sum(times), error);

        var byKind = new double[chain.Kinds.Length];
        foreach (var state in transient)
        {
            for (var i = chain.FirstTransition[state]; i < chain.FirstTransition[state + 1]; i++)
            {
                byKind[chain.KindIndices[i]] += IsDown(chain.Targets[i]) ? times[state] : 0;
            }
        }

        for (var kind = 0; kind < byKind.Length; kind++)
        {
            var causes = solution.CausesOf(chain.Kinds[kind].Owner);
            var share = Approximation.WithRelativeError(byKind[kind] * chain.Rates[kind] / causes.Length, error);
            Array.ForEach(causes, cause => lifetime.Causes[cause] += share);
        }
    }

    // The chain starts again when it leaves the transient states, through one more state with a mean time of 1. The
    // stationary probabilities are then proportional to the times, and they keep their digits even if failures are
    // rare.
    private (double[] Times, double Error) SolveWithRestart(RateMatrix matrix, int[] transient, double[] initial)
    {
        var (inner, exits) = matrix.Restrict(transient, new int[matrix.StateCount]);
        var restart = transient.Length;
        var cyclic = new RateMatrix.Builder(restart + 1, inner.EntryCount + 2 * restart);
        for (var state = 0; state < restart; state++)
        {
            for (var i = inner.First[state]; i < inner.First[state + 1]; i++)
            {
                cyclic.Add(inner.Targets[i], inner.Rates[i]);
            }

            cyclic.Add(restart, exits[state]);
            cyclic.EndRow();
        }

        for (var state = 0; state < restart; state++)
        {
            cyclic.Add(state, initial[transient[state]]);
        }

        cyclic.EndRow();
        var limit = new LimitingDistribution(cyclic.Build(), [.. new double[restart], 1], solution.Memory);
        var times = new double[matrix.StateCount];
        for (var state = 0; state < restart; state++)
        {
            times[transient[state]] = limit.Probabilities[state] / limit.Probabilities[restart];
        }

        return (times, limit.RelativeError);
    }
}
