using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Columns of text under heads. One that is too wide for the page goes on below, with its keys again.</summary>
internal sealed class Grid
{
    private const string Gutter = "  ";

    private readonly List<Strip> keys = [], values = [];

    /// <summary>Adds a column that names the rows.</summary>
    public Grid Key(string head, IEnumerable<string> cells, bool isNumber = false)
    {
        keys.Add(new Strip(head, "", isNumber ? OnThePoint(cells) : [.. cells.Select(Glyphs.Harmless)]));
        return this;
    }

    /// <summary>Adds a column of numbers. The second line of its head tells it from others with the same first.</summary>
    public Grid Numbers(string head, string subhead, IEnumerable<string> cells)
    {
        values.Add(new Strip(head, subhead, OnThePoint(cells)));
        return this;
    }

    public Grid Text(string head, IEnumerable<string> cells)
    {
        values.Add(new Strip(head, "", [.. cells.Select(Glyphs.Harmless)]));
        return this;
    }

    public bool Fits(Page page, int more) => keys.Concat(values).Sum(strip => strip.Width + Gutter.Length) + more <= page.Width;

    /// <summary>For columns that mean little apart, even if the lines pass the page's edge.</summary>
    public void PrintUnbroken(Page page) => Print(page, [.. keys, .. values]);

    public void Print(Page page)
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
                page.Gap();
            }
        }
    }

    private static void Print(Page page, List<Strip> strips)
    {
        string Line(Func<Strip, string> cell) =>
            string.Join(Gutter, strips.Select(strip => cell(strip) + new string(' ', strip.Width - Glyphs.Width(cell(strip)))));

        page.Strong(Line(strip => strip.Head));
        if (strips.Exists(strip => strip.Subhead.Length > 0))
        {
            page.Strong(Line(strip => strip.Subhead));
        }

        for (var row = 0; row < strips[0].Cells.Length; row++)
        {
            page.Line(Line(strip => strip.Cells[row]));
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
        public string Head { get; } = Glyphs.Harmless(head);

        public string Subhead { get; } = Glyphs.Harmless(subhead);

        public string[] Cells { get; } = cells;

        public int Width => field > 0 ? field : field = Cells.Append(Head).Append(Subhead).Max(Glyphs.Width);
    }
}
