using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>
/// A fragment of HTML or SVG, written as an interpolated string. Every interpolated <see cref="string"/> is escaped, so
/// a name from a model cannot become markup.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength, int formattedCount)
{
    private const int EstimatedValueLength = 8;

    private readonly StringBuilder text = new(literalLength + EstimatedValueLength * formattedCount);

    public static Markup Empty => new(0, 0);

    /// <summary>Wraps markup that this program has produced, without escaping it.</summary>
    public static Markup Trusted(string markup)
    {
        var trusted = Empty;
        trusted.AppendLiteral(markup);
        return trusted;
    }

    /// <summary>Converts an interpolated string to markup where the compiler would make it a string.</summary>
    public static Markup From(Markup markup) => markup;

    public static Markup Concat<T>(IEnumerable<T> items, Func<T, Markup> render) => $"{items.Select(render)}";

    public static Markup When(bool condition, Markup markup) => condition ? markup : Empty;

    public void AppendLiteral(string literal) => text.Append(literal);

    public void AppendFormatted(string? plainText) =>
        text.Append(WebUtility.HtmlEncode(TerminalText.Printable(plainText ?? "")));

    /// <summary>Appends a coordinate or a size, with one decimal. Results must be formatted as strings.</summary>
    public void AppendFormatted(double coordinate) =>
        text.Append(coordinate.ToString("0.#", CultureInfo.InvariantCulture));

    public void AppendFormatted(Markup markup) => text.Append(markup.text);

    public void AppendFormatted(IEnumerable<Markup> fragments)
    {
        foreach (var fragment in fragments)
        {
            AppendFormatted(fragment);
        }
    }

    public override string ToString() => text.ToString();
}
