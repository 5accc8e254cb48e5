using System.Globalization;
using System.Numerics;

namespace ReliabilityDsl;

public readonly partial struct Rational
{
    /// <summary>The bits in the significand of a double, with the implicit one (IEEE 754).</summary>
    private const int SignificandBits = 53;

    /// <summary>Parses a decimal such as <c>2.5</c> or a fraction such as <c>10/3</c>, in any culture.</summary>
    /// <exception cref="FormatException">The text has another form, or its denominator is zero.</exception>
    /// <exception cref="LimitException">A number has more than about 4,900 digits.</exception>
    public static Rational Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var parts = text.Split('/', StringSplitOptions.TrimEntries);
        var numbers = Array.TrueForAll(parts, IsDecimal) ? Array.ConvertAll(parts, ParseDecimal) : [];
        return numbers switch
        {
            [var number] => number,
            [var top, { IsZero: false } bottom] => top / bottom,
            _ => throw new FormatException($"'{text}' is not a number such as 2.5, 1e-9 or 10/3."),
        };
    }

    /// <summary>
    /// Returns a decimal where one is exact (<c>2.5</c>, <c>1e-9</c>), and otherwise a fraction (<c>10/3</c>). The
    /// text is the same in every culture.
    /// </summary>
    public override string ToString()
    {
        if (TryGetInt64(out var whole))
        {
            return whole.ToString(CultureInfo.InvariantCulture);
        }

        // A denominator 2^a 5^b divides 10^n for every n from max(a, b), and its bit length is such an n.
        var places = (int)Denominator.GetBitLength();
        var shifted = BigInteger.Abs(Numerator) * BigInteger.Pow(10, places);
        var (scaled, remainder) = BigInteger.DivRem(shifted, Denominator);
        if (!remainder.IsZero)
        {
            return string.Create(CultureInfo.InvariantCulture, $"{Numerator}/{Denominator}");
        }

        var padded = scaled.ToString(CultureInfo.InvariantCulture);
        var digits = padded.TrimEnd('0');
        var point = padded.Length - places;
        var text = point switch
        {
            < -4 or > 21 =>
                string.Create(CultureInfo.InvariantCulture, $"{digits.Insert(1, ".").TrimEnd('.')}e{point - 1}"),
            <= 0 => "0." + new string('0', -point) + digits,
            _ => digits.Length <= point ? digits.PadRight(point, '0') : digits.Insert(point, "."),
        };
        return Sign < 0 ? "-" + text : text;
    }

    /// <summary>Reads <c>[-]digits[.digits][e[+-]digits]</c> exactly.</summary>
    /// <exception cref="FormatException">The text has another form.</exception>
    /// <exception cref="LimitException">The number exceeds <see cref="EngineLimits.MaxNumberBits"/>.</exception>
    internal static Rational ParseDecimal(string text)
    {
        const NumberStyles Signed = NumberStyles.AllowLeadingSign;
        if (TryParseSmallDecimal(text) is { } small)
        {
            return small;
        }

        if (text.Length > EngineLimits.MaxNumberBits)
        {
            throw EngineLimits.NumberTooLarge();
        }

        var mark = text.AsSpan().IndexOfAny('e', 'E');
        var mantissa = mark < 0 ? text : text[..mark];
        var exponent = mark < 0
            ? BigInteger.Zero
            : BigInteger.Parse(text.AsSpan(mark + 1), Signed, CultureInfo.InvariantCulture);
        var point = mantissa.IndexOf('.', StringComparison.Ordinal);
        if (point >= 0)
        {
            exponent -= mantissa.Length - point - 1;
            mantissa = mantissa.Remove(point, 1);
        }

        var digits = FromInteger(BigInteger.Parse(mantissa, Signed, CultureInfo.InvariantCulture));
        return (digits.IsZero || exponent.IsZero ? digits : digits * ((Rational)10).Pow(exponent)).WithinLimit();
    }

    /// <summary>The exact binary value of a finite double. The conversion operator rounds it instead.</summary>
    internal static Rational FromBits(double value)
    {
        var exponent = value == 0 ? 0 : Math.ILogB(value) - (SignificandBits - 1);
        return (long)Math.ScaleB(value, -exponent) * ((Rational)2).Pow(exponent);
    }

    internal double ToDouble()
    {
        if (BitLength <= SignificandBits)
        {
            return (double)numerator / SmallDenominator;
        }

        // A quotient of 62 or 63 bits, with a sticky last bit for the remainder, rounds as the exact one does.
        var top = BigInteger.Abs(Numerator);
        var bottom = Denominator;
        var shift = (int)(62 + bottom.GetBitLength() - top.GetBitLength());
        var (quotient, remainder) = BigInteger.DivRem(top << Math.Max(shift, 0), bottom << Math.Max(-shift, 0));
        return Sign * Math.ScaleB((long)quotient | (remainder.IsZero ? 0L : 1L), -shift);
    }

    // Reads digits[.digits] if the numerator and the denominator fit in a long.
    private static Rational? TryParseSmallDecimal(string text)
    {
        const int MaxLength = 18;
        if (text is not [>= '0' and <= '9', ..] || text.Length > MaxLength)
        {
            return null;
        }

        long digits = 0, denominator = 0;
        foreach (var character in text)
        {
            if (char.IsAsciiDigit(character))
            {
                digits = 10 * digits + (character - '0');
                denominator *= 10;
            }
            else if (character == '.' && denominator == 0)
            {
                denominator = 1;
            }
            else
            {
                return null;
            }
        }

        return Reduce(digits, Math.Max(denominator, 1));
    }

    private static bool IsDecimal(string text) =>
        text is [.., (>= '0' and <= '9') or '.']
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
