using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Analyses a model at each point of a sweep. Points of one structure are visited in a run, and each hands its diagram to the next, so
/// that every diagram is built once and only one is held at a time.
/// </summary>
internal sealed class SweepRunner(Model model, SweepGrid points, Query query, AnalysisOptions options, ProgressAndCancellation watch)
{
    private const int MostRows = 20_000_000;

    private Model? previous;
    private int diagrams;

    /// <summary>The note that the previous point was sampled, if its structure was too large for a diagram.</summary>
    private Diagnostic? fallback;

    public ParameterSweep Run() => SweepAssembler.Assemble(model, points, query, AnalyzePoints(new Shard(1, 1), MostRows), diagrams);

    /// <summary>One shard's points, in the order in which a whole sweep visits them.</summary>
    public SweepPointResult[] AnalyzePoints(Shard shard, int mostRows)
    {
        // A range that runs too far is told before the work starts.
        At(points.Count - 1, () => model.With(points.ParameterValuesAt(points.Count - 1)));

        var (order, ofOneStructure) = points.GroupedBy(Shaping(model).Select(parameter => parameter.Name).ToHashSet().Contains);
        var own = shard.RoundRobinPartOf(order, ofOneStructure);
        var (visited, size) = (new SweepPointResult[own.Length], 0L);
        for (var done = 0; done < own.Length; done++)
        {
            visited[done] = At(own[done], () => AnalyzePoints(own[done], Following(done, own.Length)));
            watch.Cancellation.ThrowIfCancellationRequested();
            if ((size += visited[done].Rows.Length) > mostRows)
            {
                throw new LimitException(
                    $"the sweep passes the limit of {NumberFormat.Count(mostRows, "row")}; name fewer measures or levels, or use more shards");
            }
        }

        return visited;
    }

    // Whatever shaped the first model has the same value in the second, so checking the second took the same turns.
    private static bool HaveOneStructure(Model first, Model second) => Shaping(first).SequenceEqual(Shaping(second));

    private static IEnumerable<(string Name, Rational Value)> Shaping(Model model) =>
        from parameter in model.Declarations.Parameters where parameter.IsStructural select (parameter.Name, parameter.Value);

    private static Query Without(Query asked, Measure[] dropped)
    {
        Measure[] rest = [.. asked.Measures.Except(dropped)];
        return asked with
        {
            Measures = rest,
            Joint = Array.Exists(rest, measure => measure.HasAnyKey(MeasureKeys.Contrast)) ? asked.Joint : [],
            CommonCause = asked.CommonCause && Array.Exists(rest, measure => measure.HasAnyKey(MeasureKeys.Subcomponent)),
            MostVectors = Array.Exists(rest, measure => measure.ListsVectors) ? asked.MostVectors : null,
        };
    }

    private SweepPointResult AnalyzePoints(int point, ProgressAndCancellation following)
    {
        var set = points.ParameterValuesAt(point);
        var current = model.With(set);
        previous ??= model;
        if (HaveOneStructure(previous, current))
        {
            current.Compiled.ShareMdd(previous.Compiled);
        }
        else
        {
            fallback = null;
        }

        (previous, var hadDiagram) = (current, current.Compiled.HasMdd);
        List<Diagnostic> told = [.. current.Warnings.ExceptBy(model.Warnings.Select(known => known.Message), warning => warning.Message)];
        var refusals = new List<(Measure Measure, Diagnostic Why)>();
        var analysis = Analyze(current, query, following, refusals);
        told.AddRange(refusals.Select(refusal => new Diagnostic(Severity.Warning, refusal.Why.Message, refusal.Why.File)));
        diagrams += current.Compiled.HasMdd && !hadDiagram ? 1 : 0;
        var fellBack = options.Method == AnalysisMethod.Auto && !current.Compiled.HasMdd;
        fallback ??= fellBack && analysis is { Simulation: not null, Notes: [var why, ..] } ? why : null;
        return new SweepPointResult(
            point,
            [.. analysis?.Select(row => new SweptResult(set, row) { IsExported = analysis.IsExported(row) }) ?? []],
            [.. told.Concat(fallback is null ? [] : [fallback]).Concat(analysis?.Notes ?? [])],
            [.. refusals]);
    }

    // A measure may lose its meaning at one end of a range, as availability does where a capacity is 0. That costs only its own rows.
    private Analysis? Analyze(Model current, Query asked, ProgressAndCancellation following, List<(Measure, Diagnostic)> refusals)
    {
        try
        {
            return Analyzer.Run(current, asked, fallback is null ? options : options with { Method = AnalysisMethod.Sample }, following);
        }
        catch (InvalidModelException refused) when (refused.NotApplicableMeasures.Intersect(asked.Measures).Any())
        {
            refusals.AddRange(refused.NotApplicableMeasures.Zip(refused.Diagnostics));
            return Without(asked, refused.NotApplicableMeasures) is { Measures.Count: > 0 } rest ? Analyze(current, rest, following, refusals) : null;
        }
    }

    private ProgressAndCancellation Following(int done, int count)
    {
        if (watch.Progress is not { } progress)
        {
            return watch;
        }

        var stage = $"point {done + 1} of {count}";
        progress(stage, (double)done / count);
        return watch with { Progress = (step, share) => progress($"{stage}: {step}", (done + Math.Clamp(share, 0, 1)) / count) };
    }

    private T At<T>(int point, Func<T> work)
    {
        string Where() => $"the sweep stopped at {points.Describe(point)}";

        try
        {
            return work();
        }
        catch (InvalidModelException invalid)
        {
            throw new InvalidModelException([.. invalid.Diagnostics, Diagnostic.Note(Where())]);
        }
        catch (ModelLimitException limit)
        {
            throw new ModelLimitException([.. limit.Diagnostics, Diagnostic.Note(Where())]);
        }
        catch (LimitException limit)
        {
            throw new LimitException($"{limit.Message} ({Where()})");
        }
        catch (RequestException wrong)
        {
            throw new RequestException($"{wrong.Message} ({Where()})");
        }
    }
}
