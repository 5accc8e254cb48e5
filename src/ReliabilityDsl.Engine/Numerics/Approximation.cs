namespace ReliabilityDsl.Engine.Numerics;

/// <summary>A number with an estimate of its absolute error.</summary>
internal readonly record struct Approximation(double Value, double Error)
{
    public static Approximation operator +(Approximation left, Approximation right) =>
        new(left.Value + right.Value, left.Error + right.Error);

    public static Approximation operator *(Approximation number, double factor) => new(number.Value * factor, number.Error * factor);

    public static Approximation WithRelativeError(double value, double relativeError) => new(value, relativeError == 0 ? 0 : value * relativeError);

    /// <summary>A value with the error that a rough estimate shows; exact if there is none.</summary>
    public static Approximation FromCoarseValue(double value, double? rough) =>
        new(value, rough is { } other ? Math.Abs(value - other) + 1e-15 * value : 0);
}
