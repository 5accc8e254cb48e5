using System.Buffers;
using System.Globalization;
using System.Text;

namespace ReliabilityDsl.Tables;

/// <summary>
/// The two possible readings of a cell as a number. Each has the form <c>[-]digits[.digits][e[-]digits]</c>, or is null
/// if the cell is not a number in that convention.
/// </summary>
/// <param name="WithDecimalPoint">The reading if the point is the decimal separator.</param>
/// <param name="WithDecimalComma">The reading if the comma is the decimal separator.</param>
/// <param name="Unit">The unit after the number, such as <c>%</c> or <c>MW</c>.</param>
internal readonly record struct NumberLiteral(
    string? WithDecimalPoint, string? WithDecimalComma, MeasurementUnit? Unit = null)
{
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789");
    private static readonly SearchValues<char> MantissaCharacters = SearchValues.Create("0123456789.,' ");

    public bool IsNumber => (WithDecimalPoint ?? WithDecimalComma) is not null;

    /// <summary>Whether the cell is a duration such as 8:30. The readings are then numbers of seconds.</summary>
    public bool IsDuration => ReferenceEquals(Unit, DurationLiteral.Unit);

    /// <summary>The number by which a reading must be divided to get the value of the cell.</summary>
    public int Divisor => this switch
    {
        { IsDuration: true } => DurationLiteral.SecondsPerHour,
        { Unit.IsPercent: true } => 100,
        _ => 1,
    };

    /// <summary>Whether the two readings are different numbers, as for <c>1,500</c>.</summary>
    public bool IsAmbiguous =>
        WithDecimalPoint is not null && WithDecimalComma is not null && WithDecimalPoint != WithDecimalComma;

    /// <summary>The separator, if only one reading is valid. For <c>0,5</c> it is the comma.</summary>
    public DecimalSeparators ImpliedSeparator => (WithDecimalPoint, WithDecimalComma) switch
    {
        (not null, null) => DecimalSeparators.Point,
        (null, not null) => DecimalSeparators.Comma,
        _ => DecimalSeparators.None,
    };

    public static NumberLiteral Parse(TableCell cell) => cell.Kind switch
    {
        CellKind.Number or CellKind.Percentage => new(cell.Text, cell.Text, cell.Annotation?.Unit),
        CellKind.Text when !cell.IsEmpty => Parse(cell.Text),
        _ => default,
    };

    /// <summary>Returns the reading for a decimal separator, or null if the separator is not known.</summary>
    public string? Read(DecimalSeparators separator) => separator switch
    {
        DecimalSeparators.Point => WithDecimalPoint,
        DecimalSeparators.Comma => WithDecimalComma,
        _ => null,
    };

    /// <summary>Returns a value for heuristics. An ambiguous cell is read as an integer, and text gives NaN.</summary>
    public double EstimateValue()
    {
        var text = WithDecimalPoint.AsSpan().Contains('.')
            ? WithDecimalComma ?? WithDecimalPoint
            : WithDecimalPoint ?? WithDecimalComma;
        return text is null
            ? double.NaN
            : double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture) / Divisor;
    }

    private static NumberLiteral Parse(string original)
    {
        if (!original.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return new(original, original);
        }

        // Most other cells are plain decimals. Unless three digits follow the point, it cannot separate thousands.
        if (original.IndexOf('.', StringComparison.Ordinal) is > 0 and var point
            && original.Length - point - 1 is not (0 or 3)
            && !original.AsSpan(..point).ContainsAnyExceptInRange('0', '9')
            && !original.AsSpan(point + 1).ContainsAnyExceptInRange('0', '9'))
        {
            return new(original, null);
        }

        var text = TableCell.NormalizeSymbols(original);
        if (DurationLiteral.ParseSeconds(text) is { } seconds)
        {
            return new(seconds, seconds, DurationLiteral.Unit);
        }

        text = RewritePowerOfTen(text);
        var rest = text.AsSpan(text[0] is '-' or '+' ? 1 : 0);
        var length = CountLeading(rest, MantissaCharacters);
        var mantissa = rest[..length].TrimEnd(' ');
        if (!mantissa.ContainsAny(Digits))
        {
            return ParseBoolean(text) is { } digit ? new(digit, digit) : default;
        }

        rest = rest[length..];
        var exponent = ConsumeExponent(ref rest);
        var unit = rest.IsEmpty ? null : MeasurementUnit.Parse(rest.Trim().ToString());
        if (unit is null && !rest.IsEmpty)
        {
            return default;
        }

        // Thousands separators are not used together with an exponent or a percent sign.
        var allowGrouping = exponent.Length == 0 && unit is not { IsPercent: true };
        var sign = text[0] == '-' ? "-" : "";
        return new(
            NormalizeMantissa(mantissa, '.', allowGrouping) is { } withPoint ? sign + withPoint + exponent : null,
            NormalizeMantissa(mantissa, ',', allowGrouping) is { } withComma ? sign + withComma + exponent : null,
            unit);
    }

    // Writes 2×10⁻³ as 2×10^-3, and 10^5 as 1×10^5. A bare 10² is left alone, because the 2 may mark a footnote.
    private static string RewritePowerOfTen(string text)
    {
        var start = Ascii.IsValid(text) ? 0 : text.TakeWhile(IsOnBaseline).Count();
        if (start > 0 && start < text.Length && (start > "10".Length || text[start] == '⁻'))
        {
            var length = text.Skip(start).TakeWhile(RichText.IsRaised).Count();
            text = text.AsSpan(0, start).EndsWith("10")
                ? $"{text[..start]}^{RichText.Lower(text.Substring(start, length))}{text[(start + length)..]}"
                : text;
        }

        return text.StartsWith("10^", StringComparison.Ordinal) ? "1×" + text : text;
    }

    private static bool IsOnBaseline(char character) => !RichText.IsRaised(character);

    private static int CountLeading(ReadOnlySpan<char> text, SearchValues<char> characters) =>
        text.IndexOfAnyExcept(characters) is >= 0 and var end ? end : text.Length;

    private static string? ParseBoolean(string text) =>
        text.Length > "FALSE".Length ? null : text.ToUpperInvariant() switch
        {
            "TRUE" or "YES" => "1",
            "FALSE" or "NO" => "0",
            _ => null,
        };

    // Removes an exponent such as E-05 or ×10^-5 from the start of the text. It returns "" if there is none.
    private static string ConsumeExponent(ref ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> power = text switch
        {
            ['e' or 'E', .. var rest] => rest,
            ['x' or 'X' or '×' or '*' or '·' or '⋅', .. var rest]
                when rest.TrimStart() is ['1', '0', '^', .. var raised] => raised,
            _ => [],
        };
        var signLength = power is ['-' or '+', ..] ? 1 : 0;
        var length = signLength + CountLeading(power[signLength..], Digits);
        if (length == signLength)
        {
            return "";
        }

        text = power[length..];
        return $"e{power[..length]}";
    }

    // Returns the mantissa with a decimal point and no thousands separators, or null if it is not valid.
    private static string? NormalizeMantissa(ReadOnlySpan<char> mantissa, char decimalSeparator, bool allowGrouping)
    {
        // "5." means 5 in both conventions.
        if (mantissa is [.. var before, '.'] && !before.ContainsAnyExcept(Digits))
        {
            mantissa = before;
        }

        var point = mantissa.IndexOf(decimalSeparator);
        var integerPart = point < 0 ? mantissa : mantissa[..point];
        var fraction = point < 0 ? [] : mantissa[(point + 1)..];
        if (fraction.ContainsAnyExcept(Digits) || (point >= 0 && fraction.IsEmpty))
        {
            return null;
        }

        var groupEnd = integerPart.IndexOfAnyExcept(Digits);
        if (groupEnd >= 0 && !(allowGrouping && HasValidGroups(integerPart, groupEnd)))
        {
            return null;
        }

        var digits = integerPart.ToString();
        if (groupEnd >= 0)
        {
            digits = digits.Replace(integerPart[groupEnd].ToString(), "", StringComparison.Ordinal);
        }

        return point < 0 ? digits : $"{(digits.Length == 0 ? "0" : digits)}.{fraction}";
    }

    // The first group has one to three digits, and the others have three. In the Indian system, as in 12,34,567, only
    // the last group has three digits, and the groups in the middle have two.
    private static bool HasValidGroups(ReadOnlySpan<char> integerPart, int firstLength)
    {
        var separator = integerPart[firstLength];
        var groups = integerPart[(firstLength + 1)..].ToString().Split(separator);
        var isIndian = groups.Length > 1 && firstLength <= 2 && separator == ',' && groups[0].Length == 2;
        return firstLength is >= 1 and <= 3
            && integerPart[0] != '0'
            && groups[^1].Length == 3
            && groups.SkipLast(1).All(group => group.Length == (isIndian ? 2 : 3))
            && Array.TrueForAll(groups, group => !group.AsSpan().ContainsAnyExcept(Digits));
    }
}
