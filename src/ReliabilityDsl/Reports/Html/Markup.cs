using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>
/// HTML or SVG, written as an interpolated string. Every string in a hole is escaped, so a name from a model cannot become markup.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength, int formattedCount)
{
    private readonly StringBuilder text = new(literalLength + 8 * formattedCount);

    public static Markup Empty => new(0, 0);

    /// <summary>Markup that this program wrote itself.</summary>
    public static Markup Trusted(string markup)
    {
        var trusted = Empty;
        trusted.AppendLiteral(markup);
        return trusted;
    }

    /// <summary>Gives an interpolated string this type where nothing else does.</summary>
    public static Markup From(Markup markup) => markup;

    public static Markup Concat<T>(IEnumerable<T> items, Func<T, Markup> write) => $"{items.Select(write)}";

    public static Markup When(bool condition, Markup markup) => condition ? markup : Empty;

    public void AppendLiteral(string literal) => text.Append(literal);

    public void AppendFormatted(string? plain) => text.Append(WebUtility.HtmlEncode(TerminalText.Printable(plain ?? "")));

    public void AppendFormatted(double coordinate) => text.Append(coordinate.ToString("0.#", CultureInfo.InvariantCulture));

    public void AppendFormatted(Markup markup) => text.Append(markup.text);

    public void AppendFormatted(IEnumerable<Markup> parts)
    {
        foreach (var part in parts)
        {
            AppendFormatted(part);
        }
    }

    public override string ToString() => text.ToString();
}
