using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Path, cut and critical vectors under their counts. Where every component has two values, paths and cuts are sets.</summary>
internal sealed class VectorTable(TextPage page, Analysis analysis, Func<Measure, List<Result>> rowsOf)
{
    private const int DigitsOfAnAskedCount = 45;

    private readonly bool isBinary = Array.TrueForAll(analysis.Model.System.Components, component => component.Type.Values.Length <= 2);

    private static Measure[] Lists => [Measure.CutVector, Measure.PathVector, Measure.CriticalVector];

    /// <summary>The first items that fit the room, and how many of all are not among them.</summary>
    public static string JoinWithinWidth(IReadOnlyList<string> items, Rational all, string separator, int room)
    {
        var (shown, used) = (0, -separator.Length);
        string Rest(int count) => all == count ? "" : all > long.MaxValue ? " …" : $" and {FractionFormat.Count(all - count)} more";
        while (shown < items.Count && (shown == 0 || used + separator.Length + TerminalText.Width(items[shown]) + Rest(shown + 1).Length <= room))
        {
            used += separator.Length + TerminalText.Width(items[shown++]);
        }

        return string.Join(separator, items.Take(shown)) + Rest(shown);
    }

    public void Print()
    {
        foreach (var list in Lists)
        {
            var (counts, vectors) = (rowsOf(list.StructureDefinition!.CountMeasure!), rowsOf(list).ToLookup(row => (row.Component, row.Level)));
            var shown = analysis.ResolvedQuery.Requested.Levels is null ? Subsampling.EvenlySpaced(counts, page.MaxRows) : counts;
            page.StartBlock();
            foreach (var count in shown)
            {
                var subject = count.Component is null ? "" : $" of {count.Component}";
                var caption = $"Level {NumberFormat.Format(count.Level!.Value)}: {Counted(list, count.Exact!.Value, DigitsOfAnAskedCount)}{subject}";
                if (vectors[(count.Component, count.Level)].Any())
                {
                    PrintList(count.Note is null ? caption : $"{caption}; {count.Note}", vectors[(count.Component, count.Level)]);
                }
                else
                {
                    page.WriteLine(caption);
                }
            }

            page.WriteTruncationNote(shown.Count, counts.Count, "count");
        }
    }

    /// <summary>For each level the count, and the smallest few.</summary>
    public void PrintOverview()
    {
        foreach (var list in Lists)
        {
            var (counts, vectors) = (rowsOf(list.StructureDefinition!.CountMeasure!), rowsOf(list).ToLookup(row => row.Level));
            page.StartBlock();
            if (counts is [var only])
            {
                page.WriteBold($"{Counted(list, only.Exact!.Value)}{(only.Exact > 1 ? ", smallest first" : "")}");
                PrintLines([.. vectors[only.Level].Select(row => Text(row, page.Width - 24))], only.Exact.Value);
            }
            else if (counts.Count > 1)
            {
                var levels = counts.ConvertAll(row => NumberFormat.Format(row.Level!.Value));
                var numbers = counts.ConvertAll(row => FractionFormat.Count(row.Exact!.Value));
                var room = page.Width - 4 - Math.Max(5, levels.Max(text => text.Length)) - Math.Max(5, numbers.Max(text => text.Length));
                new TextTable().AddKeyColumn("level", levels, isNumber: true).AddKeyColumn("count", numbers, isNumber: true)
                    .AddTextColumn($"{Noun(list)}s, smallest first", counts.Select(count =>
                        JoinWithinWidth([.. vectors[count.Level].Select(row => Text(row, room - 24))], count.Exact!.Value, " ", room)))
                    .Print(page);
            }
        }
    }

    // Two lines of short vectors, or one of long ones.
    private void PrintLines(List<string> vectors, Rational all)
    {
        var used = -1;
        var first = vectors.TakeWhile(vector => (used += 1 + TerminalText.Width(vector)) <= page.Width).ToList();
        if (first.Count > 1 && first.Count < vectors.Count)
        {
            page.WriteLine(string.Join(' ', first));
            (vectors, all) = (vectors[first.Count..], all - first.Count);
        }

        page.WriteLine(JoinWithinWidth(vectors, all, " ", page.Width));
    }

    private void PrintList(string caption, IEnumerable<Result> vectors)
    {
        foreach (var moment in vectors.GroupBy(row => row.Time))
        {
            page.StartBlock();
            page.WriteLine(moment.Key is { } time ? $"{caption}, at {NumberFormat.Time(time, analysis.Model.TimeUnit)}" : caption);
            var (grid, first) = (new TextTable(), moment.First());
            if (first.Probability is not null)
            {
                grid.AddKeyColumn("probability", moment.Select(row => NumberFormat.Rounded(row.Probability!.Value)), isNumber: true);
            }

            if (first.Measure != Measure.CriticalVector)
            {
                grid.AddKeyColumn("size", moment.Select(row => NumberFormat.Format(row.Vector!.Count)), isNumber: true);
            }

            var room = page.MaxRows == int.MaxValue ? int.MaxValue : 4 * page.Width;
            grid.AddTextColumn(Noun(first.Measure), moment.Select(row => Text(row, room))).Print(page);
        }

        page.StartBlock();
    }

    private string Noun(Measure list) => list == Measure.CriticalVector ? "critical vector"
        : list == Measure.PathVector ? isBinary ? "minimal path set" : "minimal path vector"
        : isBinary ? "minimal cut set" : "maximal cut vector";

    private string Counted(Measure list, Rational count, int digits = FractionFormat.DefaultMaxDigits) =>
        $"{FractionFormat.Count(count, digits)} {Noun(list)}{(count == 1 ? "" : "s")}";

    private string Text(Result row, int room)
    {
        var isSet = isBinary && row.Measure != Measure.CriticalVector;
        var texts = row.Vector!.Select(entry => isSet ? entry.Component : $"{entry.Component}={NumberFormat.Format(entry.Value)}");
        string[] entries = [.. texts.Select(TerminalText.Printable)];
        var inner = JoinWithinWidth(entries, entries.Length, ", ", room - 2);
        return isSet ? $"{{{inner}}}" : $"({inner})";
    }
}
