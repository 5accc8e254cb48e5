using ReliabilityDsl.Analyses;
using ReliabilityDsl.Reports;

namespace ReliabilityDsl;

public sealed partial class Model
{
    /// <summary>Computes these measures in the long run, or with none a short choice that suits the model.</summary>
    public Analysis Analyze(params Measure[] measures) => Analyze(new Query(measures));

    /// <summary>Computes what the query asks for.</summary>
    /// <exception cref="InvalidModelException">A measure that was asked for has no row with a meaning.</exception>
    public Analysis Analyze(Query query, AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        Analyzer.Run(this, Checked(query), options ?? new AnalysisOptions(), new ProgressAndCancellation(null, cancellation));

    /// <summary>Estimates these measures by discrete event simulation, or with none a short choice.</summary>
    public Analysis Simulate(params Measure[] measures) => Simulate(new Query(measures));

    /// <summary>Estimates what the query asks for. If it is cancelled, it gives the rows of the runs so far.</summary>
    /// <exception cref="InvalidModelException">A measure that was asked for has no row with a meaning.</exception>
    public Analysis Simulate(Query query, SimulationOptions? options = null, CancellationToken cancellation = default) =>
        Analyzer.Simulate(this, Checked(query), options ?? new SimulationOptions(), new ProgressAndCancellation(null, cancellation));

    /// <summary>Derives closed forms of these measures, or with none of <see cref="Measure.B1"/> and <see cref="Measure.B2"/>.</summary>
    public ClosedForms Derive(params Measure[] measures) => Derive(new Query(measures));

    /// <summary>Derives closed forms of what the query asks for, in the long run.</summary>
    /// <exception cref="InvalidModelException">A measure that was asked for has no row with a closed form.</exception>
    public ClosedForms Derive(Query query, DeriveOptions? options = null, CancellationToken cancellation = default) =>
        FormulaDeriver.Run(this, Checked(query), options ?? new DeriveOptions(), new ProgressAndCancellation(null, cancellation));

    /// <summary>Sets closed form, computed value and simulation of these measures side by side, or with none of a short choice.</summary>
    public Verification Verify(params Measure[] measures) => Verify(new Query(measures));

    /// <summary>Sets closed form, computed value and simulation of what the query asks for side by side.</summary>
    /// <exception cref="InvalidModelException">A measure that was asked for has no row with a meaning.</exception>
    public Verification Verify(Query query, SimulationOptions? options = null, CancellationToken cancellation = default) =>
        Verifier.Run(this, Checked(query), options ?? new SimulationOptions(), new AnalysisOptions(), new ProgressAndCancellation(null, cancellation));

    /// <summary>Computes these measures of structure alone, or with none an overview of what is quick to find.</summary>
    public Analysis Structure(params Measure[] measures) => Structure(new Query(measures));

    /// <summary>Computes what the query asks of the structure alone. It is always exact, so only the options' limits count.</summary>
    /// <exception cref="InvalidModelException">A measure that was asked for has no meaning for this structure.</exception>
    public Analysis Structure(Query query, AnalysisOptions? options = null, CancellationToken cancellation = default) =>
        StructureAnalyzer.Run(this, Checked(query), options ?? new AnalysisOptions(), new ProgressAndCancellation(null, cancellation));

    /// <summary>Computes these measures, or with none a short choice, at each value of one <c>param</c>.</summary>
    public ParameterSweep Sweep(Variation variation, params Measure[] measures) => Sweep([variation], new Query(measures));

    /// <summary>
    /// Computes what the query asks for at every combination of the values, the last <c>param</c> changing fastest. The options' limits
    /// hold for each point alone.
    /// </summary>
    /// <exception cref="InvalidModelException">The model is wrong at one of the points, which the message names.</exception>
    public ParameterSweep Sweep(
        IEnumerable<Variation> variations, Query query, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(variations);
        var points = new SweepGrid(this, [.. variations]);
        return new SweepRunner(this, points, Checked(query), options ?? new AnalysisOptions(), new ProgressAndCancellation(null, cancellation)).Run();
    }

    /// <summary>Makes one page of HTML with the main figures, drawings and charts. A section that cannot be had says why.</summary>
    /// <exception cref="InvalidModelException">A measure that was asked for has no meaning, or a sweep makes the model wrong.</exception>
    public HtmlReport Report(ReportOptions? options = null, CancellationToken cancellation = default) =>
        ReportGenerator.Run(this, options ?? new ReportOptions(), new ProgressAndCancellation(null, cancellation));

    private static Query Checked(Query query)
    {
        ArgumentNullException.ThrowIfNull(query);
        IEnumerable<object?>?[] lists = [query.Measures, query.Components, query.Joint];
        return query.Levels is null || query.Times is null || Array.Exists(lists, list => list is null || list.Contains(null))
            ? throw new ArgumentException("A query's lists may be empty, but neither they nor their items may be null.", nameof(query))
            : query;
    }
}
