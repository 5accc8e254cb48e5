using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints path, cut and critical vectors with their counts. If all components are binary, path and cut vectors are
/// printed as minimal path sets and minimal cut sets.
/// </summary>
internal sealed class VectorTable(TextPage page, Analysis analysis, Func<Measure, List<Result>> getRows)
{
    /// <summary>Outside an overview, a count is printed in full up to this many digits.</summary>
    private const int MaxCountDigits = 45;

    /// <summary>In an overview, this much of a line is kept free for a text such as " and 1,234 more".</summary>
    private const int RemainderWidth = 24;

    /// <summary>In a list, one vector may fill this many lines.</summary>
    private const int MaxLinesPerVector = 4;

    private readonly bool isBinary =
        Array.TrueForAll(analysis.Model.System.Components, component => component.Type.Values.Length <= 2);

    private static Measure[] VectorMeasures => [Measure.CutVector, Measure.PathVector, Measure.CriticalVector];

    /// <summary>Joins as many items as fit (at least one), and says how many of the total are left out.</summary>
    public static string JoinWithinWidth(IReadOnlyList<string> items, Rational total, string separator, int width)
    {
        string DescribeRemainder(int shownCount) => total switch
        {
            _ when total == shownCount => "",
            _ when total > long.MaxValue => " …",
            _ => $" and {FractionFormat.Count(total - shownCount)} more",
        };

        var count = 0;
        var usedWidth = -separator.Length;
        while (count < items.Count)
        {
            usedWidth += separator.Length + TerminalText.Width(items[count]);
            if (count > 0 && usedWidth + DescribeRemainder(count + 1).Length > width)
            {
                break;
            }

            count++;
        }

        return string.Join(separator, items.Take(count)) + DescribeRemainder(count);
    }

    public void Print()
    {
        foreach (var measure in VectorMeasures)
        {
            var counts = getRows(measure.StructureDefinition!.CountMeasure!);
            var vectors = getRows(measure).ToLookup(row => (row.Component, row.Level));
            var hasNamedLevels = analysis.ResolvedQuery.Requested.Levels is not null;
            var shown = hasNamedLevels ? counts : Subsampling.EvenlySpaced(counts, page.MaxRows);
            page.StartBlock();
            foreach (var count in shown)
            {
                PrintLevel(measure, count, vectors[(count.Component, count.Level)]);
            }

            page.WriteTruncationNote(shown.Count, counts.Count, "count");
        }
    }

    /// <summary>Prints the count and the few smallest vectors of each level.</summary>
    public void PrintOverview()
    {
        foreach (var measure in VectorMeasures)
        {
            var counts = getRows(measure.StructureDefinition!.CountMeasure!);
            var vectors = getRows(measure).ToLookup(row => row.Level);
            page.StartBlock();
            if (counts is [var only])
            {
                PrintOverviewOfOneLevel(measure, only.Exact!.Value, vectors[only.Level]);
            }
            else if (counts.Count > 1)
            {
                PrintOverviewOfLevels(measure, counts, vectors);
            }
        }
    }

    // This takes two lines if the vectors are short, and one line if they are long.
    private void PrintOverviewOfOneLevel(Measure measure, Rational total, IEnumerable<Result> rows)
    {
        page.WriteBold($"{DescribeCount(measure, total)}{(total > 1 ? ", smallest first" : "")}");
        var vectors = FormatOverviewVectors(rows, page.Width);
        var usedWidth = -1;
        var firstLine = vectors.TakeWhile(text => (usedWidth += 1 + TerminalText.Width(text)) <= page.Width).ToList();
        if (firstLine.Count > 1 && firstLine.Count < vectors.Count)
        {
            page.WriteLine(string.Join(' ', firstLine));
            vectors = vectors[firstLine.Count..];
            total -= firstLine.Count;
        }

        page.WriteLine(JoinWithinWidth(vectors, total, " ", page.Width));
    }

