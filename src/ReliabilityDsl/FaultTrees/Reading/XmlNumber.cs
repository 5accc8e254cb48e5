namespace ReliabilityDsl.FaultTrees;

/// <summary>The finite numbers of XML Schema: a sign, digits with at most one point, and an exponent.</summary>
internal static class XmlNumber
{
    public static bool IsDecimal(ReadOnlySpan<char> text)
    {
        var mark = text.IndexOfAny('e', 'E');
        var mantissa = Unsigned(mark < 0 ? text : text[..mark]);
        var point = mantissa.IndexOf('.');
        var hasMantissa = point < 0
            ? mantissa.Length > 0 && AreDigits(mantissa)
            : mantissa.Length > 1 && AreDigits(mantissa[..point]) && AreDigits(mantissa[(point + 1)..]);
        return hasMantissa && (mark < 0 || IsWhole(text[(mark + 1)..]));
    }

    public static bool IsWhole(ReadOnlySpan<char> text) => Unsigned(text) is { Length: > 0 } digits && AreDigits(digits);

    private static ReadOnlySpan<char> Unsigned(ReadOnlySpan<char> text) => text is ['+' or '-', .. var rest] ? rest : text;

    private static bool AreDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');
}
