using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Columns of text under heads. One that is too wide for the page goes on below, with its keys again.</summary>
internal sealed class TextTable
{
    private const string Gutter = "  ";

    private readonly List<Strip> keys = [], values = [];

    /// <summary>Adds a column that names the rows.</summary>
    public TextTable AddKeyColumn(string head, IEnumerable<string> cells, bool isNumber = false)
    {
        keys.Add(new Strip(head, "", isNumber ? OnThePoint(cells) : [.. cells.Select(TerminalText.Printable)]));
        return this;
    }

    /// <summary>Adds a column of numbers. The second line of its head tells it from others with the same first.</summary>
    public TextTable AddNumberColumn(string head, string subhead, IEnumerable<string> cells)
    {
        values.Add(new Strip(head, subhead, OnThePoint(cells)));
        return this;
    }

    public TextTable AddTextColumn(string head, IEnumerable<string> cells)
    {
        values.Add(new Strip(head, "", [.. cells.Select(TerminalText.Printable)]));
        return this;
    }

    public bool Fits(TextPage page, int more) => keys.Concat(values).Sum(strip => strip.Width + Gutter.Length) + more <= page.Width;

    /// <summary>For columns that mean little apart, even if the lines pass the page's edge.</summary>
    public void PrintWithoutSplitting(TextPage page) => Print(page, [.. keys, .. values]);

    public void Print(TextPage page)
    {
        var room = page.Width + Gutter.Length - keys.Sum(strip => strip.Width + Gutter.Length);
        for (var next = 0; next < values.Count;)
        {
            var (strips, used) = (new List<Strip>(keys), 0);
            while (next < values.Count && (used == 0 || used + values[next].Width + Gutter.Length <= room))
            {
                used += values[next].Width + Gutter.Length;
                strips.Add(values[next++]);
            }

            Print(page, strips);
            if (next < values.Count)
            {
                page.StartBlock();
            }
        }
    }

    private static void Print(TextPage page, List<Strip> strips)
    {
        string Line(Func<Strip, string> cell) =>
            string.Join(Gutter, strips.Select(strip => cell(strip) + new string(' ', strip.Width - TerminalText.Width(cell(strip)))));

        page.WriteBold(Line(strip => strip.Head));
        if (strips.Exists(strip => strip.Subhead.Length > 0))
        {
            page.WriteBold(Line(strip => strip.Subhead));
        }

        for (var row = 0; row < strips[0].Cells.Length; row++)
        {
            page.WriteLine(Line(strip => strip.Cells[row]));
        }
    }

    // Pads each number on the left, so that the units stand under one another.
    private static string[] OnThePoint(IEnumerable<string> numbers)
    {
        static int Whole(string number)
        {
            var length = number.StartsWith('-') ? 1 : 0;
            while (length < number.Length && (char.IsAsciiDigit(number[length]) || number[length] == ','))
            {
                length++;
            }

            return Math.Max(length, 1);
        }

        string[] cells = [.. numbers];
        var widest = cells.Length == 0 ? 0 : cells.Max(Whole);
        return Array.ConvertAll(cells, cell => new string(' ', widest - Whole(cell)) + cell);
    }

    private sealed class Strip(string head, string subhead, string[] cells)
    {
        public string Head { get; } = TerminalText.Printable(head);

        public string Subhead { get; } = TerminalText.Printable(subhead);

        public string[] Cells { get; } = cells;

        public int Width => field > 0 ? field : field = Cells.Append(Head).Append(Subhead).Max(TerminalText.Width);
    }
}