    private void PrintOverviewOfLevels(Measure measure, List<Result> counts, ILookup<Rational?, Result> vectors)
    {
        static int ColumnWidth(string heading, List<string> cells) =>
            cells.Append(heading).Max(text => text.Length) + TextTable.ColumnGap.Length;

        var levels = counts.ConvertAll(row => NumberFormat.Format(row.Level!.Value));
        var totals = counts.ConvertAll(row => FractionFormat.Count(row.Exact!.Value));
        var width = page.Width - ColumnWidth("level", levels) - ColumnWidth("count", totals);
        var lists = counts.Select(count =>
            JoinWithinWidth(FormatOverviewVectors(vectors[count.Level], width), count.Exact!.Value, " ", width));
        new TextTable()
            .AddKeyColumn("level", levels, isNumber: true)
            .AddKeyColumn("count", totals, isNumber: true)
            .AddTextColumn($"{Noun(measure)}s, smallest first", lists)
            .Print(page);
    }

    private void PrintLevel(Measure measure, Result count, IEnumerable<Result> vectors)
    {
        var total = DescribeCount(measure, count.Exact!.Value, MaxCountDigits);
        var subject = count.Component is null ? "" : $" of {count.Component}";
        var caption = $"Level {NumberFormat.Format(count.Level!.Value)}: {total}{subject}";
        if (!vectors.Any())
        {
            page.WriteLine(caption);
            return;
        }

        var note = count.Note is null ? "" : $"; {count.Note}";
        foreach (var rows in vectors.GroupBy(row => row.Time))
        {
            var when = rows.Key is { } time ? $", at {NumberFormat.Time(time, analysis.Model.TimeUnit)}" : "";
            page.StartBlock();
            page.WriteLine(caption + note + when);
            PrintList(measure, rows);
        }

        page.StartBlock();
    }

    private void PrintList(Measure measure, IEnumerable<Result> rows)
    {
        var table = new TextTable();
        if (rows.First().Probability is not null)
        {
            var probabilities = rows.Select(row => NumberFormat.Rounded(row.Probability!.Value));
            table.AddKeyColumn("probability", probabilities, isNumber: true);
        }

        if (measure != Measure.CriticalVector)
        {
            table.AddKeyColumn("size", rows.Select(row => NumberFormat.Format(row.Vector!.Count)), isNumber: true);
        }

        var width = page.MaxRows == int.MaxValue ? int.MaxValue : MaxLinesPerVector * page.Width;
        table.AddTextColumn(Noun(measure), rows.Select(row => FormatVector(row, width))).Print(page);
    }

    private string Noun(Measure measure)
    {
        if (measure == Measure.CriticalVector)
        {
            return "critical vector";
        }

        if (measure == Measure.PathVector)
        {
            return isBinary ? "minimal path set" : "minimal path vector";
        }

        return isBinary ? "minimal cut set" : "maximal cut vector";
    }

    private string DescribeCount(Measure measure, Rational count, int maxDigits = FractionFormat.DefaultMaxDigits) =>
        $"{FractionFormat.Count(count, maxDigits)} {Noun(measure)}{(count == 1 ? "" : "s")}";

    private List<string> FormatOverviewVectors(IEnumerable<Result> rows, int lineWidth) =>
        [.. rows.Select(row => FormatVector(row, lineWidth - RemainderWidth))];

    private string FormatVector(Result row, int width)
    {
        var isSet = isBinary && row.Measure != Measure.CriticalVector;
        string[] entries =
        [
            .. row.Vector!
                .Select(entry => isSet ? entry.Component : $"{entry.Component}={NumberFormat.Format(entry.Value)}")
                .Select(TerminalText.Printable),
        ];
        var content = JoinWithinWidth(entries, entries.Length, ", ", width - "()".Length);
        return isSet ? $"{{{content}}}" : $"({content})";
    }
}
