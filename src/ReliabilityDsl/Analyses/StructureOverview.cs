using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Analyses;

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
        Measure.Structural, Measure.Diagonal, Measure.Monotone, Measure.Coherent, .. Measure.RelevanceMeasures, .. Measure.ClassMeasures,
        Measure.CutVector, Measure.PathVector, Measure.Signature,
    ];

    public static Analysis Create(Model model, AnalysisQuery question, int? mostVectors, ResourceBudget budget)
    {
        var (diagram, notes) = (model.Compiled.GetMdd(budget), new List<Diagnostic>());
        question = question with { Measures = Measures, MaxVectors = mostVectors ?? TextPage.DefaultMaxRows };
        if (question.Levels is null && diagram.Values.Length - 1 > MostLevels)
        {
            notes.Add(Diagnostic.Note(
                $"the system has {diagram.Values.Length - 1} levels, of which {MostLevels} are taken; name levels for others"));
            question = question with { Levels = [.. Subsampling.EvenlySpaced(diagram.Values[1..], MostLevels)] };
        }

        var allowed = new ResourceBudget
        {
            MaxSteps = Steps + 4 * diagram.EdgeCount,
            MaxBytes = budget.MaxBytes,
            MaxSeconds = budget.MaxSeconds,
            Cancellation = budget.Cancellation,
            Progress = budget.Progress,
        };
        using var view = new ExactStructureQuantities(diagram, new ResolvedQuery(model.System, question, diagram.Values), allowed);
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
        return new Analysis(model, view.Query, rows, notes) { IsOverview = mostVectors is null };
    }

    private static string Family(Measure measure) =>
        Measure.RelevanceMeasures.Contains(measure) ? "relevance" : Measure.ClassMeasures.Contains(measure) ? "classes" : measure.Name;

    // Null, or why the measure is left out.
    private static string? TryAdd(ExactStructureQuantities view, Measure measure, List<Result> rows)
    {
        const string TooLarge = "name a measure to have it worked out for a model this large";
        try
        {
            if (view.NotApplicableReason(measure) is { } objection)
            {
                // The two vectors that show a fall stand once, with the row of monotony.
                return objection.StartsWith(Measure.NotMonotonePrefix, StringComparison.Ordinal) ? "the system is not monotone" : objection;
            }

            if (measure == Measure.Signature && view.Query.System.Components.Length > MostComponentsOfASignature)
            {
                return TooLarge;
            }

            rows.AddRange(view.ComputeRows(measure));
            return null;
        }
        catch (LimitException)
        {
            return TooLarge;
        }
    }
}
