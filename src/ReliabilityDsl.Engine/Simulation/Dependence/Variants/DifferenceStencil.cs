namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// A finite difference over five equally spaced values of a parameter, one of which is the model's own. Its truncation
/// error is of the fourth order in the step.
/// </summary>
/// <param name="Offsets">The offsets of the totals of the five variants. The unchanged model has −1.</param>
/// <param name="Step">The distance between two values. A one-sided stencil can have a negative step.</param>
/// <param name="Shape">The position of the model's own value.</param>
internal sealed record DifferenceStencil(int[] Offsets, double Step, StencilShape Shape)
{
    /// <summary>The largest and the smallest relative change of a time or a probability in one step.</summary>
    public const double MaxRelativeStep = 0.1, MinRelativeStep = 0.02;

    /// <summary>The fourth difference, divided by 4. Its size is about the error that a kink causes.</summary>
    public static double[] KinkWeights { get; } = [0.25, -1, 1.5, -1, 0.25];

    /// <summary>
    /// Returns the relative step for a time. A result is smooth over about the spread of that time, so a narrow
    /// distribution gets a short step.
    /// </summary>
    public static double RelativeStepOf(Distribution time)
    {
        const double StepPerSpread = 0.2;
        var variation = Math.Sqrt(Math.Max(time.Numeric.LengthBiasedMean / time.Numeric.Mean - 1, 0));
        return Math.Clamp(StepPerSpread * variation, MinRelativeStep, MaxRelativeStep);
    }

    /// <summary>Returns the weighted sum of one total of each variant, divided by the step.</summary>
    public double Apply(double[] weights, double[] sums, int index)
    {
        var sum = 0.0;
        for (var point = 0; point < Offsets.Length; point++)
        {
            sum += Offsets[point] < 0 ? 0 : weights[point] * sums[Offsets[point] + index];
        }

        return sum / Step;
    }
}

/// <summary>The points and the weights of a <see cref="DifferenceStencil"/>.</summary>
/// <param name="Multiples">The five points, in steps from the model's own value.</param>
/// <param name="Weights">The weights of the derivative.</param>
/// <param name="CoarseErrorWeights">The weights of the error that a formula of the second order would have.</param>
internal sealed record StencilShape(int[] Multiples, double[] Weights, double[] CoarseErrorWeights)
{
    public static StencilShape Central { get; } =
        new([-2, -1, 0, 1, 2], InTwelfths(1, -8, 0, 8, -1), InTwelfths(-1, 2, 0, -2, 1));

    /// <summary>For a value at the end of its range, such as a probability of 0.</summary>
    public static StencilShape OneSided { get; } =
        new([0, 1, 2, 3, 4], InTwelfths(-25, 48, -36, 16, -3), InTwelfths(-4, 12, -12, 4, 0));

    private static double[] InTwelfths(params int[] numerators) => Array.ConvertAll(numerators, each => each / 12.0);
}
