using System.Text;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Writes the statements and comments of a .rel file, and breaks long lines.</summary>
internal sealed class RelWriter
{
    private const int MaxLineLength = 120;
    private const string TrailingCommentStart = "  # ";

    private readonly StringBuilder text = new();

    /// <summary>Writes a statement. Its comment goes at the end of the line if it fits, and otherwise above.</summary>
    public void WriteStatement(string statement, string? comment = null)
    {
        comment = comment is null ? "" : string.Join(' ', SplitWords(comment));
        var fitsOnLine = statement.Length + TrailingCommentStart.Length + comment.Length <= MaxLineLength;
        if (comment.Length > 0 && fitsOnLine && !statement.Contains('\n'))
        {
            statement += TrailingCommentStart + comment;
        }
        else
        {
            WriteComment(comment);
        }

        foreach (var line in statement.Split('\n'))
        {
            WriteWrapped(line.Split(RelExpression.SoftBreak), "", line.StartsWith(' ') ? "    " : "  ");
        }
    }

    public void WriteComment(string comment)
    {
        if (SplitWords(comment) is [_, ..] words)
        {
            WriteWrapped(words, "# ", "# ");
        }
    }

    /// <summary>Appends the text of another writer, after a blank line.</summary>
    public void WriteSection(RelWriter section)
    {
        if (text.Length > 0 && section.text.Length > 0)
        {
            text.Append('\n');
        }

        text.Append(section.text);
    }

    public override string ToString() => text.ToString();

    // Line breaks and control characters count as spaces, so that they cannot end the comment.
    private static string[] SplitWords(string comment) =>
        string.Concat(comment.Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? ' ' : c))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private void WriteWrapped(string[] pieces, string firstPrefix, string continuationPrefix)
    {
        var lineStart = text.Length;
        text.Append(firstPrefix).Append(pieces[0]);
        foreach (var piece in pieces.Skip(1))
        {
            if (text.Length - lineStart + 1 + piece.Length > MaxLineLength)
            {
                lineStart = text.Append('\n').Length;
                text.Append(continuationPrefix).Append(piece);
            }
            else
            {
                text.Append(' ').Append(piece);
            }
        }

        text.Append('\n');
    }
}
