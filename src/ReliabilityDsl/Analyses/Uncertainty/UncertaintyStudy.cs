using System.Globalization;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Batches;
using ReliabilityDsl.Engine.Uncertainty;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// What all draws of an uncertainty analysis share. One analysis at the means of the parameters fixes the rows, and
/// builds the MDD. Every shard, and their merge, derives the same study from the same request.
/// </summary>
internal sealed class UncertaintyStudy
{
    private const long MinDraws = 4, MaxDraws = 1_000_000_000;
    private const long DefaultBatchedDraws = 10_000, DefaultAnalysedDraws = 1_000, DefaultSimulatedDraws = 100;

    /// <summary>The summaries of all replicates are in memory together. This many numbers are 2 GB.</summary>
    private const long MaxSummaryNumbers = 250_000_000;

    public UncertaintyStudy(Model model, Query query, UncertaintyOptions options, ProgressAndCancellation control)
    {
        Model = model;
        Options = options;
        Quantiles = query.Quantiles.Count > 0 ? TimeValidator.ValidateQuantiles(query.Quantiles) : DefaultQuantiles;
        var parameters = ListParameters(model);
        Validate(model, parameters, options, control);
        Query = query with { Quantiles = [] };
        AtMeans = Analyzer.Run(model, Query, GetAnalysisOptions(options.Seed, options.Threads), control);
        Notes = [.. AtMeans.Notes.Where(note => note.Message != AnalysisNotes.ForMeans(model)?.Message)];
        if (query.Measures.Count == 0)
        {
            Query = Query with { Measures = AtMeans.ResolvedQuery.Requested.Measures };
        }

        if (query.Levels.Count == 0)
        {
            FixLevels(parameters, control);
        }

        Keys = [.. AtMeans.Select(RowKeys.Of)];
        IsSampled = AtMeans.All(row => row.Method == Method.Simulated);
        Probabilities = new CappedProbabilities(model.System);
        Program = new FormulaProgram(parameters, Probabilities);
        if (options.UsesBatches)
        {
            Plan = BatchPlanner.TryCreate(AtMeans, Program, Probabilities, options.Analysis.CreateBudget(control));
        }

        var probabilities = Array.ConvertAll(Quantiles, quantile => quantile.ToDouble());
        Design = new DrawDesign(
            options.Draws ?? ChooseDrawCount(), parameters.Length, RowKeys.AssignRoles(AtMeans), probabilities);
        if (Design.Offsets[^1] > MaxSummaryNumbers / Design.ReplicateCount)
        {
            throw new LimitException(
                "the uncertainty analysis exceeds its memory limit; name fewer measures, levels, times or "
                + "components, or ask for fewer draws");
        }
    }

    public Model Model { get; }

    public UncertaintyOptions Options { get; }

    public Rational[] Quantiles { get; }

    /// <summary>The query of each draw.</summary>
    public Query Query { get; private set; }

    public Analysis AtMeans { get; private set; }

    /// <summary>The notes that hold for every draw.</summary>
    public List<Diagnostic> Notes { get; }

    /// <summary>The keys of each row.</summary>
    public Result[] Keys { get; }

    /// <summary>Whether no row could be computed at the means, so that all were sampled or simulated.</summary>
    public bool IsSampled { get; }

    public CappedProbabilities Probabilities { get; }

    /// <summary>Its inputs are the uncertain parameters.</summary>
    public FormulaProgram Program { get; }

    /// <summary>The plan for batches of draws, or null if each draw needs an analysis of its own.</summary>
    public BatchPlan? Plan { get; }

    public DrawDesign Design { get; }

    private static Rational[] DefaultQuantiles => [new(1, 20), new(1, 2), new(19, 20)];

    public static Quantity.Parameter[] ListParameters(Model model) =>
        Array.FindAll(model.Declarations.Parameters, parameter => parameter.Distribution is not null);

    /// <summary>The options of one analysis, with the seed and the threads for its sampling.</summary>
    public AnalysisOptions GetAnalysisOptions(long seed, int? threads) => Options.Analysis with
    {
        Sampling = Options.Analysis.Sampling with { Seed = seed, Threads = threads },
    };

    private static void Validate(
        Model model, Quantity.Parameter[] parameters, UncertaintyOptions options, ProgressAndCancellation control)
    {
        if (parameters.Length == 0)
        {
            var cause = model.Overrides.Count > 0 ? " that is not fixed by --set" : "";
            throw new RequestException(
                $"the model has no uncertain param{cause}; declare one like this: "
                + "param q ~ lognormal(median = 0.01, factor = 3)");
        }

        if (options.Draws is < MinDraws or > MaxDraws)
        {
            throw new RequestException(
                string.Create(CultureInfo.InvariantCulture, $"the number of draws must be between {MinDraws} and 1e9"));
        }

        var limits = new SimulationOptions { Threads = options.Threads, MaxSeconds = options.MaxSeconds };
        control.ApplyTo(limits, hasTimeAverages: false);
    }

    // The values of φ change with a structural parameter, but every draw must have the same rows.
    private void FixLevels(Quantity.Parameter[] parameters, ProgressAndCancellation control)
    {
        var resolved = AtMeans.ResolvedQuery;
        if (resolved.Requested.Levels is { } chosen)
        {
            Query = Query with { Levels = chosen };
        }
        else if (Array.Find(parameters, parameter => parameter.IsStructural) is { } structural
            && resolved is { System.IsBinary: false, Levels: [_, ..] }
            && AtMeans.Any(row => row.Level is not null))
        {
            Query = Query with { Levels = resolved.Levels };
            AtMeans = Analyzer.Run(Model, Query, GetAnalysisOptions(Options.Seed, Options.Threads), control);
            Notes.Add(Diagnostic.Note(
                $"the system's values can change with {structural.Name}, so the levels are its values at the means; "
                + "name the levels that you need"));
        }
    }

    private long ChooseDrawCount()
    {
        if (Plan is not null)
        {
            return DefaultBatchedDraws;
        }

        return AtMeans.Simulation is null ? DefaultAnalysedDraws : DefaultSimulatedDraws;
    }
}
