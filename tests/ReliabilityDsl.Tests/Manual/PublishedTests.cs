using System.Globalization;
using System.Text;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>Compares the simulated figures of Kalinowska's thesis with exact values.</summary>
[Collection(nameof(ManualPage))]
public class PublishedTests
{
    private const string Page = "docs/validation.md", Heading = "## The tables\n";

    private static readonly Figure[] Figures =
    [
        .. from line in File.ReadLines(Repository.PathOf("samples/reference/published.csv")).Skip(1)
           let cells = line.Split(',')
           group cells by cells[0] into rows
           let model = Model.Load(Repository.PathOf($"samples/reference/{rows.Key}.rel"))
           let analysis = model.Analyze(Measure.NBirnbaum, Measure.B1, Measure.B2, Measure.B2Scaled)
           from cells in rows
           let level = cells[5].Length == 0 ? (Rational?)null : Number(cells[5])
           let exact = analysis.Get(Measure.Find(cells[2])!, cells[3], cells[4].Length == 0 ? null : cells[4], level)
           select new Figure(rows.Key, (int)Number(cells[1]), exact, cells[6], Number(cells[7])),
    ];

    [Fact]
    public void PublishedFigures_ComparedWithExactValues_AreWithinTolerance()
    {
        Assert.Equal(402, Figures.Length);
        Assert.All(Figures, figure => Assert.Equal(Number(figure.Published), figure.Exact.Value, figure.Tolerance));
    }

    [Fact]
    public void PublishedFigures_LargerThanTheirTolerance_AreAsManyAsTheManualSays() =>
        Assert.Equal(256, Figures.Count(figure => Math.Abs(Number(figure.Published)) > figure.Tolerance));

    [Fact]
    public void ValidationPage_Tables_ShowAllFigures()
    {
        var page = new StringBuilder(ManualPage.Read(Page).Split(Heading)[0] + Heading);
        foreach (var table in Figures.GroupBy(figure => figure.Table).OrderBy(table => table.Key))
        {
            var first = table.First();
            string[] columns = [.. table.Select(figure => figure.Column).Distinct()];
            page.Append(
                CultureInfo.InvariantCulture,
                $"\n### Table {table.Key}: `{first.Exact.Measure}` of `{first.Model}.rel`\n\n");
            page.Append(Line("", columns)).Append(Line("---", columns.Select(_ => "---")));
            foreach (var row in table.GroupBy(figure => figure.Row))
            {
                page.Append(Line(row.Key,
                    columns.Select(column => row.FirstOrDefault(figure => figure.Column == column)?.Cell ?? "")));
            }
        }

        ManualPage.AssertText(Page, page.ToString());
    }

    private static string Line(string head, IEnumerable<string> cells) => $"| {head} | {string.Join(" | ", cells)} |\n";

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private sealed record Figure(string Model, int Table, Result Exact, string Published, double Tolerance)
    {
        public string Row => Exact switch
        {
            { State: null } => "",
            { Level: null } => $"state {Exact.State}",
            _ => $"{Exact.Component}, state {Exact.State}",
        };

        public string Column => Exact.Level is { } level ? $"level {level}" : Exact.Component!;

        public string Cell => $"{Published} / **{Formatting.NumberFormat.Significant(Exact.Value, 4)}**";
    }
}
