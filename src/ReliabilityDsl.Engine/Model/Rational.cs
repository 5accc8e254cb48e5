using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl;

/// <summary>
/// An exact fraction of any size. Physical values and levels are rational numbers, so that 0.1 + 0.2 equals 0.3.
/// It is immutable, and its default value is 0.
/// </summary>
public readonly partial struct Rational : IEquatable<Rational>, IComparable<Rational>, IComparable
{
    // If both fractions have at most this many bits, a·d + b·c fits in a long.
    private const int HalfWordBits = 31;

    // In lowest terms. A fraction that fits two longs never uses `large`, so each number has one representation.
    // The denominator is stored less one, which makes default(Rational) zero.
    private readonly long numerator;
    private readonly long denominatorLessOne;
    private readonly Large? large;

    /// <summary>The fraction <paramref name="numerator"/> / <paramref name="denominator"/>.</summary>
    /// <exception cref="DivideByZeroException">The denominator is zero.</exception>
    public Rational(BigInteger numerator, BigInteger denominator)
    {
        if (denominator.IsZero)
        {
            throw new DivideByZeroException();
        }

        var common = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        numerator /= common;
        denominator /= common;
        if (BigInteger.Abs(numerator) <= long.MaxValue && denominator <= long.MaxValue)
        {
            this.numerator = (long)numerator;
            denominatorLessOne = (long)denominator - 1;
        }
        else
        {
            large = new Large(numerator, denominator);
        }
    }

    // For a fraction in lowest terms with a positive denominator. The unused flag keeps other calls off this overload.
    private Rational(long numerator, long denominator, bool _)
    {
        this.numerator = numerator;
        denominatorLessOne = denominator - 1;
    }

    /// <summary>The number 0.</summary>
    public static Rational Zero => default;

    /// <summary>The number 1.</summary>
    public static Rational One => new(1, 1, true);

    /// <summary>The numerator in lowest terms; it carries the sign.</summary>
    public BigInteger Numerator => large?.Numerator ?? numerator;

    /// <summary>The denominator in lowest terms; always positive.</summary>
    public BigInteger Denominator => large?.Denominator ?? SmallDenominator;

    internal int Sign => large?.Numerator.Sign ?? Math.Sign(numerator);

    internal bool IsZero => large is null && numerator == 0;

    internal bool IsInteger => large?.Denominator.IsOne ?? denominatorLessOne == 0;

    /// <summary>The bits of the longer of numerator and denominator.</summary>
    internal long BitLength => large is null
        ? 64 - BitOperations.LeadingZeroCount((ulong)(Math.Abs(numerator) | SmallDenominator))
        : Math.Max(large.Numerator.GetBitLength(), large.Denominator.GetBitLength());

    private long SmallDenominator => denominatorLessOne + 1;

    /// <summary>A whole number.</summary>
    public static implicit operator Rational(int value) => new(value, 1, true);

    /// <summary>A whole number.</summary>
    public static implicit operator Rational(long value) =>
        value == long.MinValue ? new Rational(value, 1) : new(value, 1, true);

    /// <summary>The shortest decimal that reads back as <paramref name="value"/>: 0.1 becomes 1/10.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The value is not finite.</exception>
    public static implicit operator Rational(double value) => double.IsFinite(value)
        ? ParseDecimal(value.ToString("R", CultureInfo.InvariantCulture))
        : throw new ArgumentOutOfRangeException(nameof(value), value, "A rational number is finite.");

    /// <summary>The nearest double; infinite or 0 past its range.</summary>
    public static explicit operator double(Rational value) => value.ToDouble();

    /// <summary>The exact sum.</summary>
    public static Rational operator +(Rational left, Rational right)
    {
        if (AreSmallIntegers(left, right))
        {
            return new(left.numerator + right.numerator, 1, true);
        }

        // Then a·d + b·c fits in a long.
        return left.BitLength + right.BitLength > 2 * HalfWordBits
            ? AddLarge(left, right)
            : Reduce(
                left.numerator * right.SmallDenominator + right.numerator * left.SmallDenominator,
                left.SmallDenominator * right.SmallDenominator);
    }

    /// <summary>The negation.</summary>
    public static Rational operator -(Rational value) => value.large is null
        ? new(-value.numerator, value.SmallDenominator, true)
        : new Rational(-value.Numerator, value.Denominator);

    /// <summary>The exact difference.</summary>
    public static Rational operator -(Rational left, Rational right) => left + -right;

    /// <summary>The exact product.</summary>
    public static Rational operator *(Rational left, Rational right)
    {
        if (AreSmallIntegers(left, right))
        {
            return new(left.numerator * right.numerator, 1, true);
        }

        return left.BitLength + right.BitLength > 63
            ? MultiplyLarge(left, right)
            : Reduce(left.numerator * right.numerator, left.SmallDenominator * right.SmallDenominator);
    }

    /// <summary>The exact quotient.</summary>
    /// <exception cref="DivideByZeroException"><paramref name="right"/> is zero.</exception>
    public static Rational operator /(Rational left, Rational right) => right.large is null && right.numerator != 0
        ? left * new Rational(right.SmallDenominator * Math.Sign(right.numerator), Math.Abs(right.numerator), true)
        : new Rational(left.Numerator * right.Denominator, left.Denominator * right.Numerator);

    /// <summary>Whether the numbers are equal.</summary>
    public static bool operator ==(Rational left, Rational right) => left.Equals(right);

    /// <summary>Whether the numbers differ.</summary>
    public static bool operator !=(Rational left, Rational right) => !left.Equals(right);

    /// <summary>Whether the left number is smaller.</summary>
    public static bool operator <(Rational left, Rational right) => left.CompareTo(right) < 0;

    /// <summary>Whether the left number is not larger.</summary>
    public static bool operator <=(Rational left, Rational right) => left.CompareTo(right) <= 0;

    /// <summary>Whether the left number is larger.</summary>
    public static bool operator >(Rational left, Rational right) => left.CompareTo(right) > 0;

    /// <summary>Whether the left number is not smaller.</summary>
    public static bool operator >=(Rational left, Rational right) => left.CompareTo(right) >= 0;

    /// <inheritdoc/>
    public int CompareTo(Rational other)
    {
        if (large is not null || other.large is not null)
        {
            return CompareLarge(this, other);
        }

        return denominatorLessOne == other.denominatorLessOne
            ? numerator.CompareTo(other.numerator)
            : Math.BigMul(numerator, other.SmallDenominator)
                .CompareTo(Math.BigMul(other.numerator, SmallDenominator));
    }

    // F#'s comparison operators and sorting need this interface.
    int IComparable.CompareTo(object? obj) => obj switch
    {
        null => 1,
        Rational other => CompareTo(other),
        _ => throw new ArgumentException("A rational is compared with another rational.", nameof(obj)),
    };

    /// <inheritdoc/>
    public bool Equals(Rational other) =>
        numerator == other.numerator && denominatorLessOne == other.denominatorLessOne && large == other.large;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Rational other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() =>
        large?.GetHashCode() ?? (numerator + denominatorLessOne * 0x9E3779B1).GetHashCode();

    internal static Rational FromInteger(BigInteger value) => new(value, BigInteger.One);

    internal static Rational Min(Rational left, Rational right) => left <= right ? left : right;

    internal static Rational Max(Rational left, Rational right) => left >= right ? left : right;

    /// <summary>The largest number of which both are whole multiples; zero only if both are zero.</summary>
    internal static Rational Gcd(Rational left, Rational right) =>
        left.BitLength > HalfWordBits || right.BitLength > HalfWordBits
        ? new Rational(
            BigInteger.GreatestCommonDivisor(left.Numerator * right.Denominator, right.Numerator * left.Denominator),
            left.Denominator * right.Denominator)
        : Reduce(
            Gcd(Math.Abs(left.numerator) * right.SmallDenominator, Math.Abs(right.numerator) * left.SmallDenominator),
            left.SmallDenominator * right.SmallDenominator);

    internal Rational Abs() => Sign < 0 ? -this : this;

    internal Rational Floor()
    {
        if (IsInteger)
        {
            return this;
        }

        var truncated = large is null ? numerator / SmallDenominator : FromInteger(Numerator / Denominator);
        return Sign < 0 ? truncated - 1 : truncated;
    }

    internal Rational Ceiling() => -(-this).Floor();

    /// <summary>The remainder, with the sign of the divisor.</summary>
    /// <exception cref="DivideByZeroException">The divisor is zero.</exception>
    internal Rational Mod(Rational divisor)
    {
        if (!AreSmallIntegers(this, divisor))
        {
            return this - divisor * (this / divisor).Floor();
        }

        var remainder = numerator % divisor.numerator;
        return remainder != 0 && (remainder ^ divisor.numerator) < 0 ? remainder + divisor.numerator : remainder;
    }

    /// <exception cref="DivideByZeroException">Zero to a negative power.</exception>
    /// <exception cref="LimitException">The result would exceed <see cref="EngineLimits.MaxNumberBits"/>.</exception>
    internal Rational Pow(BigInteger exponent)
    {
        if (exponent.Sign < 0)
        {
            return (One / this).Pow(-exponent);
        }

        if (exponent.IsZero)
        {
            return One;
        }

        if (IsZero || Abs() == One)
        {
            return exponent.IsEven ? Abs() : this;
        }

        if (exponent * (BitLength - 1) > EngineLimits.MaxNumberBits)
        {
            throw EngineLimits.NumberTooLarge();
        }

        var power = (int)exponent;
        return new Rational(BigInteger.Pow(Numerator, power), BigInteger.Pow(Denominator, power)).WithinLimit();
    }

    /// <exception cref="LimitException">The number exceeds <see cref="EngineLimits.MaxNumberBits"/>.</exception>
    internal Rational WithinLimit() =>
        large is not null && BitLength > EngineLimits.MaxNumberBits ? throw EngineLimits.NumberTooLarge() : this;

    internal bool TryGetInt64(out long value)
    {
        value = numerator;
        return large is null && denominatorLessOne == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreSmallIntegers(Rational left, Rational right) =>
        left.large is null && right.large is null && (left.denominatorLessOne | right.denominatorLessOne) == 0
        && left.numerator == (int)left.numerator && right.numerator == (int)right.numerator;

    // The large cases are separate methods, so that the usual case need not clear their temporary values on the stack.
    private static Rational AddLarge(Rational left, Rational right) => new(
        left.Numerator * right.Denominator + right.Numerator * left.Denominator, left.Denominator * right.Denominator);

    private static Rational MultiplyLarge(Rational left, Rational right) =>
        new(left.Numerator * right.Numerator, left.Denominator * right.Denominator);

    private static int CompareLarge(Rational left, Rational right) =>
        (left.Numerator * right.Denominator).CompareTo(right.Numerator * left.Denominator);

    private static Rational Reduce(long numerator, long denominator)
    {
        var common = denominator == 1 ? 1 : Gcd(Math.Abs(numerator), denominator);
        return common == 1 ? new(numerator, denominator, true) : new(numerator / common, denominator / common, true);
    }

    private static long Gcd(long a, long b)
    {
        while (b != 0)
        {
            (a, b) = (b, a % b);
        }

        return a;
    }

    private sealed record Large(BigInteger Numerator, BigInteger Denominator);
}
