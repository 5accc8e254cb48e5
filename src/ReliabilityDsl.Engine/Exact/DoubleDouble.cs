using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>The unevaluated sum High + Low (Dekker's double-double), with Knuth's TwoSum algorithm.</summary>
internal readonly record struct DoubleDouble<T>(T High, T Low)
    where T : unmanaged, ISimdVector<T>
{
    // A difference below this fraction of its terms is only their rounding error.
    private const double RoundingError = 1e-28;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DoubleDouble<T> Plus(T term)
    {
        var sum = High + term;
        var taken = sum - High;
        return new(sum, Low + (High - (sum - taken) + (term - taken)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DoubleDouble<T> Times(T factor)
    {
        var product = High * factor;
        return new(product, T.MultiplySubtract(High, factor, product) + Low * factor);
    }

    /// <summary>Returns the difference, or 0 if that is only a rounding error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Minus(DoubleDouble<T> other)
    {
        var difference = High - other.High + (Low - other.Low);
        return T.WhereLarger(difference, High * T.Broadcast(RoundingError), difference);
    }
}
