using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The exact derivatives of a chain's rates and initial probabilities in one parameter.</summary>
internal sealed class RateDerivatives
{
    // The largest relative change of a rate in one step of the finite differences.
    private const double RelativeStep = 2e-4;
    private const double RoundingError = 1e-14;

    // The forward differences of order 4 and of order 3, as weights of f(kh) − f(0) for k = 1, 2, 3, 4.
    private static readonly double[] FineWeights = [4, -3, 4.0 / 3, -0.25], CoarseWeights = [3, -1.5, 1.0 / 3, 0];

    private readonly GroupSolution solution;
    private readonly GroupChain chain;

    public RateDerivatives(GroupSolution solution, Quantity.Parameter parameter)
    {
        this.solution = solution;
        chain = solution.Chain;
        double Differentiate(Quantity quantity) =>
            solution.Request.Query.Parameters.Derivative(quantity, parameter)?.ToDouble() ?? double.NaN;
        Rates = Array.ConvertAll(chain.Kinds, kind => Differentiate(kind.Rate));
        Initial = chain.InitialDistribution(Differentiate);

        // A condition that a small change of the parameter could turn makes the chain itself change.
        bool IsAtThreshold(Quantity condition) => Differentiate(condition) is var slope
            && (double.IsNaN(slope) || (slope != 0 && condition.Value.IsZero));
        Exist = !Rates.Concat(Initial).Any(double.IsNaN)
            && !solution.Model.Expressions.ConditionValues.Any(id => IsAtThreshold(solution.Model.Quantities[id]));
    }

    /// <summary>For each of <see cref="GroupChain.Kinds"/>.</summary>
    public double[] Rates { get; }

    /// <summary>For each state.</summary>
    public double[] Initial { get; }

    public bool Exist { get; }

    public bool AreZero => Exist && Rates.Concat(Initial).All(slope => slope == 0);

    /// <summary>By the query's time index and by output: the derivative of its probability.</summary>
    public Approximation[][] OfOutputs => field ??= solution.Guard(DifferentiateOutputs);

    // The rates move along their tangents. The differences are one-sided, since a rate can be 0.
    private Approximation[][] DifferentiateOutputs()
    {
        var when = solution.Request.Query.When;
        var initial = chain.InitialDistribution();
        var step = ChooseStep(initial, when.TimePoints[^1].ToDouble());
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

        var nodes = double.IsNaN(step) ? null : Enumerable.Range(0, FineWeights.Length + 1).Select(SolveAt).ToArray();
        Approximation Differentiate(int time, int output)
        {
            if (nodes is null)
            {
                return new(double.NaN, 0);
            }

            var start = nodes[0][time][output];
            double Apply(double[] weights) => weights.Select((w, k) => w * (nodes[k + 1][time][output] - start)).Sum();
            var noise = (RoundingError + nodes.Sum(node => node[time].RelativeError)) * start;
            var error = Math.Abs(Apply(FineWeights) - Apply(CoarseWeights)) + noise;
            return new(Apply(FineWeights) / step, error / Math.Abs(step));
        }

        return
        [
            .. from time in Enumerable.Range(0, when.Count)
               select Enumerable.Range(0, solution.Outputs.Count).Select(output => Differentiate(time, output))
                   .ToArray(),
        ];
    }

    // Returns NaN if there is no derivative, or if a step in either direction would make some number negative.
    private double ChooseStep(double[] initial, double lastTime)
    {
        var entries = chain.Rates.Zip(Rates, (value, slope) => (value, slope, scale: 1 / lastTime))
            .Concat(initial.Zip(Initial, (value, slope) => (value, slope, scale: 1.0)))
            .Where(entry => entry.slope != 0)
            .ToList();
        var signs =
            entries.Where(entry => entry.value == 0).Select(entry => entry.slope < 0 ? -1 : 1).Distinct().ToList();
        if (!Exist || signs.Count > 1)
        {
            return double.NaN;
        }

        var size = entries.Min(entry => (entry.value > 0 ? entry.value : entry.scale) / Math.Abs(entry.slope));
        return RelativeStep * signs.FirstOrDefault(1) * (double.IsFinite(size) ? size : 1);
    }
}
