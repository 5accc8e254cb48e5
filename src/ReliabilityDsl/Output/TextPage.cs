using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>Text for people: blocks with a blank line between them. All that passes through is made harmless to a terminal.</summary>
internal sealed class TextPage(TextWriter writer)
{
    public const int DefaultWidth = 100, DefaultMaxRows = 20;

    private bool isBlank = true, wantsGap;

    public int Width { get; init; } = DefaultWidth;

    /// <summary>The rows after which a list is cut.</summary>
    public int MaxRows { get; init; } = DefaultMaxRows;

    /// <summary>How the reader gets what was cut.</summary>
    public string HowToSeeAll { get; init; } = "the rows hold them all";

    public bool HasColour { get; init; }

    /// <summary>Starts a new block.</summary>
    public void StartBlock() => wantsGap = !isBlank;

    public void WriteLine(string text) => Write(text, null);

    public void WriteBold(string text) => Write(text, "\e[1m");

    /// <summary>A remark in small print, wrapped to the page, with later lines indented as far as the lead.</summary>
    public void WriteNote(string text, string lead = "") => WriteParagraph(text, lead, "\e[2m");

    /// <summary>The same in any print.</summary>
    public void WriteParagraph(string text, string lead, string? style = null)
    {
        var (line, isEmpty) = (lead, true);
        foreach (var word in text.Split(' '))
        {
            if (!isEmpty && line.Length + 1 + word.Length > Width)
            {
                Write(line, style);
                (line, isEmpty) = (new string(' ', lead.Length), true);
            }

            (line, isEmpty) = (isEmpty ? line + word : $"{line} {word}", false);
        }

        Write(line, style);
    }

    /// <summary>Says that a list was cut, if it was.</summary>
    public void WriteTruncationNote(int shown, int all, string noun)
    {
        if (shown < all)
        {
            WriteNote($"{shown} of {NumberFormat.Count(all, noun)} shown; {HowToSeeAll}.");
        }
    }

    private void Write(string text, string? style)
    {
        writer.Write(wantsGap ? "\n" : "");
        text = TerminalText.Printable(text).TrimEnd(' ');
        writer.Write(HasColour && style is not null ? $"{style}{text}\e[0m\n" : text + "\n");
        (isBlank, wantsGap) = (false, false);
    }
}
