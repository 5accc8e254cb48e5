using System.Text.Json.Nodes;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports;

/// <summary>A place on a curve, with the words that hovering shows.</summary>
internal readonly record struct ChartPoint(double X, Result Row, string Text);

/// <param name="Name">For the legend.</param>
/// <param name="Points">A value that is sampled gets a band of its own.</param>
internal sealed record ChartLine(string Name, IReadOnlyList<ChartPoint> Points)
{
    /// <summary>Simulated values of the same thing, which are drawn as a band.</summary>
    public IReadOnlyList<ChartPoint> Simulated { get; init; } = [];
}

/// <summary>
/// Charts as data in an attribute, which report.js hands to Plotly. Every number that a reader sees is written here, by the rules
/// of <see cref="NumberFormat"/>; the script only places them.
/// </summary>
internal static class Charts
{
    private static readonly Measure[] Chances =
    [
        Measure.Availability, Measure.Unavailability, Measure.Reliability, Measure.StateProbability, Measure.NBirnbaum, Measure.PBirnbaum,
    ];

    public static Markup Bars(Measure measure, IReadOnlyList<Ranked<Result>> rows) => Chart("bars", measure, 26 * rows.Count + 34, new()
    {
        ["labels"] = Texts(rows, row => ReportText.Shorten(row.Item.Component!)),
        ["values"] = Numbers(rows, row => row.Item.Value),
        ["errors"] = Numbers(rows, row => Reach(row.Item)),
        ["texts"] = Texts(rows, row => ReportText.ShortValue(row.Item)),
        ["hovers"] = Texts(rows, row => $"{row.Rank.TrimEnd('=')}. {row.Item.Component}: {NumberFormat.Format(row.Item)}"),
    });

    /// <param name="measure">What the values are of.</param>
    /// <param name="axis">The title of the horizontal axis.</param>
    /// <param name="lines">There is a legend if they have names.</param>
    /// <param name="stepsFrom">If each value holds from the point before up to its own, where the first begins.</param>
    /// <param name="isLogarithmic">Of the vertical axis.</param>
    public static Markup Lines(
        Measure measure, string axis, IReadOnlyList<ChartLine> lines, double? stepsFrom = null, bool isLogarithmic = false) =>
        Chart("lines", measure, 280, new()
        {
            ["axis"] = TerminalText.Printable(axis),
            ["stepsFrom"] = stepsFrom,
            ["logarithmic"] = isLogarithmic,
            ["lines"] = new JsonArray([.. lines.Select(Describe)]),
        });

    /// <param name="measure">What the values are of.</param>
    /// <param name="axis">What the columns are.</param>
    /// <param name="cells">Each with the names of its row and column, in the order in which those are to stand.</param>
    public static Markup HeatMap(Measure measure, string axis, IReadOnlyList<(string Row, string Column, Result Value)> cells)
    {
        List<string> rows = [.. cells.Select(cell => cell.Row).Distinct()], columns = [.. cells.Select(cell => cell.Column).Distinct()];
        var chart = Chart("heat", measure, Math.Max(26 * rows.Count, 80) + 56, new()
        {
            ["axis"] = axis,
            ["rows"] = Texts(rows, ReportText.Shorten),
            ["columns"] = Texts(columns, ReportText.Shorten),
            ["row"] = Numbers(cells, cell => rows.IndexOf(cell.Row)),
            ["column"] = Numbers(cells, cell => columns.IndexOf(cell.Column)),
            ["values"] = Numbers(cells, cell => cell.Value.Value),
            ["texts"] = Texts(cells, cell => ReportText.ShortValue(cell.Value)),
            ["hovers"] = Texts(cells, cell => $"{cell.Row}, {axis} {cell.Column}: {NumberFormat.Format(cell.Value)}"),
        });
        return $"""<div class="scroll"><div style="min-width:{Math.Min(190 + 72 * columns.Count, 900)}px">{chart}</div></div>""";
    }

    /// <summary>Half the width of a band or an error bar.</summary>
    private static double? Reach(Result row) => (row.IsBound ? 3 : 2) * row.StandardError;

    private static JsonObject Describe(ChartLine line)
    {
        // What the runs hardly saw has only a bound. It would dwarf a computed curve, but an estimate must not stand without it.
        var isComputed = line.Simulated.Count > 0;
        var band = isComputed ? line.Simulated : [.. line.Points.Where(point => point.Row.StandardError is not null)];
        double? Edge(Result row, int sign) =>
            (row.IsBound && isComputed ? null : row.Value + sign * Reach(row)) is not { } edge ? null
            : Array.IndexOf(Chances, row.Measure) >= 0 ? Math.Clamp(edge, 0, 1)
            : edge;

        return new()
        {
            ["name"] = TerminalText.Printable(ReportText.Shorten(line.Name)),
            ["x"] = Numbers(line.Points, point => point.X),
            ["y"] = Numbers(line.Points, point => point.Row.Value),
            ["hovers"] = Texts(line.Points, point => point.Text),
            ["band"] = new JsonObject
            {
                ["x"] = Numbers(band, point => point.X),
                ["low"] = Numbers(band, point => Edge(point.Row, -1)),
                ["high"] = Numbers(band, point => Edge(point.Row, 1)),
            },
        };
    }

    private static Markup Chart(string kind, Measure measure, int height, JsonObject data) => $"""
        <div class="chart {kind}" role="img" aria-label="Chart: {ReportText.Title(measure)}" style="height:{height}px"
         data-kind="{kind}" data-measure="{measure.Name}" data-chart="{data.ToJsonString()}"></div>
        """;

    private static JsonArray Texts<T>(IEnumerable<T> items, Func<T, string> text) =>
        [.. items.Select(item => (JsonNode)TerminalText.Printable(text(item)))];

    // JSON has no infinity, and a chart no place for it. Its text still tells.
    private static JsonArray Numbers<T>(IEnumerable<T> items, Func<T, double?> number) =>
        new([.. items.Select(item => number(item) is { } value && double.IsFinite(value) ? (JsonNode)value : null)]);
}
