using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Asking;

/// <summary>What the analysis of one point of a sweep gave.</summary>
/// <param name="Point">Its number among the <see cref="SweepPoints"/>.</param>
/// <param name="Rows">Its rows.</param>
/// <param name="Notes">What a reader of them should know.</param>
/// <param name="Refusals">The asked measures that have no meaning there.</param>
internal sealed record SweptPoint(int Point, SweptResult[] Rows, Diagnostic[] Notes, (Measure Measure, Diagnostic Why)[] Refusals);

/// <summary>Makes one answer of all the points of a sweep, whether they were analysed here or in shards.</summary>
internal static class SweepJoin
{
    private const int MostNotes = 20;

    private const string LevelsDiffer = "the system's levels differ from point to point; name the levels to have the same at every point";

    /// <exception cref="InvalidModelException">An asked measure has no meaning at any point.</exception>
    public static ParameterSweep Of(Model model, SweepPoints points, Query query, SweptPoint[] visited, int diagrams = 0)
    {
        visited = [.. visited.OrderBy(point => point.Point)];
        var results = Array.ConvertAll(visited, point => point.Rows);
        SweptResult[] rows = [.. results.SelectMany(ofPoint => ofPoint)];
        var refusals = visited.SelectMany(point => point.Refusals);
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

        return new ParameterSweep(model, points.Names.AsReadOnly(), rows, notes) { Diagrams = diagrams };
    }

    // Each note is told once, with its first point unless it holds at every one.
    private static List<Diagnostic> Notes(SweepPoints points, SweptPoint[] visited)
    {
        Diagnostic Placed(Diagnostic note, int first, int count)
        {
            var others = count > 1 ? $" and {Digits.Count(count - 1, "more point")}" : "";
            return count == points.Count ? note : new(note.Severity, $"at {points.Describe(first)}{others}: {note.Message}", note.File);
        }

        var alike = visited.SelectMany(point => point.Notes.DistinctBy(note => note.Message), (point, note) => (point.Point, Note: note))
            .GroupBy(told => told.Note.Message)
            .ToList();
        var notes = alike.Take(MostNotes).Select(same => Placed(same.First().Note, same.First().Point, same.Count())).ToList();
        if (alike.Count > MostNotes)
        {
            var more = Digits.Count(alike.Count - MostNotes, "more note");
            notes.Add(Diagnostic.Note($"and {more}, which an analysis of a single point shows"));
        }

        return notes;
    }
}
