using System.Text.RegularExpressions;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A word or a quoted name, with its offsets in the text.</summary>
/// <param name="Text">The text without quotes. Of <c>key=value</c>, it is the key.</param>
/// <param name="Start">The offset of the first character.</param>
/// <param name="End">The offset after the last character.</param>
/// <param name="IsQuoted">Whether it is in quotes, so that it is not a keyword.</param>
/// <param name="Value">The value of <c>key=value</c>.</param>
internal sealed record GalileoToken(string Text, int Start, int End, bool IsQuoted = false, string? Value = null);

/// <summary>Splits the text of a Galileo file into statements, and these into tokens.</summary>
internal static partial class GalileoTokenizer
{
    private const string WordCharacter = """(?:(?!//|/\*)[^\s;"=])""";

    /// <summary>Returns the statements that are not empty and have no lexical error.</summary>
    public static IEnumerable<GalileoToken[]> ReadStatements(GalileoDiagnostics diagnostics)
    {
        var tokens = new List<GalileoToken>();
        var isValid = true;
        foreach (var match in TokenPattern().Matches(diagnostics.Source.Text).AsEnumerable())
        {
            var token = new GalileoToken(match.Value, match.Index, match.Index + match.Length);
            if (match.Value == ";")
            {
                if (isValid && tokens.Count > 0)
                {
                    yield return [.. tokens];
                }

                tokens.Clear();
                isValid = true;
            }
            else if (match.Groups["invalid"].Success)
            {
                ReportInvalid(token, diagnostics);
                isValid = false;
            }
            else if (!match.Groups["comment"].Success)
            {
                tokens.Add(token with
                {
                    Text = match.Groups["text"].Value,
                    IsQuoted = match.Value[0] == '"',
                    Value = match.Groups["value"] is { Success: true } value ? value.Value : null,
                });
            }
        }

        if (isValid && tokens.Count > 0)
        {
            diagnostics.Add(tokens[^1], GalileoCode.Syntax, "the statement has no end", "add ';' after this");
        }
    }

    private static void ReportInvalid(GalileoToken token, GalileoDiagnostics diagnostics)
    {
        var (message, hint) = token.Text[0] switch
        {
            '"' => ("this quotation mark is never closed", "a name must end on the line on which it starts"),
            '/' => ("this comment is never closed", "end it with */"),
            _ => ("'=' has no attribute before it", "write an attribute without quotes, as in lambda=0.001"),
        };
        diagnostics.Add(token with { End = token.Start + 1 }, GalileoCode.Syntax, message, hint);
    }

    [GeneratedRegex(
        """(?<comment>//[^\n]*|/\*[\s\S]*?\*/)|;|"(?<text>[^"\n]*)"|(?<text>(?:pand|por)<=)"""
        + $"""|(?<text>{WordCharacter}+)(?:\s*=[ \t]*(?<value>{WordCharacter}*))?"""
        + """|(?<invalid>/\*[\s\S]*|"[^\n;]*|=)""")]
    private static partial Regex TokenPattern();
}
