using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// A few doubles that pass through an MDD together in SIMD lanes, such as several levels or several time points. Each
/// lane rounds exactly as a single double does.
/// </summary>
internal interface ISimdVector<T>
    where T : unmanaged, ISimdVector<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T Broadcast(double value);

    /// <summary>a × b − c, rounded once.</summary>
    static abstract T MultiplySubtract(T a, T b, T c);

    /// <summary>The value in the lanes where |a| &gt; |b|, and 0 in the others.</summary>
    static abstract T WhereLarger(T a, T b, T value);
}

/// <summary>A vector of one lane.</summary>
internal readonly record struct ScalarDouble(double Value) : ISimdVector<ScalarDouble>
{
    public static int Count => 1;

    public static ScalarDouble operator +(ScalarDouble left, ScalarDouble right) => new(left.Value + right.Value);

    public static ScalarDouble operator -(ScalarDouble left, ScalarDouble right) => new(left.Value - right.Value);

    public static ScalarDouble operator *(ScalarDouble left, ScalarDouble right) => new(left.Value * right.Value);

    public static ScalarDouble operator /(ScalarDouble left, ScalarDouble right) => new(left.Value / right.Value);

    public static ScalarDouble Broadcast(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarDouble MultiplySubtract(ScalarDouble a, ScalarDouble b, ScalarDouble c) =>
        new(Math.FusedMultiplyAdd(a.Value, b.Value, -c.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarDouble WhereLarger(ScalarDouble a, ScalarDouble b, ScalarDouble value) =>
        Math.Abs(a.Value) > Math.Abs(b.Value) ? value : default;
}

/// <summary>A vector of four lanes, which fits one AVX register.</summary>
internal readonly record struct FourDoubles(Vector256<double> Value) : ISimdVector<FourDoubles>
{
    public static int Count => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator +(FourDoubles left, FourDoubles right) => new(left.Value + right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator -(FourDoubles left, FourDoubles right) => new(left.Value - right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator *(FourDoubles left, FourDoubles right) => new(left.Value * right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles operator /(FourDoubles left, FourDoubles right) => new(left.Value / right.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles MultiplySubtract(FourDoubles a, FourDoubles b, FourDoubles c) =>
        new(Vector256.FusedMultiplyAdd(a.Value, b.Value, -c.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FourDoubles WhereLarger(FourDoubles a, FourDoubles b, FourDoubles value) =>
        new(Vector256.GreaterThan(Vector256.Abs(a.Value), Vector256.Abs(b.Value)) & value.Value);
}
