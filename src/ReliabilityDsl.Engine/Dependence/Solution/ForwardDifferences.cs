using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Differentiates the output of a chain whose rates and probabilities move along their tangents. The differences are
/// one-sided, since a rate can be 0.
/// </summary>
internal static class ForwardDifferences
{
    /// <summary>The chain is solved after 0, 1, … steps, at this many nodes.</summary>
    public const int NodeCount = 5;

    // The largest relative change of a rate in one step.
    private const double RelativeStep = 2e-4;

    private const double RoundingError = 1e-14;

    // The forward differences of order 4 and of order 3, as weights of f(kh) − f(0) for k = 1, 2, 3, 4.
    private static readonly double[] FineWeights = [4, -3, 4.0 / 3, -0.25], CoarseWeights = [3, -1.5, 1.0 / 3, 0];

    /// <summary>Returns NaN if a slope is NaN, or if a step in either direction makes some number negative.</summary>
    /// <param name="numbers">Each number with its slope, and with a typical size that is used if it is 0.</param>
    public static double ChooseStep(IEnumerable<(double Value, double Slope, double Scale)> numbers)
    {
        var moving = numbers.Where(number => number.Slope != 0).ToList();
        var signs = moving.Where(x => x.Value == 0).Select(x => x.Slope < 0 ? -1 : 1).Distinct().ToList();
        if (signs.Count > 1 || moving.Exists(number => double.IsNaN(number.Slope)))
        {
            return double.NaN;
        }

        var size = moving.Select(x => (x.Value > 0 ? x.Value : x.Scale) / Math.Abs(x.Slope)).DefaultIfEmpty(1).Min();
        return RelativeStep * signs.FirstOrDefault(1) * (double.IsFinite(size) ? size : 1);
    }

    /// <summary>The derivative of the probability of each output. It is NaN if the step is.</summary>
    public static Approximation[] Differentiate(Func<int, OutputDistribution> atNode, int outputCount, double step)
    {
        if (double.IsNaN(step))
        {
            return [.. Enumerable.Repeat(new Approximation(double.NaN, 0), outputCount)];
        }

        OutputDistribution[] nodes = [.. Enumerable.Range(0, NodeCount).Select(atNode)];
        var relativeNoise = RoundingError + nodes.Sum(node => node.RelativeError);
        Approximation OfOutput(int output)
        {
            var start = nodes[0][output];
            double Apply(double[] weights) => weights.Select((w, k) => w * (nodes[k + 1][output] - start)).Sum();
            var error = Math.Abs(Apply(FineWeights) - Apply(CoarseWeights)) + relativeNoise * start;
            return new(Apply(FineWeights) / step, error / Math.Abs(step));
        }

        return [.. Enumerable.Range(0, outputCount).Select(OfOutput)];
    }
}
