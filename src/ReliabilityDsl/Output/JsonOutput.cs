using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>Writes a document as JSON. Each row is on its own line, which suits people, grep and diff.</summary>
internal static class JsonOutput
{
    public static void Write(TextWriter writer, OutputDocument document)
    {
        writer.Write("{\n  \"format\": 1");
        WriteHeaderField(writer, "system", document.Model.Name);
        WriteHeaderField(writer, "time_unit", document.Model.TimeUnit);
        foreach (var (name, value) in document.HeaderFields)
        {
            WriteHeaderField(writer, name, value);
        }

        foreach (var (name, rows) in document.Lists)
        {
            WriteList(writer, name, rows);
        }

        WriteList(writer, "results", document.Results);
        writer.Write("\n}\n");
    }

    private static void WriteHeaderField(TextWriter writer, string name, OutputField value)
    {
        if (value.Content is not null)
        {
            writer.Write($",\n  \"{name}\": ");
            WriteField(writer, value);
        }
    }

    private static void WriteList(TextWriter writer, string name, OutputTable table)
    {
        var columns = Array.FindAll(table.Columns, column => !column.IsEmpty);
        writer.Write($",\n  \"{name}\": [");
        ParallelRowWriter.Write(writer, table.RowCount, (block, start, end) => WriteRows(block, columns, start, end));
        writer.Write(table.RowCount == 0 ? "]" : "\n  ]");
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
                    // The first key of a row has no comma before it.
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
                WriteString(writer, text);
                break;
            case bool flag:
                writer.Write(flag ? "true" : "false");
                break;
            case long integer:
                writer.Write(integer.ToString(CultureInfo.InvariantCulture));
                break;
            case (string Name, double Value)[] pairs:
                WriteObject(writer, pairs);
                break;
            case not null when double.IsFinite(field.Number):
                NumberFormat.WriteRoundTrip(writer, field.Number);
                break;
            case not null when double.IsNaN(field.Number):
                writer.Write("null");
                break;
            default:
                writer.Write(field.Number > 0 ? "\"Infinity\"" : "\"-Infinity\"");
                break;
        }
    }

    private static void WriteObject(TextWriter writer, (string Name, double Value)[] pairs)
    {
        writer.Write('{');
        for (var i = 0; i < pairs.Length; i++)
        {
            writer.Write(i == 0 ? " " : ", ");
            WriteString(writer, pairs[i].Name);
            writer.Write(": ");
            WriteField(writer, pairs[i].Value);
        }

        writer.Write(" }");
    }

    private static void WriteString(TextWriter writer, string text)
    {
        writer.Write('"');
        var start = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] is '"' or '\\' || TerminalText.IsControl(text[i]))
            {
                writer.Write(text.AsSpan(start, i - start));
                writer.Write(Escape(text[i]));
                start = i + 1;
            }
        }

        writer.Write(text.AsSpan(start));
        writer.Write('"');
    }

    private static string Escape(char character) => character is '"' or '\\'
        ? $"\\{character}"
        : "\\u" + ((int)character).ToString("x4", CultureInfo.InvariantCulture);
}
