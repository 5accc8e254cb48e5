using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads CSV, TSV and similar text. If the file does not declare its delimiter, this class chooses the one that gives
/// most of the model's columns.
/// </summary>
internal static class DelimitedTextReader
{
    /// <summary>The delimiter is detected from this many characters at the start of the file.</summary>
    private const int SampleLength = 1 << 18;

    /// <summary>The first one wins a tie. That is the tab, so a single column of decimal commas is not split.</summary>
    private const string Delimiters = "\t;,|";

    private const string DelimiterDeclaration = "sep=";

    private static readonly CellAnnotation TextAfterQuote =
        new(Warning: "the cell continues after its closing quote; write a quote inside a quoted cell as \"\"");

    public static Worksheet Read(string file, string text, ColumnUse[] uses, DiagnosticBag warnings)
    {
        var lineCount = Math.Max(text.AsSpan().Count('\n'), text.AsSpan().Count('\r'));
        TableLimits.Check(file, lineCount, TableLimits.MaxRows, "rows");
        var delimiter = ConsumeDeclaredDelimiter(ref text)
            ?? DetectDelimiter(file, text[..Math.Min(text.Length, SampleLength)], uses);
        TableLimits.Check(file, lineCount + text.AsSpan().Count(delimiter), TableLimits.MaxCells, "cells");
        return new Worksheet(file, [.. ReadRows(file, text, delimiter, warnings)], warnings) { Delimiter = delimiter };
    }

    // Removes a first line such as "sep=;". Excel does not show that line, so it must not count as a row.
    private static char? ConsumeDeclaredDelimiter(ref string text)
    {
        var start = text.StartsWith('"') ? 1 : 0;
        var position = start + DelimiterDeclaration.Length;
        var lineEnd = text.AsSpan().IndexOfAny('\r', '\n');
        if (lineEnd <= position
            || !text.AsSpan(start).StartsWith(DelimiterDeclaration, StringComparison.OrdinalIgnoreCase)
            || text[position] is '"' or ' ')
        {
            return null;
        }

        var delimiter = text.AsSpan(position).StartsWith(@"\t") ? '\t' : text[position];
        text = text[(lineEnd + (text.AsSpan(lineEnd).StartsWith("\r\n") ? 2 : 1))..];
        return delimiter;
    }

    // Prefers more of the model's columns, then more rows that are as wide as the header, and then a wider header.
    private static char DetectDelimiter(string file, string sample, ColumnUse[] uses) => Delimiters.MaxBy(delimiter =>
    {
        List<TableRow> rows = [.. ReadRows(file, sample, delimiter, null).Take(2 * TableHeader.MaxSearchRows)];
        var (headerIndex, matchCount) = TableHeader.FindHeaderRow(rows, uses);
        var width = rows.Count == 0 ? 0 : rows[headerIndex].Cells.Length;
        var fullRowCount = width > 1 ? rows.Skip(headerIndex).Count(row => row.Cells.Length >= width) : 0;
        return (matchCount, fullRowCount, width);
    });

    // Returns the rows that are not blank. Without a bag for warnings this only tries a delimiter, and never throws.
    private static IEnumerable<TableRow> ReadRows(string file, string text, char delimiter, DiagnosticBag? warnings)
    {
        var hasUnclosedQuote = false;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = bad => hasUnclosedQuote |= bad.Field.AsSpan().ContainsAny('\r', '\n'),
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        for (var number = 1; parser.Read(); number++)
        {
            TableLimits.Check(file, warnings is null ? 0 : parser.Count, TableLimits.MaxColumns, "columns");
            var row = ReadRow(parser, number, delimiter, warnings);
            if (warnings is not null && (hasUnclosedQuote || !CheckQuotes(parser.RawRecord, delimiter, row)))
            {
                throw new ModelException(
                    $"{file}, row {number}: a quote opens a cell and is not closed at its end, so the cell would "
                    + "include the rows below, or the file is incomplete; close the quote, and write a quote inside a "
                    + "quoted cell as \"\"");
            }

            if (row.FirstFilledIndex >= 0)
            {
                yield return row;
            }
        }
    }

    // Marks the cells that have text after their closing quote. Returns false if a quote is not closed.
    private static bool CheckQuotes(string record, char delimiter, TableRow row)
    {
        if (!record.Contains('"', StringComparison.Ordinal))
        {
            return true;
        }

        var (isUnclosed, brokenColumns) = QuoteCheck.Scan(record, delimiter);
        foreach (var column in brokenColumns.Where(column => column < row.Cells.Length))
        {
            row.Cells[column] = row[column] with { Annotation = TextAfterQuote };
        }

        return !isUnclosed;
    }

    private static TableRow ReadRow(CsvParser parser, int number, char delimiter, DiagnosticBag? warnings)
    {
        var row = new TableRow(number, new TableCell[parser.Count]);
        for (var column = 0; column < row.Cells.Length; column++)
        {
            var text = parser[column];
            if (SeemsToContainRow(text, delimiter, row.Cells.Length))
            {
                warnings?.AddTableWarning(
                    "a quoted cell contains what looks like another row; check that its quote is closed", row);
            }

            // Some programs write ="007", so that a spreadsheet program does not convert the text to a number.
            row.Cells[column] = TableCell.FromText(text is ['=', '"', .. var quoted, '"'] ? quoted : text);
        }

        return row;
    }

    // In a table of two columns, one delimiter is little evidence, unless it stands next to a digit.
    private static bool SeemsToContainRow(string text, char delimiter, int width) =>
        text.AsSpan().ContainsAny('\r', '\n')
        && (text.AsSpan().Count(delimiter) >= Math.Max(2, width - 1)
            || (width <= 2 && text.Split(delimiter) is [_, [>= '0' and <= '9', ..]] or [[.., >= '0' and <= '9'], _]));
}
