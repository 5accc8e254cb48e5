using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The derivatives of the steady-state mean of a reward on a group's outputs. One solution of the Poisson equation
/// gives the derivative in the rate of every kind of transition, and all others follow by the chain rule.
/// </summary>
internal sealed class GroupDerivatives
{
    private readonly GroupSolution solution;
    private readonly GroupChain chain;
    private readonly Approximation[] byKind;
    private readonly LimitingDistribution.Potential? gain;

    public GroupDerivatives(GroupSolution solution, LimitingDistribution limit, double[] rewardByOutput)
    {
        this.solution = solution;
        chain = solution.Chain;
        byKind = new Approximation[chain.Kinds.Length];
        (var bias, gain) = limit.SolvePoisson(Array.ConvertAll(chain.Outputs, output => rewardByOutput[output]));
        for (var state = 0; state < chain.StateCount; state++)
        {
            var isRecurrent = limit.ClassOf[state] >= 0;
            var weight = isRecurrent ? limit.Probabilities[state] : limit.TransientTimes?[state] ?? 0;
            for (var i = chain.FirstTransition[state]; weight > 0 && i < chain.FirstTransition[state + 1]; i++)
            {
                var target = chain.Targets[i];
                var (values, errors) = isRecurrent ? bias : gain!;

                // Only a transition of rate 0 leaves a closed class. Any higher rate can lead to another limit.
                var isDiscontinuous = isRecurrent && gain is not null && limit.ClassOf[target] != limit.ClassOf[state];
                var change = isDiscontinuous ? double.NaN : values[target] - values[state];
                var error = limit.RelativeError * Math.Abs(change) + (errors?[target] + errors?[state] ?? 0);
                byKind[chain.KindIndices[i]] += new Approximation(change, error) * weight;
            }
        }
    }

    private ILookup<ClockOwner, int> KindsByOwner =>
        field ??= Enumerable.Range(0, byKind.Length).ToLookup(kind => chain.Kinds[kind].Owner);

    /// <summary>The derivative in μ(j) of one member. Every rate of that state is proportional to 1 / μ(j).</summary>
    public Approximation InMeanSojournTime(int member, int state)
    {
        var alike = solution.Lumping.ClassOf[member];
        var mean = solution.Model.Members[member].MeanSojournTime(state).Value.ToDouble();
        return KindsByOwner[new ClockOwner(alike[0], state, -1)].Aggregate(
            default(Approximation),
            (sum, kind) => AddScaled(sum, byKind[kind], -chain.Rates[kind] / mean / alike.Length));
    }

    public Approximation InParameter(RateDerivatives derivatives)
    {
        Approximation sum = default;
        for (var kind = 0; kind < byKind.Length; kind++)
        {
            sum = AddScaled(sum, byKind[kind], derivatives.Rates[kind]);
        }

        for (var state = 0; gain is not null && state < chain.StateCount; state++)
        {
            sum = AddScaled(sum, new(gain.Values[state], gain.Errors?[state] ?? 0), derivatives.Initial[state]);
        }

        return derivatives.Exist ? sum : new(double.NaN, 0);
    }

    private static Approximation AddScaled(Approximation sum, Approximation term, double factor) =>
        factor == 0 ? sum : sum + new Approximation(term.Value * factor, term.Error * Math.Abs(factor));
}
