using ReliabilityDsl.Analyses;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl.Reports;

/// <summary>The uncertainty analyses behind the intervals of a report. It is empty if no param is uncertain.</summary>
internal sealed class ReportUncertainty(ReportContext context)
{
    /// <summary>The intervals go from the first to the last of the default quantiles.</summary>
    public const string IntervalName = "90% interval";

    /// <summary>With a larger MDD, the default number of draws would not fit into the time of a section.</summary>
    private const long MaxEdgesForDefaultDraws = 100_000, DrawsForLargeMdd = 1000;

    private readonly Dictionary<Result, UncertainResult> summaries = [];

    public bool IsNeeded { get; } = UncertaintyStudy.ListParameters(context.Model).Length > 0;

    /// <summary>The analyses of the summary's figures and rankings.</summary>
    public List<SectionResult<UncertaintyAnalysis>> Analyses { get; } = [];

    public static string Describe(UncertainResult row) =>
        $"{UncertaintyLayout.FormatRounded(row.Quantiles[0])} to {UncertaintyLayout.FormatRounded(row.Quantiles[^1])}";

    /// <summary>Draws the params for everything that the summary shows.</summary>
    public void ComputeForSummary(ImportanceRanking? losses, SectionTimeBudget budget)
    {
        Measure[] system =
            [Measure.Availability, Measure.Unavailability, .. context.HasBinaryOutput ? [] : new[] { Measure.Mean }];
        var rankings = new[] { context.PrimaryRanking.Value, context.CriticalityRanking }.OfType<ImportanceRanking>();
        Analyses.AddRange(Compute([.. system, .. rankings.Select(ranking => ranking.Measure)], budget));
        if (context.Mttf?.Value is [var mttf, ..])
        {
            Analyses.Add(Run(new Query(Measure.Mttf) { Levels = [mttf.Level!.Value] }, budget));
        }

        if (context.AtRequestedTime?.Value is not null)
        {
            Analyses.Add(Run(context.CreateQuery(system) with { Times = [context.Times[^1]] }, budget));
        }

        if (losses is { Rows: [{ Item: var row }, ..] })
        {
            var query = context.CreateQuery(losses.Measure) with
            {
                Times = row.Time is { } time ? [time] : [],
                Periods = row.Period is { } period ? [period] : [],
            };
            Analyses.Add(Run(query, budget));
        }
    }

    /// <summary>Draws the params for these measures, at the level and the time of the report.</summary>
    public List<SectionResult<UncertaintyAnalysis>> Compute(IEnumerable<Measure> measures, SectionTimeBudget budget) =>
    [
        .. from measure in IsNeeded ? measures.Distinct() : []
           where !summaries.Keys.Any(key => key.Measure == measure)
           group measure by context.IsLifetimeMeasure(measure) into batch
           select Run(context.CreateLifetimeOrTimeQuery([.. batch]), budget),
    ];

    /// <summary>Returns how a result of the report varies, or null if that was not computed.</summary>
    public UncertainResult? Find(Result row) => IsNeeded ? summaries.GetValueOrDefault(RowKeys.Of(row)) : null;

    /// <summary>Returns the absolute values that the interval of a result covers, or null if it has none.</summary>
    public (double Low, double High)? FindRangeOfMagnitude(Result row) =>
        Find(row)?.Quantiles is [{ Value: var low }, .., { Value: var high }] && low <= high
            ? (Math.Abs(Math.Clamp(0, low, high)), Math.Max(Math.Abs(low), Math.Abs(high)))
            : null;

    private SectionResult<UncertaintyAnalysis> Run(Query query, SectionTimeBudget budget)
    {
        var analysis = context.GetAnalysisOptions();
        var options = new UncertaintyOptions
        {
            Draws = context.Model.Compiled.FindMdd(context.SystemValues)?.EdgeCount > MaxEdgesForDefaultDraws
                ? DrawsForLargeMdd
                : null,
            Seed = analysis.Sampling.Seed,
            Threads = analysis.Sampling.Threads,
            Analysis = analysis,
        };
        var result = budget.Try(progress => UncertaintyRunner.Run(context.Model, query, options, progress));
        foreach (var summary in result.Value?.Summaries ?? [])
        {
            summaries[RowKeys.Of(summary.Mean)] = summary;
        }

        return result;
    }
}
