using System.Text.Json.Nodes;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports;

/// <summary>A point of a line chart. Its vertical coordinate is the value of the result.</summary>
internal readonly record struct ChartPoint(double X, Result Row, string Tooltip);

/// <summary>One line of a line chart.</summary>
/// <param name="Name">The name in the legend.</param>
/// <param name="Points">The points. If they are estimates, they get a confidence band.</param>
internal sealed record ChartLine(string Name, IReadOnlyList<ChartPoint> Points)
{
    /// <summary>Estimates of the same quantity from a simulation. They are drawn as a confidence band.</summary>
    public IReadOnlyList<ChartPoint> Simulated { get; init; } = [];
}

/// <summary>
/// Renders a chart as an element with its data in an attribute, which report.js passes to Plotly. The values that a
/// reader sees are formatted here by <see cref="NumberFormat"/>, and the script only positions them.
/// </summary>
internal static class Charts
{
    // These sizes are in pixels, and were chosen by eye.
    private const int RowHeight = 26;
    private const int BarAxisHeight = 34;
    private const int LineChartHeight = 280;
    private const int HeatMapAxisHeight = 56;
    private const int MinHeatMapHeight = 80;
    private const int HeatMapLabelWidth = 190;
    private const int HeatMapColumnWidth = 72;
    private const int MaxHeatMapWidth = 900;

    /// <param name="measure">The measure of the bars.</param>
    /// <param name="rows">One bar for each.</param>
    /// <param name="uncertainty">Gives the bars their intervals, where it has them.</param>
    public static Markup Bars(
        Measure measure, IReadOnlyList<Ranked<Result>> rows, ReportUncertainty? uncertainty = null)
    {
        string DescribeInterval(Result row) => uncertainty?.Find(row) is { } summary
            ? $" ({ReportUncertainty.IntervalName}: {ReportUncertainty.Describe(summary)})"
            : "";

        JsonObject data = new()
        {
            ["labels"] = Texts(rows, row => ReportText.Shorten(row.Item.Component!)),
            ["values"] = Numbers(rows, row => row.Item.Value),
            ["errors"] = Numbers(rows, row => ConfidenceHalfWidth(row.Item)),
            ["texts"] = Texts(rows, row => ReportText.ShortValue(row.Item)),
            ["hovers"] = Texts(rows, row =>
                $"{row.Rank.TrimEnd('=')}. {row.Item.Component}: {NumberFormat.Format(row.Item)}"
                + DescribeInterval(row.Item)),
        };
        if (uncertainty is { IsNeeded: true })
        {
            data["low"] = Numbers(rows, row => uncertainty.Find(row.Item)?.Quantiles[0].Value);
            data["high"] = Numbers(rows, row => uncertainty.Find(row.Item)?.Quantiles[^1].Value);
        }

        return RenderChart("bars", measure, RowHeight * rows.Count + BarAxisHeight, data);
    }

    /// <param name="measure">The measure on the vertical axis.</param>
    /// <param name="axisTitle">The title of the horizontal axis.</param>
    /// <param name="lines">The lines. The chart has a legend if they have names.</param>
    /// <param name="stepsFrom">
    /// For a step function, the start of the first step. Each value holds from the previous point up to its own point.
    /// </param>
    /// <param name="isLogarithmic">Whether the vertical axis is logarithmic.</param>
    public static Markup Lines(
        Measure measure,
        string axisTitle,
        IReadOnlyList<ChartLine> lines,
        double? stepsFrom = null,
        bool isLogarithmic = false) => RenderChart("lines", measure, LineChartHeight, new()
        {
            ["axis"] = TerminalText.Printable(axisTitle),
            ["stepsFrom"] = stepsFrom,
            ["logarithmic"] = isLogarithmic,
            ["lines"] = new JsonArray([.. lines.Select(ToJson)]),
        });

