using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>The outcome of the analysis at one point of a sweep.</summary>
/// <param name="Point">The index of the point in the <see cref="SweepGrid"/>.</param>
/// <param name="Rows">Its rows, in a table that many points share.</param>
/// <param name="Notes">Its notes and warnings.</param>
/// <param name="NotApplicable">The requested measures that do not apply at this point.</param>
internal sealed record SweepPointResult(
    int Point, RowRange Rows, Diagnostic[] Notes, (Measure Measure, Diagnostic Why)[] NotApplicable);

/// <summary>Combines the points of a sweep into one result, whether they were analysed here or in shards.</summary>
internal static class SweepAssembler
{
    private const int MaxNotes = 20;

    /// <exception cref="InvalidModelException">A requested measure does not apply at any point.</exception>
    public static ParameterSweep Assemble(
        Model model, SweepGrid grid, Query query, SweepPointResult[] points, int diagramBuildCount = 0)
    {
        points = [.. points.OrderBy(point => point.Point)];
        var table = new ResultTable();
        var pointOfRow = new int[points.Sum(point => point.Rows.Count)];
        var nextRow = table.AddEmptyRows(pointOfRow.Length);
        foreach (var point in points)
        {
            table.CopyRows(point.Rows, nextRow);
            pointOfRow.AsSpan(nextRow, point.Rows.Count).Fill(point.Point);
            nextRow += point.Rows.Count;
        }

        RequireRows(points, table);
        var notes = CombineNotes(grid, points);
        if (query.Levels.Count == 0 && HaveDifferentLevels(points))
        {
            notes.Add(Diagnostic.Note(
                "the system's levels differ from point to point; name the levels to get the same ones at every point"));
        }

        var settings = new LazyList<IReadOnlyDictionary<string, Rational>>(grid.Count, grid.ParameterValuesAt);
        return new ParameterSweep(model, grid.Names.AsReadOnly(), table, pointOfRow, settings, notes)
        {
            DiagramBuildCount = diagramBuildCount,
        };
    }

    private static void RequireRows(SweepPointResult[] points, ResultTable table)
    {
        Diagnostic[] errors =
        [
            .. points.SelectMany(point => point.NotApplicable)
                .Where(rejected => !table.Measures.Contains(rejected.Measure))
                .DistinctBy(rejected => rejected.Measure)
                .Select(rejected => rejected.Why),
        ];
        if (errors.Length > 0)
        {
            throw new InvalidModelException(errors);
        }
    }

    private static bool HaveDifferentLevels(SweepPointResult[] points)
    {
        static IEnumerable<NumberLabel?> ListLevels(RowRange rows) =>
            rows.Indices.Select(row => rows.Table.Levels[row]).Distinct();

        NumberLabel?[] first = [.. ListLevels(points[0].Rows)];
        return points.Skip(1).Any(point => !ListLevels(point.Rows).SequenceEqual(first));
    }

    // Each note appears once. Unless it holds at every point, it names the first point at which it holds.
    private static List<Diagnostic> CombineNotes(SweepGrid grid, SweepPointResult[] points)
    {
        Diagnostic WithPoints(Diagnostic note, int firstPoint, int pointCount)
        {
            var others = pointCount > 1 ? $" and {NumberFormat.Count(pointCount - 1, "more point")}" : "";
            return pointCount == grid.Count
                ? note
                : new Diagnostic(note.Severity, $"at {grid.Describe(firstPoint)}{others}: {note.Message}", note.File);
        }

        var groups = points
            .SelectMany(point => point.Notes.DistinctBy(note => note.Message), (point, note) => (point.Point, note))
            .GroupBy(occurrence => occurrence.note.Message)
            .ToList();
        var notes = groups.Take(MaxNotes)
            .Select(group => WithPoints(group.First().note, group.First().Point, group.Count()))
            .ToList();
        if (groups.Count > MaxNotes)
        {
            var more = NumberFormat.Count(groups.Count - MaxNotes, "more note");
            notes.Add(Diagnostic.Note($"and {more}; analyse a single point to see all its notes"));
        }

        return notes;
    }
}
