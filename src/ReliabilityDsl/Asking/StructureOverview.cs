using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Structural;
using ReliabilityDsl.Notation;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Asking;

/// <summary>
/// What a designer asks first of a structure. Once the diagram stands the work has a fixed number of steps, so that it is quick and leaves
/// out the same on every machine.
/// </summary>
internal static class StructureOverview
{
    private const int MostLevels = 6, MostComponentsOfASignature = 200;
    private const long Steps = 40_000_000;

    // The cheap come first, as all that follows the last step is left out.
    private static Measure[] Measures =>
    [
        Measure.Structural, Measure.Diagonal, Measure.Monotone, Measure.Coherent, .. Measure.OfRelevance, .. Measure.OfClasses,
        Measure.CutVector, Measure.PathVector, Measure.Signature,
    ];

    public static Analysis Of(Model model, Question question, int? mostVectors, Budget budget)
    {
        var (diagram, notes) = (model.Inspection.Diagram(budget), new List<Diagnostic>());
        question = question with { Measures = Measures, MostVectors = mostVectors ?? Page.UsualRows };
        if (question.Levels is null && diagram.Values.Length - 1 > MostLevels)
        {
            notes.Add(Diagnostic.Note(
                $"the system has {diagram.Values.Length - 1} levels, of which {MostLevels} are taken; name levels for others"));
            question = question with { Levels = [.. Spread.Evenly(diagram.Values[1..], MostLevels)] };
        }

        var allowed = new Budget
        {
            MaxSteps = Steps + 4 * diagram.EdgeCount,
            MaxBytes = budget.MaxBytes,
            MaxSeconds = budget.MaxSeconds,
            Cancellation = budget.Cancellation,
            Progress = budget.Progress,
        };
        using var view = new ExactStructure(diagram, new Scope(model.System, question, diagram.Values), allowed);
        var (rows, leftOut) = (new List<Result>(), new List<(Measure Measure, string Why)>());
        foreach (var measure in question.Measures)
        {
            if (TryAdd(view, measure, rows) is { } why)
            {
                leftOut.Add((measure, why));
            }
        }

        notes.AddRange(
            from omission in leftOut
            group Family(omission.Measure) by omission.Why into alike
            select Diagnostic.Note($"left out: {string.Join(", ", alike.Distinct())}; {alike.Key}"));
        return new Analysis(model, view.Scope, rows, notes) { IsOverview = mostVectors is null };
    }

    private static string Family(Measure measure) =>
        Measure.OfRelevance.Contains(measure) ? "relevance" : Measure.OfClasses.Contains(measure) ? "classes" : measure.Name;

    // Null, or why the measure is left out.
    private static string? TryAdd(ExactStructure view, Measure measure, List<Result> rows)
    {
        const string TooLarge = "name a measure to have it worked out for a model this large";
        try
        {
            if (view.Objection(measure) is { } objection)
            {
                // The two vectors that show a fall stand once, with the row of monotony.
                return objection.StartsWith(Measure.NotMonotone, StringComparison.Ordinal) ? "the system is not monotone" : objection;
            }

            if (measure == Measure.Signature && view.Scope.System.Components.Length > MostComponentsOfASignature)
            {
                return TooLarge;
            }

            rows.AddRange(view.Rows(measure));
            return null;
        }
        catch (LimitException)
        {
            return TooLarge;
        }
    }
}
