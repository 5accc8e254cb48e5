using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Analyses a model at each point of a sweep. Points with the same structure are analysed one after another, and each
/// passes its decision diagram to the next. So every diagram is built once, and only one is in memory at a time.
/// </summary>
internal sealed class SweepRunner(
    Model model, SweepGrid grid, Query query, AnalysisOptions options, ProgressAndCancellation control)
{
    private const int MaxRows = 20_000_000;

    private readonly ResultTable table = [];
    private Model? previousModel;
    private int diagramBuildCount;

    /// <summary>The note that says why this structure is sampled, if it was too large for a diagram.</summary>
    private Diagnostic? samplingNote;

    public ParameterSweep Run()
    {
        var points = AnalyzePoints(new Shard(1, 1), MaxRows);
        return SweepAssembler.Assemble(model, grid, query, points, diagramBuildCount);
    }

    /// <summary>Analyses the points of one shard, in the order in which a whole sweep would analyse them.</summary>
    public SweepPointResult[] AnalyzePoints(Shard shard, int maxRows)
    {
        // If a range goes too far, report that before the work starts.
        var lastPoint = grid.Count - 1;
        WithPointInErrors(lastPoint, () => model.With(grid.ParameterValuesAt(lastPoint)));

        var structural = ListStructuralParameters(model).Select(parameter => parameter.Name).ToHashSet();
        var (allPoints, pointsPerStructure) = grid.GroupBy(structural.Contains);
        var points = shard.RoundRobinPartOf(allPoints, pointsPerStructure);
        var results = new SweepPointResult[points.Length];
        var batches = SweepBatches.TryCreate(model, grid, query, options, control, points);
        diagramBuildCount += batches?.DiagramBuildCount ?? 0;
        previousModel = batches?.Model;
        for (var i = 0; i < points.Length; i++)
        {
            results[i] = batches?.TryAddRows(i, table)
                ?? WithPointInErrors(points[i], () => AnalyzePoint(points[i], StartProgress(i, points.Length)));
            control.Cancellation.ThrowIfCancellationRequested();
            if (table.Count > maxRows)
            {
                throw new LimitException(
                    $"the sweep exceeds the limit of {NumberFormat.Count(maxRows, "row")}; "
                    + "name fewer measures or levels, or use more shards");
            }
        }

        return results;
    }

    /// <summary>Whether all parameters that shaped the first model have the same values in the second.</summary>
    public static bool HaveSameStructure(Model first, Model second) =>
        ListStructuralParameters(first).SequenceEqual(ListStructuralParameters(second));

    private static IEnumerable<(string Name, Rational Value)> ListStructuralParameters(Model model) =>
        from parameter in model.Declarations.Parameters
        where parameter.IsStructural
        select (parameter.Name, parameter.Value);

    private static Query RemoveMeasures(Query query, Measure[] removed)
    {
        Measure[] kept = [.. query.Measures.Except(removed)];
        bool AnyHas(MeasureKeys keys) => Array.Exists(kept, measure => measure.HasAnyKey(keys));

        return query with
        {
            Measures = kept,
            Joint = AnyHas(MeasureKeys.Contrast) ? query.Joint : [],
            CommonCause = query.CommonCause && AnyHas(MeasureKeys.Subcomponent),
            MaxVectors = Array.Exists(kept, measure => measure.ListsVectors) ? query.MaxVectors : null,
        };
    }

    private SweepPointResult AnalyzePoint(int point, ProgressAndCancellation pointControl)
    {
        var current = model.With(grid.ParameterValuesAt(point));
        ReuseDiagram(current);
        var hadDiagram = current.Compiled.HasMdd;
        var notApplicable = new List<(Measure Measure, Diagnostic Why)>();
        var analysis = AnalyzeApplicableMeasures(current, query, pointControl, notApplicable);
        if (current.Compiled.HasMdd && !hadDiagram)
        {
            diagramBuildCount++;
        }

        var fellBackToSampling = options.Method == AnalysisMethod.Auto && !current.Compiled.HasMdd;
        if (fellBackToSampling && analysis is { Simulation: not null, Notes: [var reason, ..] })
        {
            samplingNote ??= reason;
        }

        Diagnostic[] notes =
        [
            .. current.Warnings.ExceptBy(model.Warnings.Select(known => known.Message), warning => warning.Message),
            .. notApplicable.Select(error => new Diagnostic(Severity.Warning, error.Why.Message, error.Why.File)),
            .. samplingNote is null ? Array.Empty<Diagnostic>() : [samplingNote],
            .. analysis?.Notes ?? [],
        ];
        return new SweepPointResult(point, table.AddRange(analysis?.Table ?? []), notes, [.. notApplicable]);
    }

    private void ReuseDiagram(Model current)
    {
        previousModel ??= model;
        if (HaveSameStructure(previousModel, current))
        {
            current.Compiled.ShareMdd(previousModel.Compiled);
        }
        else
        {
            samplingNote = null;
        }

        previousModel = current;
    }

    // A measure may not apply at one end of a range. For example, there is no availability where a capacity is 0. Only
    // the rows of that measure at that point are then left out.
    private Analysis? AnalyzeApplicableMeasures(
        Model current, Query remaining, ProgressAndCancellation pointControl, List<(Measure, Diagnostic)> notApplicable)
    {
        try
        {
            var pointOptions = samplingNote is null ? options : options with { Method = AnalysisMethod.Sample };
            return Analyzer.Run(current, remaining, pointOptions, pointControl);
        }
        catch (InvalidModelException error) when (error.NotApplicableMeasures.Intersect(remaining.Measures).Any())
        {
            notApplicable.AddRange(error.NotApplicableMeasures.Zip(error.Diagnostics));
            return RemoveMeasures(remaining, error.NotApplicableMeasures) is { Measures.Count: > 0 } rest
                ? AnalyzeApplicableMeasures(current, rest, pointControl, notApplicable)
                : null;
        }
    }

    // Reports the start of a point, and returns a control that scales the point's progress to that of the whole sweep.
    private ProgressAndCancellation StartProgress(int finishedPoints, int pointCount)
    {
        if (control.Progress is not { } progress)
        {
            return control;
        }

        var stage = $"point {finishedPoints + 1} of {pointCount}";
        progress(stage, (double)finishedPoints / pointCount);
        return control with
        {
            Progress = (step, fraction) =>
                progress($"{stage}: {step}", (finishedPoints + Math.Clamp(fraction, 0, 1)) / pointCount),
        };
    }

    private T WithPointInErrors<T>(int point, Func<T> work) =>
        ErrorContext.Run(work, () => $"the sweep stopped at {grid.Describe(point)}");
}
