using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Computes the structural measures that a designer usually wants first. After the decision diagram is built, the work
/// is limited to a number of steps. So it is quick, and it leaves out the same measures on every machine.
/// </summary>
internal static class StructureOverview
{
    // These limits were chosen by experience.
    private const int MaxLevels = 6;
    private const int MaxSignatureComponents = 200;
    private const long BaseSteps = 40_000_000;
    private const long StepsPerEdge = 4;

    private const string TooLarge = "for a model this large, they are computed only if you name them";

    // The cheap measures come first, because all measures after the last step are left out.
    private static Measure[] Measures =>
    [
        Measure.Structural, Measure.Diagonal, Measure.Monotone, Measure.Coherent,
        .. Measure.RelevanceMeasures, .. Measure.ClassMeasures,
        Measure.CutVector, Measure.PathVector, Measure.Signature,
    ];

    public static Analysis Create(Model model, AnalysisQuery requested, int? maxVectors, ResourceBudget budget)
    {
        var mdd = model.Compiled.GetMddOfComponents(budget);
        var notes = new List<Diagnostic>();
        var levelCount = mdd.Values.Length - 1;
        requested = requested with { Measures = Measures, MaxVectors = maxVectors ?? TextPage.DefaultMaxRows };
        if (requested.Levels is null && levelCount > MaxLevels)
        {
            notes.Add(Diagnostic.Note(
                $"the system has {levelCount} levels, and only {MaxLevels} of them are analysed; "
                + "name the levels to get others"));
            requested = requested with { Levels = [.. Subsampling.EvenlySpaced(mdd.Values[1..], MaxLevels)] };
        }

        var query = new ResolvedQuery(model.System, requested, mdd.Values);
        using var structure = new ExactStructureQuantities(mdd, query, LimitSteps(budget, mdd.EdgeCount))
        {
            ApproximatesCuts = model.Declarations.ApproximatesCutSets,
        };
        var table = new ResultTable();
        var leftOut = new List<(Measure Measure, string Reason)>();
        foreach (var measure in requested.Measures)
        {
            if (AddRowsOrExplain(structure, measure, table) is { } reason)
            {
                leftOut.Add((measure, reason));
            }
        }

        if (maxVectors is not null)
        {
            StructureAnalyzer.MarkUnrequestedCounts(table, requested.Measures);
        }

        notes.AddRange(StructureAnalyzer.NoteApproximation(structure));
        notes.AddRange(
            from omission in leftOut
            group NameInNote(omission.Measure) by omission.Reason into names
            select Diagnostic.Note($"left out: {string.Join(", ", names.Distinct())}; {names.Key}"));
        return new Analysis(model, query, table, notes) { IsOverview = maxVectors is null };
    }

    private static ResourceBudget LimitSteps(ResourceBudget budget, long edgeCount) => new()
    {
        MaxSteps = BaseSteps + StepsPerEdge * edgeCount,
        MaxBytes = budget.MaxBytes,
        MaxSeconds = budget.MaxSeconds,
        Cancellation = budget.Cancellation,
        Progress = budget.Progress,
    };

    private static string NameInNote(Measure measure)
    {
        if (Measure.RelevanceMeasures.Contains(measure))
        {
            return "relevance";
        }

        return Measure.ClassMeasures.Contains(measure) ? "classes" : measure.Name;
    }

    // Returns null if the rows were added, and otherwise the reason why the measure is left out.
    private static string? AddRowsOrExplain(ExactStructureQuantities structure, Measure measure, ResultTable table)
    {
        try
        {
            if (structure.NotApplicableReason(measure) is { } reason)
            {
                // The counterexample to monotonicity is shown only once, in the row of that measure.
                return reason.StartsWith(Measure.NotMonotonePrefix, StringComparison.Ordinal)
                    ? "the system is not monotone"
                    : reason;
            }

            if (measure == Measure.Signature && structure.Query.System.Components.Length > MaxSignatureComponents)
            {
                return TooLarge;
            }

            table.AddRange(structure.ComputeRows(measure));
            return null;
        }
        catch (LimitException)
        {
            return TooLarge;
        }
    }
}
