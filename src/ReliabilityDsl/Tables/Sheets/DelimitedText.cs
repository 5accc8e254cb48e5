using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Splits CSV and its kin into cells, at the separator that the file names or that best reveals the model's columns.</summary>
internal static class DelimitedText
{
    private const int SampleLength = 1 << 18;

    /// <summary>A tab comes first, so that a single column of decimal commas stays whole.</summary>
    private const string Separators = "\t;,|";

    public static Worksheet Read(string file, string text, ColumnUse[] uses)
    {
        var lines = Math.Max(text.AsSpan().Count('\n'), text.AsSpan().Count('\r'));
        TableLimits.Require(file, lines, TableLimits.Rows, "rows");
        var separator = Announced(ref text) ?? Detect(file, text[..Math.Min(text.Length, SampleLength)], uses);
        TableLimits.Require(file, lines + text.AsSpan().Count(separator), TableLimits.Cells, "cells");
        var remarks = new Remarks(file);
        return new Worksheet(file, [.. Split(file, text, separator, remarks)], remarks) { Separator = separator };
    }

    // Excel does not show the line "sep=;", so it does not count as a row.
    private static char? Announced(ref string text)
    {
        var quote = text.StartsWith('"') ? 1 : 0;
        var end = text.AsSpan().IndexOfAny('\r', '\n');
        if (end < quote + 5 || !text.AsSpan(quote).StartsWith("sep=", StringComparison.OrdinalIgnoreCase) || text[quote + 4] is '"' or ' ')
        {
            return null;
        }

        var separator = text.AsSpan(quote + 4).StartsWith(@"\t") ? '\t' : text[quote + 4];
        text = text[(end + (text.AsSpan(end).StartsWith("\r\n") ? 2 : 1))..];
        return separator;
    }

    private static char Detect(string file, string sample, ColumnUse[] uses) => Separators.MaxBy(separator =>
    {
        List<Row> rows = [.. Split(file, sample, separator, null).Take(2 * Header.Reach)];
        var (place, matches) = Header.Find(rows, uses);
        var width = rows.Count == 0 ? 0 : rows[place].Cells.Length;
        return (matches, width > 1 ? rows.Skip(place).Count(row => row.Cells.Length >= width) : 0, width);
    });

    // With no remarks it is a trial, in which a wrong separator must not cause an error.
    private static IEnumerable<Row> Split(string file, string text, char separator, Remarks? remarks)
    {
        var hasOpenQuote = false;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = bad => hasOpenQuote |= bad.Field.AsSpan().ContainsAny('\r', '\n'),
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        for (var number = 1; parser.Read(); number++)
        {
            TableLimits.Require(file, remarks is null ? 0 : parser.Count, TableLimits.Columns, "columns");
            var cells = new Cell[parser.Count];
            for (var column = 0; column < cells.Length; column++)
            {
                var field = parser[column];
                if (HoldsRow(field, separator, cells.Length))
                {
                    remarks?.Add(number, "a quoted cell holds what looks like another row; check that its quote is closed");
                }

                // Exporters write ="007" to keep a spreadsheet from making a number of it.
                cells[column] = Cell.Of(field is ['=', '"', .. var guarded, '"'] ? guarded : field);
            }

            if (hasOpenQuote && remarks is not null)
            {
                throw new ModelException(
                    $"{file}, row {number}: a quote opens a cell and is not closed at its end, so the cell would swallow the rows below; "
                    + "close it, and write a quote inside a quoted cell twice");
            }

            if (Array.Exists(cells, cell => !cell.IsEmpty))
            {
                yield return new Row(number, cells);
            }
        }
    }

    private static bool HoldsRow(string field, char separator, int width) =>
        field.AsSpan().IndexOfAny('\r', '\n') >= 0 && field.AsSpan().Count(separator) >= Math.Max(2, width - 1);
}
