using ReliabilityDsl.Analyses;
using ReliabilityDsl.Reports;

namespace ReliabilityDsl;

public sealed partial class Model
{
    /// <summary>Computes these measures in the steady state. With no measures, it computes a default set.</summary>
    public Analysis Analyze(params Measure[] measures) => Analyze(new Query(measures));

    /// <summary>Computes the measures of the query.</summary>
    /// <exception cref="InvalidModelException">A requested measure does not apply to the model.</exception>
    public Analysis Analyze(Query query, AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        Analyzer.Run(this, NoQuantiles(query), options ?? new(), WithoutProgress(cancellation));

    /// <summary>Estimates these measures by Monte Carlo simulation. With no measures, it takes a default set.</summary>
    public Analysis Simulate(params Measure[] measures) => Simulate(new Query(measures));

    /// <summary>Estimates the measures of the query. If it is cancelled, it returns the results so far.</summary>
    /// <exception cref="InvalidModelException">A requested measure does not apply to the model.</exception>
    public Analysis Simulate(
        Query query, SimulationOptions? options = null, CancellationToken cancellation = default) =>
        Analyzer.Simulate(this, Checked(query), options ?? new(), WithoutProgress(cancellation));

    /// <summary>
    /// Derives closed forms of these measures. The default is <see cref="Measure.B1"/> and <see cref="Measure.B2"/>.
    /// </summary>
    public ClosedForms Derive(params Measure[] measures) => Derive(new Query(measures));

    /// <summary>Derives closed forms of the measures of the query, in the steady state.</summary>
    /// <exception cref="InvalidModelException">A requested measure has no closed form.</exception>
    public ClosedForms Derive(Query query, DeriveOptions? options = null, CancellationToken cancellation = default) =>
        FormulaDeriver.Run(this, Checked(query), options ?? new(), WithoutProgress(cancellation));

    /// <summary>
    /// Compares the closed form, the computed value and a simulation of these measures, or of a default set.
    /// </summary>
    public Verification Verify(params Measure[] measures) => Verify(new Query(measures));

    /// <summary>Compares the closed form, the computed value and a simulation of the measures of the query.</summary>
    /// <exception cref="InvalidModelException">A requested measure does not apply to the model.</exception>
    public Verification Verify(
        Query query, SimulationOptions? options = null, CancellationToken cancellation = default) =>
        Verifier.Run(this, NoQuantiles(query), options ?? new(), new(), WithoutProgress(cancellation));

    /// <summary>
    /// Computes these structural measures, which need no probabilities. With no measures, it gives an overview.
    /// </summary>
    public Analysis Structure(params Measure[] measures) => Structure(new Query(measures));

    /// <summary>
    /// Computes the structural measures of the query. They are always exact, so only the options' limits apply.
    /// </summary>
    /// <exception cref="InvalidModelException">A requested measure does not apply to this structure.</exception>
    public Analysis Structure(Query query, AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        StructureAnalyzer.Run(this, Checked(query), options ?? new(), WithoutProgress(cancellation));

    /// <summary>Computes these measures, or a default set, at each value of one <c>param</c>.</summary>
    public ParameterSweep Sweep(Variation variation, params Measure[] measures) =>
        Sweep([variation], new Query(measures));

    /// <summary>
    /// Computes the measures of the query at every combination of the values. The last <c>param</c> changes fastest.
    /// The options' limits apply to each point separately.
    /// </summary>
    /// <exception cref="InvalidModelException">The model is invalid at a point, which the message names.</exception>
    public ParameterSweep Sweep(
        IEnumerable<Variation> variations,
        Query query,
        AnalysisOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(variations);
        var grid = new SweepGrid(this, [.. variations]);
        return new SweepRunner(this, grid, NoQuantiles(query), options ?? new(), WithoutProgress(cancellation)).Run();
    }

    /// <summary>
    /// Computes the measures of the query at each point of a list, such as draws from a posterior distribution. Every
    /// point gives values to the same <c>param</c>s. Times are in <see cref="TimeUnit"/>.
    /// </summary>
    /// <exception cref="InvalidModelException">The model is invalid at a point, which the message names.</exception>
    public ParameterSweep SweepPoints(
        IEnumerable<IReadOnlyDictionary<string, Rational>> points,
        Query query,
        AnalysisOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        var grid = new SweepGrid(this, [], PointColumn.FromPoints([.. points]));
        return new SweepRunner(this, grid, NoQuantiles(query), options ?? new(), WithoutProgress(cancellation)).Run();
    }

    /// <summary>Draws the uncertain <c>param</c>s, and shows how these measures, or a default set, vary.</summary>
    public UncertaintyAnalysis Uncertainty(params Measure[] measures) => Uncertainty(new Query(measures));

    /// <summary>
    /// Draws the uncertain <c>param</c>s, and shows how the measures of the query vary. The default
    /// <see cref="Query.Quantiles"/> are 0.05, 0.5 and 0.95. If it is cancelled, it returns the results so far,
    /// provided that they are enough for standard errors.
    /// </summary>
    /// <exception cref="InvalidModelException">A draw makes the model invalid. The message names it.</exception>
    public UncertaintyAnalysis Uncertainty(
        Query query, UncertaintyOptions? options = null, CancellationToken cancellation = default) =>
        UncertaintyRunner.Run(this, Checked(query), options ?? new(), WithoutProgress(cancellation));

    /// <summary>
    /// Creates one HTML page with the main results, drawings and charts. A section that cannot be computed says why.
    /// </summary>
    /// <exception cref="InvalidModelException">
    /// A requested measure does not apply to the model, or the model is invalid at a point of a sweep.
    /// </exception>
    public HtmlReport Report(ReportOptions? options = null, CancellationToken cancellation = default) =>
        ReportGenerator.Run(this, options ?? new(), WithoutProgress(cancellation));

    private static ProgressAndCancellation WithoutProgress(CancellationToken cancellation) => new(null, cancellation);

    private static Query NoQuantiles(Query query) => Checked(query).Quantiles.Count == 0
        ? query
        : throw new RequestException("the quantiles of a period come from simulated histories; use Simulate");

    private static Query Checked(Query query)
    {
        ArgumentNullException.ThrowIfNull(query);
        IEnumerable<object?>?[] lists = [query.Measures, query.Components, query.Joint];
        var hasNull = query.Levels is null
            || query.Times is null
            || query.Periods is null
            || query.Quantiles is null
            || Array.Exists(lists, list => list is null || list.Contains(null));
        return hasNull
            ? throw new ArgumentException("A query's lists may be empty, but must not be or hold null.", nameof(query))
            : query;
    }
}
