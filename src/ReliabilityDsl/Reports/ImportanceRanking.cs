using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports;

/// <summary>The components or subcomponents, sorted by one importance measure with the most important first.</summary>
internal sealed class ImportanceRanking
{
    private static readonly Measure[] InterventionMeasures =
        [Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.Rrw];

    private readonly Dictionary<string, int> indexByComponent = [];

    private ImportanceRanking(Measure measure, Result[] rows, IReadOnlyList<Diagnostic> notes)
    {
        Measure = measure;
        Notes = notes;
        Rows = [.. ImportanceScore.Rank(rows, row => ImportanceScore.FromRows([row]))];
        MaxMagnitude = Rows.Select(row => row.Score.Magnitude).Where(double.IsFinite).Append(0).Max();
        foreach (var (index, row) in Rows.Index())
        {
            indexByComponent.TryAdd(row.Item.Component!, index);
        }
    }

    /// <summary>The measures that have one value for each component or subcomponent.</summary>
    public static Measure[] SupportedMeasures => field ??= Array.FindAll(
        MeasureCatalog.Probabilistic,
        measure => measure.HasAnyKey(MeasureKeys.Component | MeasureKeys.Subcomponent)
            && !measure.HasAnyKey(MeasureKeys.State));

    public Measure Measure { get; }

    public Ranked<Result>[] Rows { get; }

    public IReadOnlyList<Diagnostic> Notes { get; }

    /// <summary>The largest finite absolute value.</summary>
    public double MaxMagnitude { get; }

    /// <summary>Returns the requested measures, or else those that suit the model. The first is the primary.</summary>
    public static Measure[] SelectMeasures(ReportContext context) => context.Options.Measures.Count > 0
        ? [.. context.Options.Measures.Distinct()]
        : [.. ListDefaultMeasures(context).Distinct().Where(context.IsApplicable)];

    /// <summary>
    /// Ranks by the primary measure. If that reaches a limit and the user did not name it, ranks by the
    /// cheapest one.
    /// </summary>
    public static SectionResult<ImportanceRanking> ComputePrimary(ReportContext context, SectionTimeBudget budget)
    {
        // These two calls throw if a requested measure is not supported or does not apply.
        var measures = SelectMeasures(context);
        _ = QueryTranslator.Translate(new Query(measures), context.Model.System, SupportedMeasures);
        QueryTranslator.RequireApplicable(context.Model, context.Resolve(context.CreateQuery(measures)));
        if (context.SystemValues.Length == 1)
        {
            return new(null, "no component can change the output of the system");
        }

        if (measures.Length == 0)
        {
            return new(null, "the system has only one component");
        }

        var primary = budget.Try(progress => Compute(context, [measures[0]], progress, budget.ExactSeconds)[0]);
        var cheapest = context.HasCostlyVariants ? Measure.VeselyFussell : Measure.Birnbaum;
        return primary.Value is not null || context.Options.Measures.Count > 0
            ? primary
            : new(Compute(context, [cheapest], budget.WithoutTimeLimit)[0], null);
    }

    /// <summary>Ranks by several measures with one analysis. Either all or none are lifetime measures.</summary>
    public static ImportanceRanking[] Compute(
        ReportContext context, Measure[] measures, ProgressAndCancellation progress, double? exactSeconds = null)
    {
        var analysis = context.Analyze(context.CreateLifetimeOrTimeQuery(measures), progress, exactSeconds);
        return Array.ConvertAll(measures, measure => From(measure, analysis));
    }

    public static ImportanceRanking From(Measure measure, Analysis analysis) =>
        new(measure, [.. analysis.Where(row => row.Measure == measure)], analysis.Notes);

    public Result? FindResult(string component) =>
        indexByComponent.TryGetValue(component, out var index) ? Rows[index].Item : null;

    /// <summary>Returns the index in <see cref="Rows"/>, or the number of rows if the component has none.</summary>
    public int IndexOf(string component) => indexByComponent.GetValueOrDefault(component, Rows.Length);

    /// <summary>
    /// Returns the absolute value relative to the largest. It is rounded to single precision, so that identical
    /// components get identical values.
    /// </summary>
    public double RelativeImportance(string component)
    {
        var magnitude = Math.Abs(FindResult(component)?.Value ?? 0);
        return magnitude > 0 ? (float)Math.Min(magnitude / MaxMagnitude, 1) : 0;
    }

    /// <summary>Removes the negative values, which rank by absolute value. Returns null if none is left.</summary>
    public ImportanceRanking? WithoutNegativeValues()
    {
        Result[] rows = [.. Rows.Select(row => row.Item).Where(row => row.Value is not < 0)];
        return rows.Length > 0 ? new ImportanceRanking(Measure, rows, Notes) : null;
    }

    private static List<Measure> ListDefaultMeasures(ReportContext context)
    {
        var types = Array.ConvertAll(context.UsedComponents, component => component.Type);
        var measures = new List<Measure>();
        if (types.Length > 1)
        {
            if (context.IsNonRepairable)
            {
                measures.AddRange(Measure.BarlowProschan, Measure.Natvig);
            }

            var isBinary = context.SystemValues.Length == 2 && Array.TrueForAll(types, type => type.States.Length <= 2);

            // A ranking that leaves out some dependent components would mislead.
            var coversAll = context.DependencyGroups.SelectMany(group => group.Components).All(index =>
                Measure.NBirnbaum.NoDependentRowReason(context.Model.System.Components[index].Type) is null);
            if (!isBinary && coversAll)
            {
                measures.AddRange(
                    Measure.NBirnbaum, Measure.PBirnbaum, Measure.NBirnbaumEffect, Measure.PBirnbaumEffect);
            }

            measures.AddRange(Measure.Birnbaum, Measure.Criticality, Measure.VeselyFussell, Measure.BarlowProschan);
            measures.AddRange(Measure.Raw, Measure.Rrw);
        }

        if (Array.Exists(types, type => Array.Exists(type.States, state => state.WorkingSubcomponents.Length > 0)))
        {
            measures.Add(Measure.HellmichBerg);
        }

        if (context.HasCostlyVariants)
        {
            measures.RemoveAll(InterventionMeasures.Contains);
        }

        return measures;
    }
}
