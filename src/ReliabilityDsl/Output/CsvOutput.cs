using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>Streams rows as RFC 4180 CSV, with line feeds. A missing or undefined value is an empty field.</summary>
internal static class CsvOutput
{
    public static void Write(TextWriter writer, OutputTable sheet)
    {
        writer.Write(string.Join(',', sheet.Columns.Select(column => Quoted(column.Name))) + "\n");
        ParallelRowWriter.Write(writer, sheet.RowCount, (block, start, end) => WriteRows(block, sheet.Columns, start, end));
    }

    private static void WriteRows(TextWriter writer, OutputColumn[] columns, int start, int end)
    {
        // Finding the shortest digits is slow, and a time or a parameter stays the same for many rows.
        var above = new (double Number, string? Text)[columns.Length];
        for (var row = start; row < end; row++)
        {
            for (var column = 0; column < columns.Length; column++)
            {
                var field = columns[column].Read(row);
                if (field.IsNumber && field.Number == above[column].Number)
                {
                    writer.Write(above[column].Text ??= NumberFormat.RoundTrip(field.Number));
                }
                else
                {
                    above[column] = (field.Number, null);
                    WriteField(writer, field);
                }

                writer.Write(column + 1 < columns.Length ? ',' : '\n');
            }
        }
    }

    private static void WriteField(TextWriter writer, OutputField field)
    {
        switch (field.Content)
        {
            case string text:
                writer.Write(Quoted(text));
                break;
            case not null when field.IsNumber && !double.IsNaN(field.Number):
                NumberFormat.WriteRoundTrip(writer, field.Number);
                break;
            case bool truth:
                writer.Write(truth ? "true" : "false");
                break;
            case (string Name, double Value)[] pairs:
                writer.Write(Quoted(string.Join(' ', pairs.Select(pair => $"{pair.Name}={NumberFormat.RoundTrip(pair.Value)}"))));
                break;
        }
    }

    private static string Quoted(string text)
    {
        if (WouldRunAsFormula(text))
        {
            text = "'" + text;
        }

        // Some spreadsheets split at semicolons and tabs, which would give what follows a cell of its own.
        foreach (var character in text)
        {
            if (character is ',' or '"' or ';' or < ' ')
            {
                return $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
            }
        }

        return text;
    }

    // A state may be named -1, which is a number to a spreadsheet as it is to us.
    private static bool WouldRunAsFormula(string text) => text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !(text is ['-', >= '0' and <= '9', ..] && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _));
}
