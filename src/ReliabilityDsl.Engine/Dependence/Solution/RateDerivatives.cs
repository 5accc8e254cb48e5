using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The exact derivatives of a chain's rates and initial probabilities in one parameter.</summary>
internal sealed class RateDerivatives
{
    private readonly GroupSolution solution;
    private readonly GroupChain chain;
    private readonly Quantity.Parameter parameter;

    public RateDerivatives(GroupSolution solution, Quantity.Parameter parameter)
    {
        this.solution = solution;
        chain = solution.Chain;
        this.parameter = parameter;
        Rates = Array.ConvertAll(chain.Kinds, kind => Of(kind.Rate));
        Initial = chain.InitialDistribution(Of);
        double[] slopes = [.. Rates, .. chain.Jumps.Count == 0 ? Initial : chain.Probabilities.Select(Of)];

        // A condition that a small change of the parameter could turn makes the chain itself change.
        bool IsAtThreshold(Quantity condition) => Of(condition) is var slope
            && (double.IsNaN(slope) || (slope != 0 && condition.Value.IsZero));
        Exist = !slopes.Any(double.IsNaN)
            && !solution.Model.Expressions.ConditionValues.Any(id => IsAtThreshold(solution.Model.Quantities[id]));
        AreZero = Exist && Array.TrueForAll(slopes, slope => slope == 0);
    }

    /// <summary>For each of <see cref="GroupChain.Kinds"/>.</summary>
    public double[] Rates { get; }

    /// <summary>For each state.</summary>
    public double[] Initial { get; }

    public bool Exist { get; }

    public bool AreZero { get; }

    /// <summary>By the query's time index and by output: the derivative of its probability.</summary>
    public Approximation[][] OfOutputs => field ??= solution.Guard(DifferentiateOutputs);

    /// <summary>The derivative of a quantity, or NaN if it has none.</summary>
    public double Of(Quantity quantity) =>
        solution.Request.Query.Parameters.Derivative(quantity, parameter)?.ToDouble() ?? double.NaN;

    private Approximation[][] DifferentiateOutputs()
    {
        var when = solution.Request.Query.When;
        var initial = chain.InitialDistribution();
        var numbers = chain.Rates.Zip(Rates, (rate, slope) => (rate, slope, 1 / when.TimePoints[^1].ToDouble()))
            .Concat(initial.Zip(Initial, (probability, slope) => (probability, slope, 1.0)));
        var step = Exist ? ForwardDifferences.ChooseStep(numbers) : double.NaN;
        OutputDistribution[] SolveAt(int node)
        {
            double[] Shift(double[] values, double[] slopes) =>
                [.. values.Zip(slopes, (x, dx) => x + node * step * dx)];
            var matrix = chain.ToMatrix(Shift(chain.Rates, Rates));
            return
            [
                .. ChainDistribution.SolveTransient(
                    chain, matrix, Shift(initial, Initial), when, solution.Memory.Budget)
                    .Select(distribution => distribution.SumByOutput(solution.Outputs.Count)),
            ];
        }

        var nodes = new OutputDistribution[ForwardDifferences.NodeCount][];
        return
        [
            .. Enumerable.Range(0, when.Count).Select(time => ForwardDifferences.Differentiate(
                node => (nodes[node] ??= SolveAt(node))[time], solution.Outputs.Count, step)),
        ];
    }
}
