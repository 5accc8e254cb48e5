using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The first passage of a group's chain below a level, where the group's only output gate is φ.</summary>
internal sealed class ChainLifetime(GroupSolution solution, Rational level)
{
    private readonly GroupChain chain = solution.Chain;
    private readonly bool[] isDown =
        [.. Enumerable.Range(0, solution.Outputs.Count).Select(output => solution.Outputs.ValueOf(output, 0) < level)];

    public SystemLifetime Solve(LifetimeOutputs outputs)
    {
        var query = solution.Request.Query;
        var lifetime = new SystemLifetime(query.When.ToTimeList().Length, query.CauseCount);
        if (outputs.HasFlag(LifetimeOutputs.Reliability))
        {
            var distributions =
                ChainDistribution.Solve(chain, query.When, solution.Memory, isDown, needsOnlyOutputs: true);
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

    private bool IsDown(int state) => isDown[chain.Outputs[state]];

    private void SolveMeanAndCauses(SystemLifetime lifetime)
    {
        var absorption =
            new AbsorptionTimes(chain.ToMatrix(chain.Rates, isDown), chain.InitialDistribution(), solution.Memory);
        var times = absorption.Times;
        var error = absorption.RelativeError;
        lifetime.Mean = Array.Exists(absorption.ClosedClasses, states => !IsDown(states[0]))
            ? new(double.PositiveInfinity, 0)
            : Approximation.WithRelativeError(DenseAlgebra.Sum(times), error);

        var byKind = new double[chain.Kinds.Length];
        foreach (var state in absorption.TransientStates)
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
}
