using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>
/// Writes a table as CSV according to RFC 4180, but with line feeds. A missing or undefined value is an empty field.
/// </summary>
internal static class CsvOutput
{
    public static void Write(TextWriter writer, OutputTable table)
    {
        writer.Write(string.Join(',', table.Columns.Select(column => Escape(column.Name))) + "\n");

        // A row consists of the fields of the columns that are not empty, with the separators before and after them.
        var columns = Array.FindAll(table.Columns, column => !column.IsEmpty);
        var template = string.Join(',', table.Columns.Select(column => column.IsEmpty ? "" : "|")) + "\n";
        var separators = template.Split('|');
        ParallelRowWriter.Write(
            writer, table.RowCount, (buffer, start, end) => AppendRows(buffer, columns, separators, start, end));
    }

    private static void AppendRows(TextBuffer buffer, OutputColumn[] columns, string[] separators, int start, int end)
    {
        for (var row = start; row < end; row++)
        {
            for (var column = 0; column < columns.Length; column++)
            {
                buffer.Append(separators[column]);
                AppendField(buffer, columns[column].Read(row));
            }

            buffer.Append(separators[^1]);
        }
    }

    private static void AppendField(TextBuffer buffer, OutputField field)
    {
        switch (field.Content)
        {
            case string text:
                buffer.Append(IsPlain(text) ? text : Escape(text));
                break;
            case not null when field.IsNumber:
                if (!double.IsNaN(field.Number))
                {
                    buffer.AppendNumber(field.Number);
                }

                break;
            case bool flag:
                buffer.Append(flag ? "true" : "false");
                break;
            case (string Name, double Value)[] pairs:
                var assignments = pairs.Select(pair => $"{pair.Name}={NumberFormat.RoundTrip(pair.Value)}");
                buffer.Append(Escape(string.Join(' ', assignments)));
                break;
        }
    }

    // A quick test that most names pass. Such a text needs no escape.
    private static bool IsPlain(string text)
    {
        foreach (var character in text)
        {
            if (character is < '-' or ';' or > '~')
            {
                return false;
            }
        }

        return text is not ['-' or '=' or '@', ..];
    }

    private static string Escape(string text)
    {
        if (LooksLikeSpreadsheetFormula(text))
        {
            text = "'" + text;
        }

        if (text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            text = string.Concat(text.Select(character => CanControlTerminal(character) ? '\uFFFD' : character));
        }

        // Some spreadsheets also split fields at semicolons and tabs, so those are quoted too.
        foreach (var character in text)
        {
            if (character is ',' or '"' or ';' or < ' ')
            {
                return $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
            }
        }

        return text;
    }

    // These are the control characters other than tab and line feed, and the overrides of the direction of writing.
    // They are replaced in files too, because a file can be printed later. JSON keeps them, as escapes.
    private static bool CanControlTerminal(char character) => character is not ('\t' or '\n')
        && (char.IsControl(character) || character is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069'));

    // This prevents CSV injection. A negative number is harmless, and a state may have the name -1.
    private static bool LooksLikeSpreadsheetFormula(string text) =>
        text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !IsNegativeNumber(text);

    private static bool IsNegativeNumber(string text) => text is ['-', >= '0' and <= '9', ..]
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
}
