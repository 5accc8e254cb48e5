using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>What the analysis of one point of a sweep gave.</summary>
/// <param name="Point">Its number among the <see cref="SweepGrid"/>.</param>
/// <param name="Rows">Its rows.</param>
/// <param name="Notes">What a reader of them should know.</param>
/// <param name="NotApplicable">The asked measures that have no meaning there.</param>
internal sealed record SweepPointResult(int Point, SweptResult[] Rows, Diagnostic[] Notes, (Measure Measure, Diagnostic Why)[] NotApplicable);

/// <summary>Makes one answer of all the points of a sweep, whether they were analysed here or in shards.</summary>
internal static class SweepAssembler
{
    private const int MostNotes = 20;

    private const string LevelsDiffer = "the system's levels differ from point to point; name the levels to have the same at every point";

    /// <exception cref="InvalidModelException">An asked measure has no meaning at any point.</exception>
    public static ParameterSweep Assemble(Model model, SweepGrid points, Query query, SweepPointResult[] visited, int diagrams = 0)
    {
        visited = [.. visited.OrderBy(point => point.Point)];
        var results = Array.ConvertAll(visited, point => point.Rows);
        SweptResult[] rows = [.. results.SelectMany(ofPoint => ofPoint)];
        var refusals = visited.SelectMany(point => point.NotApplicable);
        if (refusals.ExceptBy(rows.Select(row => row.Result.Measure), refusal => refusal.Measure).ToList() is [_, ..] everywhere)
        {
            throw new InvalidModelException([.. everywhere.Select(refusal => refusal.Why)]);
        }

        static IEnumerable<Rational?> Levels(SweptResult[] ofPoint) => ofPoint.Select(row => row.Result.Level).Distinct();

        var notes = Notes(points, visited);
        if (query.Levels.Count == 0 && results.Zip(results.Skip(1)).Any(pair => !Levels(pair.First).SequenceEqual(Levels(pair.Second))))
        {
            notes.Add(Diagnostic.Note(LevelsDiffer));
        }

        return new ParameterSweep(model, points.Names.AsReadOnly(), rows, notes) { DiagramBuildCount = diagrams };
    }

    // Each note is told once, with its first point unless it holds at every one.
    private static List<Diagnostic> Notes(SweepGrid points, SweepPointResult[] visited)
    {
        Diagnostic Placed(Diagnostic note, int first, int count)
        {
            var others = count > 1 ? $" and {NumberFormat.Count(count - 1, "more point")}" : "";
            return count == points.Count ? note : new(note.Severity, $"at {points.Describe(first)}{others}: {note.Message}", note.File);
        }

        var alike = visited.SelectMany(point => point.Notes.DistinctBy(note => note.Message), (point, note) => (point.Point, Note: note))
            .GroupBy(told => told.Note.Message)
            .ToList();
        var notes = alike.Take(MostNotes).Select(same => Placed(same.First().Note, same.First().Point, same.Count())).ToList();
        if (alike.Count > MostNotes)
        {
            var more = NumberFormat.Count(alike.Count - MostNotes, "more note");
            notes.Add(Diagnostic.Note($"and {more}, which an analysis of a single point shows"));
        }

        return notes;
    }
}
