using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// A table of aligned text columns. A table that is too wide for the page is split into parts, and each part repeats
/// the key columns.
/// </summary>
internal sealed class TextTable
{
    public const string ColumnGap = "  ";

    private readonly List<Column> keyColumns = [];
    private readonly List<Column> valueColumns = [];

    /// <summary>Adds a column that identifies the rows.</summary>
    public TextTable AddKeyColumn(string heading, IEnumerable<string> cells, bool isNumber = false)
    {
        keyColumns.Add(new Column(heading, "", isNumber ? AlignDecimalPoints(cells) : MakePrintable(cells)));
        return this;
    }

    /// <summary>Adds a column of numbers. The subheading tells it apart from columns with the same heading.</summary>
    public TextTable AddNumberColumn(string heading, string subheading, IEnumerable<string> cells)
    {
        valueColumns.Add(new Column(heading, subheading, AlignDecimalPoints(cells)));
        return this;
    }

    public TextTable AddTextColumn(string heading, IEnumerable<string> cells)
    {
        valueColumns.Add(new Column(heading, "", MakePrintable(cells)));
        return this;
    }

    public bool Fits(TextPage page, int extraWidth) =>
        keyColumns.Concat(valueColumns).Sum(column => column.WidthWithGap) + extraWidth <= page.Width;

    /// <summary>Prints all columns side by side, even if the lines are wider than the page.</summary>
    public void PrintWithoutSplitting(TextPage page) => PrintColumns(page, [.. keyColumns, .. valueColumns]);

    public void Print(TextPage page)
    {
        // The last column needs no gap.
        var availableWidth = page.Width + ColumnGap.Length - keyColumns.Sum(column => column.WidthWithGap);
        var next = 0;
        while (next < valueColumns.Count)
        {
            List<Column> part = [.. keyColumns];
            var usedWidth = 0;
            do
            {
                usedWidth += valueColumns[next].WidthWithGap;
                part.Add(valueColumns[next++]);
            }
            while (next < valueColumns.Count && usedWidth + valueColumns[next].WidthWithGap <= availableWidth);

            PrintColumns(page, part);
            if (next < valueColumns.Count)
            {
                page.StartBlock();
            }
        }
    }

    private static void PrintColumns(TextPage page, List<Column> columns)
    {
        string FormatLine(Func<Column, string> getCell) =>
            string.Join(ColumnGap, columns.Select(column => column.Pad(getCell(column))));

        page.WriteBold(FormatLine(column => column.Heading));
        if (columns.Exists(column => column.Subheading.Length > 0))
        {
            page.WriteBold(FormatLine(column => column.Subheading));
        }

        for (var row = 0; row < columns[0].Cells.Length; row++)
        {
            page.WriteLine(FormatLine(column => column.Cells[row]));
        }
    }

    private static string[] MakePrintable(IEnumerable<string> cells) => [.. cells.Select(TerminalText.Printable)];

    private static string[] AlignDecimalPoints(IEnumerable<string> numbers)
    {
        string[] cells = [.. numbers];
        var widest = cells.Length == 0 ? 0 : cells.Max(IntegerPartLength);
        return Array.ConvertAll(cells, cell => new string(' ', widest - IntegerPartLength(cell)) + cell);
    }

    private static int IntegerPartLength(string number)
    {
        var length = number.StartsWith('-') ? 1 : 0;
        while (length < number.Length && (char.IsAsciiDigit(number[length]) || number[length] == ','))
        {
            length++;
        }

        return Math.Max(length, 1);
    }

    /// <summary>The headings and the cells of one column.</summary>
    private sealed class Column(string heading, string subheading, string[] cells)
    {
        public string Heading { get; } = TerminalText.Printable(heading);

        public string Subheading { get; } = TerminalText.Printable(subheading);

        public string[] Cells { get; } = cells;

        public int WidthWithGap => Width + ColumnGap.Length;

        private int Width =>
            field > 0 ? field : field = Cells.Append(Heading).Append(Subheading).Max(TerminalText.Width);

        public string Pad(string text) => text + new string(' ', Width - TerminalText.Width(text));
    }
}
