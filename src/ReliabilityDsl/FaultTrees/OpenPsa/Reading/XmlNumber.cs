namespace ReliabilityDsl.FaultTrees;

/// <summary>Recognises the finite numbers of XML Schema, such as <c>-1.5E3</c>.</summary>
internal static class XmlNumber
{
    public static bool IsDecimal(ReadOnlySpan<char> text)
    {
        var exponentMark = text.IndexOfAny('e', 'E');
        var mantissa = RemoveSign(exponentMark < 0 ? text : text[..exponentMark]);
        var point = mantissa.IndexOf('.');
        var isMantissaValid = point < 0
            ? mantissa.Length > 0 && AreDigits(mantissa)
            : mantissa.Length > 1 && AreDigits(mantissa[..point]) && AreDigits(mantissa[(point + 1)..]);
        return isMantissaValid && (exponentMark < 0 || IsInteger(text[(exponentMark + 1)..]));
    }

    public static bool IsInteger(ReadOnlySpan<char> text) =>
        RemoveSign(text) is { Length: > 0 } digits && AreDigits(digits);

    private static ReadOnlySpan<char> RemoveSign(ReadOnlySpan<char> text) =>
        text is ['+' or '-', .. var rest] ? rest : text;

    private static bool AreDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');
}
