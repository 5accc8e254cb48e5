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
        ParallelRowWriter.Write(
            writer, table.RowCount, (block, start, end) => WriteRows(block, table.Columns, start, end));
    }

    private static void WriteRows(TextWriter writer, OutputColumn[] columns, int start, int end)
    {
        // Formatting a number is slow, and a time or a parameter is the same in many rows. So each column remembers the
        // number in the previous row.
        var previous = new (double Number, string? Text)[columns.Length];
        for (var row = start; row < end; row++)
        {
            for (var column = 0; column < columns.Length; column++)
            {
                if (!columns[column].IsEmpty)
                {
                    WriteField(writer, columns[column].Read(row), ref previous[column]);
                }

                writer.Write(column + 1 < columns.Length ? ',' : '\n');
            }
        }
    }

    private static void WriteField(TextWriter writer, OutputField field, ref (double Number, string? Text) previous)
    {
        if (field.IsNumber && field.Number == previous.Number)
        {
            writer.Write(previous.Text ??= NumberFormat.RoundTrip(field.Number));
            return;
        }

        previous = (field.Number, null);
        switch (field.Content)
        {
            case string text:
                writer.Write(Escape(text));
                break;
            case not null when field.IsNumber && !double.IsNaN(field.Number):
                NumberFormat.WriteRoundTrip(writer, field.Number);
                break;
            case bool flag:
                writer.Write(flag ? "true" : "false");
                break;
            case (string Name, double Value)[] pairs:
                var assignments = pairs.Select(pair => $"{pair.Name}={NumberFormat.RoundTrip(pair.Value)}");
                writer.Write(Escape(string.Join(' ', assignments)));
                break;
        }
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
