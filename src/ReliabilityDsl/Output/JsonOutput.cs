using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>Streams a document as JSON with one row to a line, which people, grep and diff can all read.</summary>
internal static class JsonOutput
{
    public static void Write(TextWriter writer, OutputDocument document)
    {
        writer.Write("{\n  \"format\": 1");
        WriteEntry(writer, "system", document.Model.Name);
        WriteEntry(writer, "time_unit", document.Model.TimeUnit);
        foreach (var (name, value) in document.HeaderFields)
        {
            WriteEntry(writer, name, value);
        }

        foreach (var (name, rows) in document.Lists)
        {
            WriteList(writer, name, rows);
        }

        WriteList(writer, "results", document.Results);
        writer.Write("\n}\n");
    }

    private static void WriteEntry(TextWriter writer, string name, OutputField value)
    {
        if (value.Content is not null)
        {
            writer.Write($",\n  \"{name}\": ");
            WriteField(writer, value);
        }
    }

    private static void WriteList(TextWriter writer, string name, OutputTable sheet)
    {
        writer.Write($",\n  \"{name}\": [");
        ParallelRowWriter.Write(writer, sheet.RowCount, (block, start, end) => WriteRows(block, sheet.Columns, start, end));
        writer.Write(sheet.RowCount == 0 ? "]" : "\n  ]");
    }

    private static void WriteRows(TextWriter writer, OutputColumn[] columns, int start, int end)
    {
        var keys = Array.ConvertAll(columns, column => $", \"{column.Name}\": ");
        for (var row = start; row < end; row++)
        {
            writer.Write(row == 0 ? "\n    {" : ",\n    {");
            var isFirst = true;
            for (var column = 0; column < keys.Length; column++)
            {
                if (columns[column].Read(row) is { Content: not null } field)
                {
                    writer.Write(keys[column].AsSpan(isFirst ? 1 : 0));
                    WriteField(writer, field);
                    isFirst = false;
                }
            }

            writer.Write(" }");
        }
    }

    private static void WriteField(TextWriter writer, OutputField field)
    {
        switch (field.Content)
        {
            case string text:
                WriteText(writer, text);
                break;
            case bool truth:
                writer.Write(truth ? "true" : "false");
                break;
            case long whole:
                writer.Write(whole.ToString(CultureInfo.InvariantCulture));
                break;
            case (string Name, double Value)[] pairs:
                WritePairs(writer, pairs);
                break;
            case not null when double.IsFinite(field.Number):
                NumberFormat.WriteRoundTrip(writer, field.Number);
                break;
            default:
                writer.Write(double.IsNaN(field.Number) ? "null" : field.Number > 0 ? "\"Infinity\"" : "\"-Infinity\"");
                break;
        }
    }

    private static void WritePairs(TextWriter writer, (string Name, double Value)[] pairs)
    {
        writer.Write('{');
        for (var i = 0; i < pairs.Length; i++)
        {
            writer.Write(i == 0 ? " " : ", ");
            WriteText(writer, pairs[i].Name);
            writer.Write(": ");
            WriteField(writer, pairs[i].Value);
        }

        writer.Write(" }");
    }

    private static void WriteText(TextWriter writer, string text)
    {
        writer.Write('"');
        var start = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] is '"' or '\\' || TerminalText.IsControl(text[i]))
            {
                writer.Write(text.AsSpan(start, i - start));
                writer.Write(text[i] is '"' or '\\' ? $"\\{text[i]}" : "\\u" + ((int)text[i]).ToString("x4", CultureInfo.InvariantCulture));
                start = i + 1;
            }
        }

        writer.Write(text.AsSpan(start));
        writer.Write('"');
    }
}
