using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl;

/// <summary>
/// The results of an uncertainty analysis. For each row of an ordinary analysis it has the mean, the quantiles and the
/// other statistics of the draws. <see cref="Findings{TRow}.Get"/> gives a mean. This type is immutable.
/// </summary>
public sealed class UncertaintyAnalysis : Findings<Result>
{
    internal UncertaintyAnalysis(Analysis atMeans, UncertainResult[] summaries, IReadOnlyList<Diagnostic> notes)
        : base(atMeans.Model, notes)
    {
        AtMeans = atMeans;
        Summaries = summaries.AsReadOnly();
        Rows = [.. summaries.SelectMany(summary => summary.Rows)];
    }

    /// <summary>The same rows, grouped by the result that they describe.</summary>
    public IReadOnlyList<UncertainResult> Summaries { get; }

    /// <summary>The names of the parameters that were drawn.</summary>
    public IReadOnlyList<string> Parameters { get; internal init; } = [];

    /// <summary>The number of draws.</summary>
    public long Draws { get; internal init; }

    /// <summary>The seed of the random numbers.</summary>
    public long Seed { get; internal init; }

    /// <summary>Whether it was cancelled or ran out of time. The results then come from the draws so far.</summary>
    public bool WasInterrupted { get; internal init; }

    internal Analysis AtMeans { get; }

    private protected override IReadOnlyList<Result> Rows { get; }

    /// <summary>Returns the statistics of the one result with these keys.</summary>
    /// <exception cref="KeyNotFoundException">No result has these keys, or several have them.</exception>
    public UncertainResult GetSummary(
        Measure measure,
        string? component = null,
        string? state = null,
        Rational? level = null,
        Rational? time = null,
        string? versus = null,
        string? parameter = null,
        Period? period = null) =>
        new ResultFilter(measure, component, state, versus, parameter, level, time, period)
            .FindSingle(Summaries, row => row.Mean);

    private protected override Result ResultOf(Result row) => row;

    private protected override OutputDocument ToDocument()
    {
        var table = new ResultTable();
        table.AddRange(Rows);
        return new OutputDocument(Model, ResultColumns.CreateTable(table))
        {
            HeaderFields =
            [
                ("draws", OutputField.FromInteger(Draws)),
                ("seed", OutputField.FromInteger(Seed)),
                ("interrupted", OutputField.FromFlag(WasInterrupted)),
            ],
        };
    }

    private protected override void Print(TextPage page) => UncertaintyLayout.Print(page, this);
}

/// <summary>How one result varies with the uncertain parameters. This type is immutable.</summary>
public sealed class UncertainResult
{
    internal UncertainResult(Result mean, Result standardDeviation, Result[] quantiles)
    {
        Mean = mean;
        StandardDeviation = standardDeviation;
        Quantiles = quantiles.AsReadOnly();
    }

    /// <summary>The mean over the draws. In general it differs from the result at the parameters' means.</summary>
    public Result Mean { get; }

    /// <summary>The standard deviation over the draws.</summary>
    public Result StandardDeviation { get; }

    /// <summary>The quantiles, in ascending order.</summary>
    public IReadOnlyList<Result> Quantiles { get; }

    /// <summary>For a result of a component, the share of the draws in which it ranks first. Otherwise null.</summary>
    public Result? FirstRankShare { get; internal init; }

    /// <summary>For a result of the system, each parameter's share of its variance. Otherwise empty.</summary>
    public IReadOnlyList<Result> VarianceShares { get; internal init; } = [];

    internal Result[] Rows =>
        [Mean, .. Quantiles, StandardDeviation, .. FirstRankShare is { } first ? [first] : VarianceShares];
}