    /// <param name="measure">The measure in the cells.</param>
    /// <param name="axisTitle">The title of the columns.</param>
    /// <param name="cells">The cells. Rows and columns are ordered by their first occurrence.</param>
    public static Markup HeatMap(
        Measure measure, string axisTitle, IReadOnlyList<(string Row, string Column, Result Value)> cells)
    {
        List<string> rows = [.. cells.Select(cell => cell.Row).Distinct()];
        List<string> columns = [.. cells.Select(cell => cell.Column).Distinct()];
        var height = Math.Max(RowHeight * rows.Count, MinHeatMapHeight) + HeatMapAxisHeight;
        var minWidth = Math.Min(HeatMapLabelWidth + HeatMapColumnWidth * columns.Count, MaxHeatMapWidth);
        var chart = RenderChart("heat", measure, height, new()
        {
            ["axis"] = axisTitle,
            ["rows"] = Texts(rows, ReportText.Shorten),
            ["columns"] = Texts(columns, ReportText.Shorten),
            ["row"] = Numbers(cells, cell => rows.IndexOf(cell.Row)),
            ["column"] = Numbers(cells, cell => columns.IndexOf(cell.Column)),
            ["values"] = Numbers(cells, cell => cell.Value.Value),
            ["texts"] = Texts(cells, cell => ReportText.ShortValue(cell.Value)),
            ["hovers"] =
                Texts(cells, cell => $"{cell.Row}, {axisTitle} {cell.Column}: {NumberFormat.Format(cell.Value)}"),
        });
        return $"""<div class="scroll"><div style="min-width:{minWidth}px">{chart}</div></div>""";
    }

    /// <summary>
    /// Two standard errors give about 95% confidence. For a rarely observed event the normal approximation fails, so
    /// three are used.
    /// </summary>
    private static double? ConfidenceHalfWidth(Result row) => (row.IsBound ? 3 : 2) * row.StandardError;

    private static JsonObject ToJson(ChartLine line)
    {
        var isComputed = line.Simulated.Count > 0;
        var band = isComputed ? line.Simulated : [.. line.Points.Where(point => point.Row.StandardError is not null)];
        double? BandEdge(Result row, int sign)
        {
            // The bound for a rarely observed event can be far larger than a computed curve, and would flatten it. An
            // estimated curve must always have its band.
            if ((row.IsBound && isComputed) || row.Value + sign * ConfidenceHalfWidth(row) is not { } edge)
            {
                return null;
            }

            return row.Measure.IsProbability ? Math.Clamp(edge, 0, 1) : edge;
        }

        return new()
        {
            ["name"] = TerminalText.Printable(ReportText.Shorten(line.Name)),
            ["x"] = Numbers(line.Points, point => point.X),
            ["y"] = Numbers(line.Points, point => point.Row.Value),
            ["hovers"] = Texts(line.Points, point => point.Tooltip),
            ["band"] = new JsonObject
            {
                ["x"] = Numbers(band, point => point.X),
                ["low"] = Numbers(band, point => BandEdge(point.Row, -1)),
                ["high"] = Numbers(band, point => BandEdge(point.Row, 1)),
            },
        };
    }

    private static Markup RenderChart(string kind, Measure measure, int height, JsonObject data) => $"""
        <div class="chart {kind}" role="img" aria-label="Chart: {ReportText.Title(measure)}" style="height:{height}px"
         data-kind="{kind}" data-measure="{measure.Name}" data-chart="{data.ToJsonString()}"></div>
        """;

    private static JsonArray Texts<T>(IEnumerable<T> items, Func<T, string> getText) =>
        [.. items.Select(item => (JsonNode)TerminalText.Printable(getText(item)))];

    // JSON and the charts cannot hold infinity or NaN. Such a value becomes null, and only its text shows it.
    private static JsonArray Numbers<T>(IEnumerable<T> items, Func<T, double?> getNumber) =>
        new([.. items.Select(item => getNumber(item) is { } value && double.IsFinite(value) ? (JsonNode)value : null)]);
}
