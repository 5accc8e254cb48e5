using MathNet.Numerics;

namespace ReliabilityDsl.Engine.Statistics;

/// <summary>Student's t distribution.</summary>
internal static class StudentT
{
    private const double MaxQuantile = 1e15;
    private const double RelativeTolerance = 1e-6;

    /// <summary>Returns the t ≥ 1 for which P(|T| > t) is the given probability, by bisection on log t.</summary>
    public static double TwoSidedQuantile(double probability, int degreesOfFreedom)
    {
        if (degreesOfFreedom < 1)
        {
            return double.PositiveInfinity;
        }

        var low = 1.0;
        var high = MaxQuantile;
        while (high > low * (1 + RelativeTolerance))
        {
            var t = Math.Sqrt(low * high);
            var x = degreesOfFreedom / (degreesOfFreedom + t * t);
            if (SpecialFunctions.BetaRegularized(degreesOfFreedom / 2.0, 0.5, x) > probability)
            {
                low = t;
            }
            else
            {
                high = t;
            }
        }

        return high;
    }
}
