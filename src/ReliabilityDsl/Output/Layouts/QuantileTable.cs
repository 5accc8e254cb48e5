using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Prints the quantiles of the system's measures, with a column for each quantile.</summary>
internal static class QuantileTable
{
    /// <summary>Returns a heading such as "10%".</summary>
    public static string DescribeQuantile(Rational quantile) => $"{NumberFormat.Format(100 * quantile)}%";

    public static void Print(TextPage page, List<Result> rows, TableLegend legend)
    {
        if (rows.Count == 0)
        {
            return;
        }

        var lines = rows.GroupBy(row => (row.Measure, row.Level, row.Period)).ToList();
        var shown = lines.GroupBy(line => line.Key.Measure).SelectMany(same => same.Take(page.MaxRows)).ToList();
        var table = new TextTable().AddKeyColumn("measure", shown.Select(line => line.Key.Measure.Name));
        if (rows.Exists(row => row.Level is not null))
        {
            var levels = shown.Select(line => line.Key.Level is { } level ? NumberFormat.Format(level) : "");
            table.AddKeyColumn("level", levels, isNumber: true);
        }

        if (rows.Exists(row => row.Period != rows[0].Period))
        {
            var periods = shown.Select(line => TimeKey.Of(line.First()).ToString());
            table.AddKeyColumn(legend.TimeHeading(TimeKey.Of(rows[0])), periods, isNumber: true);
        }

        foreach (var quantile in rows.Select(row => row.Quantile!.Value).Distinct())
        {
            var cells = shown.Select(line => NumberFormat.Format(line.First(row => row.Quantile == quantile)));
            table.AddNumberColumn(DescribeQuantile(quantile), "", cells);
        }

        page.StartBlock();
        page.WriteLine("quantiles: this share of the runs is at or below the value");
        table.Print(page);
        page.WriteTruncationNote(shown.Count, lines.Count, "row");
    }
}
