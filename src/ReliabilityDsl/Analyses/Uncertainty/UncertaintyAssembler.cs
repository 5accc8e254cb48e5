using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Uncertainty;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>Turns the replicates of an uncertainty analysis into its rows and notes, here or after a merge.</summary>
internal sealed class UncertaintyAssembler
{
    private const int MaxDrawWarnings = 5;

    /// <summary>A quantile with fewer draws than this beyond it is close to the most extreme draw.</summary>
    private const double MinTailDraws = 4.5;

    private readonly UncertaintyStudy study;
    private readonly ReplicateSummary[] replicates;
    private readonly long drawCount;
    private readonly double[] undefinedShares;
    private readonly double[] noiseShares;
    private readonly Dictionary<int, int> groupSizes;

    private UncertaintyAssembler(UncertaintyStudy study, ReplicateSummary[] replicates)
    {
        this.study = study;
        this.replicates = replicates;
        drawCount = replicates.Sum(replicate => 2L * study.Design.PairCount(replicate.Index));
        undefinedShares = new double[study.Keys.Length];
        noiseShares = new double[study.Keys.Length];
        groupSizes =
            study.Design.Rows.Select(role => role.RankGroup).OfType<int>().CountBy(group => group).ToDictionary();
    }

    public static UncertaintyAnalysis Assemble(UncertaintyStudy study, ReplicateSummary[] replicates) =>
        new UncertaintyAssembler(study, replicates).Assemble();

    private static string Percent(double share) => $"{NumberFormat.Significant(100 * share, 2)}%";

    private UncertaintyAnalysis Assemble()
    {
        var summaries = new UncertainResult[study.Keys.Length];
        ParallelJobs.Run(summaries.Length, row => summaries[row] = Estimate(row));
        return new UncertaintyAnalysis(study.AtMeans, summaries, [.. study.Notes, .. ListNotes()])
        {
            Parameters = Array.ConvertAll(study.Program.Inputs, parameter => parameter.Name).AsReadOnly(),
            Draws = drawCount,
            Seed = study.Options.Seed,
            WasInterrupted = drawCount < study.Design.DrawCount,
        };
    }

    private UncertainResult Estimate(int row)
    {
        var estimator = new RowEstimator(study.Design, replicates, row);
        undefinedShares[row] = estimator.UndefinedShare;
        noiseShares[row] = estimator.NoiseShare;
        var key = study.Keys[row];
        Result Create((double Value, double StandardError) estimate, Statistic? statistic = null) => key with
        {
            Value = estimate.Value + 0.0,
            StandardError = estimate.StandardError,
            DegreesOfFreedom = replicates.Length - 1,
            Statistic = statistic,
        };

        var role = study.Design.Rows[row];
        var quantiles = study.Quantiles.Select((p, index) => Create(estimator.Quantile(index)) with { Quantile = p });
        var shares = study.Program.Inputs.Select((parameter, index) =>
            Create(estimator.VarianceShare(index), Statistic.VarianceShare) with { Parameter = parameter.Name });
        return new UncertainResult(
            Create(estimator.Mean), Create(estimator.StandardDeviation(), Statistic.StandardDeviation), [.. quantiles])
        {
            FirstRankShare = role.RankGroup is { } group
                ? BoundIfUnanimous(Create(estimator.FirstRankShare(), Statistic.FirstRankShare), groupSizes[group])
                : null,
            VarianceShares = role.HasVarianceShares ? [.. shares] : [],
        };
    }

    // Something that none of n independent draws showed has a probability below 3 / n. Half of the draws repeat values.
    private Result BoundIfUnanimous(Result share, int competitors) => share.Value is 0 or 1 && competitors > 1
        ? share with { StandardError = 2.0 / drawCount, IsBound = true }
        : share;

    private IEnumerable<Diagnostic> ListNotes()
    {
        if (replicates.Sum(replicate => (long)replicate.CappedDraws) is > 0 and var capped)
        {
            yield return Diagnostic.Warning(
                $"a probability was above 1 in {Percent((double)capped / drawCount)} of the draws, and counts as 1");
        }

        if (undefinedShares.Any(share => share > 0))
        {
            yield return Diagnostic.Warning(
                $"{ListMeasures(undefinedShares)}: a row has no value in up to {Percent(undefinedShares.Max())} of "
                + "the draws, so it has no mean, spread or quantiles");
        }

        if (noiseShares.Any(share => share > 0))
        {
            yield return Diagnostic.Warning(
                $"{ListMeasures(noiseShares)}: each draw is simulated, and that noise is up to "
                + $"{Percent(noiseShares.Max())} of the variance. It is taken out of sd and the variance shares, but "
                + "it is in the quantiles and the first ranks; more --runs reduce it");
        }

        if (Array.Find(study.Program.Inputs, study.Program.HasDrawnArguments) is { } nested)
        {
            yield return Diagnostic.Note(
                $"the distribution of {nested.Name} depends on another uncertain param, so its variance share is "
                + "only for the spread that it adds");
        }

        var extreme = study.Quantiles.Where(p => Math.Min(p.ToDouble(), 1 - p.ToDouble()) * drawCount < MinTailDraws);
        foreach (var quantile in extreme)
        {
            yield return Diagnostic.Warning(
                $"too few draws lie beyond the quantile {quantile} to estimate it or its error; ask for more --draws");
        }

        foreach (var message in replicates.SelectMany(replicate => replicate.Warnings).Distinct().Take(MaxDrawWarnings))
        {
            yield return Diagnostic.Warning($"in some draws: {message}");
        }

        if (drawCount < study.Design.DrawCount)
        {
            yield return Diagnostic.Warning(
                $"stopped early; the results use the first {NumberFormat.Count(drawCount, "draw")}");
        }
    }

    private string ListMeasures(double[] shares) =>
        string.Join(", ", study.Keys.Where((_, row) => shares[row] > 0).Select(key => key.Measure.Name).Distinct());
}
