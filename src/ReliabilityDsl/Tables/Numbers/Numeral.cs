using System.Buffers;
using System.Globalization;

namespace ReliabilityDsl.Tables;

/// <summary>What a cell spells under each decimal mark, as <c>[-]digits[.digits][e[-]digits]</c>; null where it spells no number.</summary>
/// <param name="ByPoint">If the point is the decimal mark, and a comma may group thousands.</param>
/// <param name="ByComma">The other way round.</param>
/// <param name="Unit">What follows the number, such as <c>%</c> or <c>MW</c>.</param>
internal readonly record struct Numeral(string? ByPoint, string? ByComma, MeasurementUnit? Unit = null)
{
    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789");
    private static readonly SearchValues<char> OfMantissa = SearchValues.Create("0123456789.,' ");

    public bool IsNumber => (ByPoint ?? ByComma) is not null;

    /// <summary>Whether it is one number under one mark, and another under the other: <c>1,500</c>.</summary>
    public bool IsAmbiguous => ByPoint is not null && ByComma is not null && ByPoint != ByComma;

    /// <summary>The mark that it proves, as <c>0,5</c> and <c>1.234,5</c> prove the comma.</summary>
    public Marks Evidence => (ByPoint is null) == (ByComma is null) ? Marks.None : ByComma is null ? Marks.Point : Marks.Comma;

    public static Numeral Of(Cell cell) => cell.Kind switch
    {
        CellKind.Number or CellKind.Percentage => new(cell.Text, cell.Text),
        CellKind.Text when !cell.IsEmpty => Of(cell.Text),
        _ => default,
    };

    /// <summary>Its value under the mark that it proves, or else the one that makes it whole; NaN if it is no number.</summary>
    public double Roughly() => (ByPoint.AsSpan().Contains('.') ? ByComma ?? ByPoint : ByPoint ?? ByComma) is { } text
        ? double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)
        : double.NaN;

    private static Numeral Of(string written)
    {
        if (!written.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return new(written, written);
        }

        var text = Cell.Narrow(written);
        var rest = text.AsSpan(text[0] is '-' or '+' ? 1 : 0);
        var length = rest.IndexOfAnyExcept(OfMantissa) is >= 0 and var end ? end : rest.Length;
        var mantissa = rest[..length].TrimEnd(' ');
        if (!mantissa.ContainsAny(Digits))
        {
            return Truth(text) is { } truth ? new(truth, truth) : default;
        }

        rest = rest[length..];
        var exponent = Exponent(ref rest);
        var unit = rest.IsEmpty ? null : MeasurementUnit.Of(rest.Trim().ToString());
        if (unit is null && !rest.IsEmpty)
        {
            return default;
        }

        // Nobody groups the thousands of a mantissa or of a percentage.
        var (sign, mayGroup) = (text[0] == '-' ? "-" : "", exponent.Length == 0 && unit is not { IsPercent: true });
        var (byPoint, byComma) = (Ungrouped(mantissa, '.', mayGroup), Ungrouped(mantissa, ',', mayGroup));
        return new(byPoint is null ? null : sign + byPoint + exponent, byComma is null ? null : sign + byComma + exponent, unit);
    }

    private static string? Truth(string text) => text.Length > 5 ? null : text.ToUpperInvariant() switch
    {
        "TRUE" or "YES" => "1",
        "FALSE" or "NO" => "0",
        _ => null,
    };

    // Takes E-05 or ×10^-5 off the start.
    private static string Exponent(ref ReadOnlySpan<char> rest)
    {
        var power = rest is ['e' or 'E', ..] ? rest[1..]
            : rest is ['x' or '×' or '*' or '·', ..] && rest[1..].TrimStart() is ['1', '0', '^', .. var raised] ? raised
            : [];
        var sign = power is ['-' or '+', ..] ? 1 : 0;
        var digits = power[sign..].IndexOfAnyExcept(Digits) is >= 0 and var end ? end : power.Length - sign;
        if (digits == 0)
        {
            return "";
        }

        rest = power[(sign + digits)..];
        return $"e{power[..(sign + digits)]}";
    }

    private static string? Ungrouped(ReadOnlySpan<char> mantissa, char mark, bool mayGroup)
    {
        // "5." is a number, or an ordinal, whatever the mark is.
        mantissa = mantissa is [.. var before, '.'] && !before.ContainsAnyExcept(Digits) ? before : mantissa;
        var point = mantissa.IndexOf(mark);
        var whole = point < 0 ? mantissa : mantissa[..point];
        var fraction = point < 0 ? [] : mantissa[(point + 1)..];
        var gap = whole.IndexOfAnyExcept(Digits);
        if (fraction.ContainsAnyExcept(Digits) || (point >= 0 && fraction.IsEmpty) || (gap >= 0 && !(mayGroup && IsGrouped(whole, gap))))
        {
            return null;
        }

        var digits = gap < 0 ? whole.ToString() : whole.ToString().Replace(whole[gap].ToString(), "", StringComparison.Ordinal);
        return point < 0 ? digits : $"{(digits.Length == 0 ? "0" : digits)}.{fraction}";
    }

    // Threes after a lead of up to three digits; or twos before the last three, as in India's 12,34,567.
    private static bool IsGrouped(ReadOnlySpan<char> whole, int gap)
    {
        var groups = whole[(gap + 1)..].ToString().Split(whole[gap]);
        var inner = groups.Length > 1 && gap <= 2 && whole[gap] == ',' && groups[0].Length == 2 ? 2 : 3;
        return gap is >= 1 and <= 3 && whole[0] != '0' && groups[^1].Length == 3
            && groups.SkipLast(1).All(group => group.Length == inner)
            && Array.TrueForAll(groups, group => !group.AsSpan().ContainsAnyExcept(Digits));
    }
}
