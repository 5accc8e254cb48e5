namespace ReliabilityDsl.Engine.Numerics;

/// <summary>A number with an estimate of its absolute error. An error of 0 means that the number is exact.</summary>
internal readonly record struct Approximation(double Value, double Error)
{
    // Two numerical solutions that agree in every digit still share a rounding error of about this relative size.
    private const double RoundingError = 1e-15;

    public static Approximation operator +(Approximation left, Approximation right) =>
        new(left.Value + right.Value, left.Error + right.Error);

    public static Approximation operator *(Approximation number, double factor) =>
        new(number.Value * factor, number.Error * factor);

    /// <summary>Adds a multiple of each term to its sum. The errors add up, whatever the sign of the factor.</summary>
    public static void AddTo(Approximation[] sums, Approximation[] terms, double factor = 1)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += new Approximation(terms[i].Value * factor, terms[i].Error * Math.Abs(factor));
        }
    }

    public static Approximation WithRelativeError(double value, double relativeError) =>
        new(value, relativeError == 0 ? 0 : value * relativeError);

    /// <summary>Takes the distance to a coarse solution as the error. Without one, the value is exact.</summary>
    public static Approximation FromCoarseValue(double value, double? coarse) =>
        new(value, coarse is { } other ? Math.Abs(value - other) + RoundingError * value : 0);
}
