using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>
/// Writes text for a terminal, in blocks with a blank line between them. It replaces control characters, so that a name
/// in a model cannot send commands to the terminal.
/// </summary>
internal sealed class TextPage(TextWriter writer)
{
    public const int DefaultWidth = 100;
    public const int DefaultMaxRows = 20;

    // ANSI escape sequences.
    private const string Bold = "\e[1m";
    private const string Faint = "\e[2m";
    private const string Reset = "\e[0m";

    private bool hasText;
    private bool needsBlankLine;

    public int Width { get; init; } = DefaultWidth;

    /// <summary>The number of rows after which a list is truncated.</summary>
    public int MaxRows { get; init; } = DefaultMaxRows;

    /// <summary>Tells the reader how to get the rows that were truncated.</summary>
    public string HowToSeeAll { get; init; } = "enumerate the results to get all";

    public bool HasColour { get; init; }

    /// <summary>Puts a blank line before the next text, unless that is the first text on the page.</summary>
    public void StartBlock() => needsBlankLine = hasText;

    public void WriteLine(string text) => Write(text, null);

    public void WriteBold(string text) => Write(text, Bold);

    /// <summary>Writes a paragraph in faint text.</summary>
    public void WriteNote(string text, string lead = "") => WriteParagraph(text, lead, Faint);

    /// <summary>Writes the lead, and then the text wrapped to the page and indented by the width of the lead.</summary>
    public void WriteParagraph(string text, string lead, string? style = null)
    {
        var words = text.Split(' ');
        var line = lead + words[0];
        foreach (var word in words[1..])
        {
            if (line.Length + 1 + word.Length > Width)
            {
                Write(line, style);
                line = new string(' ', lead.Length) + word;
            }
            else
            {
                line = $"{line} {word}";
            }
        }

        Write(line, style);
    }

    /// <summary>Writes a note if fewer items were shown than there are.</summary>
    public void WriteTruncationNote(int shown, int total, string noun)
    {
        if (shown < total)
        {
            WriteNote($"{shown} of {NumberFormat.Count(total, noun)} shown; {HowToSeeAll}.");
        }
    }

    private void Write(string text, string? style)
    {
        writer.Write(needsBlankLine ? "\n" : "");
        text = TerminalText.Printable(text).TrimEnd(' ');
        writer.Write(HasColour && style is not null ? $"{style}{text}{Reset}\n" : text + "\n");
        hasText = true;
        needsBlankLine = false;
    }
}
