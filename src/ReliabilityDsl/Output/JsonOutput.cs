using System.Globalization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>Writes a document as JSON. Each row is on its own line, which suits people, grep and diff.</summary>
internal static class JsonOutput
{
    public static void Write(TextWriter writer, OutputDocument document)
    {
        var header = new TextBuffer();
        header.Append("{\n  \"format\": 1");
        AppendHeaderField(header, "system", document.Model.Name);
        AppendHeaderField(header, "time_unit", document.Model.TimeUnit);
        foreach (var (name, value) in document.HeaderFields)
        {
            AppendHeaderField(header, name, value);
        }

        header.MoveTo(writer);
        foreach (var (name, rows) in document.Lists)
        {
            WriteList(writer, name, rows);
        }

        WriteList(writer, "results", document.Results);
        writer.Write("\n}\n");
    }

    private static void WriteList(TextWriter writer, string name, OutputTable table)
    {
        var columns = Array.FindAll(table.Columns, column => !column.IsEmpty);
        writer.Write($",\n  \"{name}\": [");
        ParallelRowWriter.Write(writer, table.RowCount, (rows, start, end) => AppendRows(rows, columns, start, end));
        writer.Write(table.RowCount == 0 ? "]" : "\n  ]");
    }

    private static void AppendHeaderField(TextBuffer buffer, string name, OutputField value)
    {
        if (value.Content is not null)
        {
            buffer.Append($",\n  \"{name}\": ");
            AppendField(buffer, value);
        }
    }

    private static void AppendRows(TextBuffer buffer, OutputColumn[] columns, int start, int end)
    {
        var keys = Array.ConvertAll(columns, column => $", \"{column.Name}\": ");
        for (var row = start; row < end; row++)
        {
            buffer.Append(row == 0 ? "\n    {" : ",\n    {");
            var isFirst = true;
            for (var column = 0; column < keys.Length; column++)
            {
                if (columns[column].Read(row) is { Content: not null } field)
                {
                    // The first key of a row has no comma before it.
                    buffer.Append(keys[column].AsSpan(isFirst ? 1 : 0));
                    AppendField(buffer, field);
                    isFirst = false;
                }
            }

            buffer.Append(" }");
        }
    }

    private static void AppendField(TextBuffer buffer, OutputField field)
    {
        switch (field.Content)
        {
            case string text:
                AppendString(buffer, text);
                break;
            case not null when field.IsNumber && double.IsFinite(field.Number):
                buffer.AppendNumber(field.Number);
                break;
            case bool flag:
                buffer.Append(flag ? "true" : "false");
                break;
            case long integer:
                buffer.Append(integer.ToString(CultureInfo.InvariantCulture));
                break;
            case (string Name, double Value)[] pairs:
                AppendObject(buffer, pairs);
                break;

            case not null when double.IsNaN(field.Number):
                buffer.Append("null");
                break;
            default:
                buffer.Append(field.Number > 0 ? "\"Infinity\"" : "\"-Infinity\"");
                break;
        }
    }

    private static void AppendObject(TextBuffer buffer, (string Name, double Value)[] pairs)
    {
        buffer.Append('{');
        for (var i = 0; i < pairs.Length; i++)
        {
            buffer.Append(i == 0 ? " " : ", ");
            AppendString(buffer, pairs[i].Name);
            buffer.Append(": ");
            AppendField(buffer, pairs[i].Value);
        }

        buffer.Append(" }");
    }

    private static void AppendString(TextBuffer buffer, string text)
    {
        buffer.Append('"');
        var start = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] is '"' or '\\' || TerminalText.IsControl(text[i]))
            {
                buffer.Append(text.AsSpan(start, i - start));
                buffer.Append(Escape(text[i]));
                start = i + 1;
            }
        }

        buffer.Append(text.AsSpan(start));
        buffer.Append('"');
    }

    private static string Escape(char character) => character is '"' or '\\'
        ? $"\\{character}"
        : "\\u" + ((int)character).ToString("x4", CultureInfo.InvariantCulture);
}
