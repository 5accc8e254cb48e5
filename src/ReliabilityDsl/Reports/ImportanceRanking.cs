using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports;

/// <summary>The components or units by one measure, from the most important down.</summary>
internal sealed class ImportanceRanking
{
    private readonly Dictionary<string, int> places = [];

    private ImportanceRanking(Measure measure, Result[] rows, IReadOnlyList<Diagnostic> notes)
    {
        (Measure, Notes) = (measure, notes);
        Rows = [.. ImportanceScore.Rank(rows, row => ImportanceScore.FromRows([row]))];
        MaxMagnitude = Rows.Select(row => row.Score.Magnitude).Where(double.IsFinite).Append(0).Max();
        foreach (var (place, row) in Rows.Index())
        {
            places.TryAdd(row.Item.Component!, place);
        }
    }

    /// <summary>The measures that give a component or a unit one value.</summary>
    public static Measure[] SupportedMeasures => field ??= Array.FindAll(
        MeasureCatalog.Probabilistic, measure => measure.HasAnyKey(MeasureKeys.Component | MeasureKeys.Subcomponent) && !measure.HasAnyKey(MeasureKeys.State));

    public Measure Measure { get; }

    public Ranked<Result>[] Rows { get; }

    public IReadOnlyList<Diagnostic> Notes { get; }

    /// <summary>The largest finite size among the values.</summary>
    public double MaxMagnitude { get; }

    public Result? FindResult(string component) => places.TryGetValue(component, out var place) ? Rows[place].Item : null;

    /// <summary>Among the <see cref="Rows"/>; after them all if it has none.</summary>
    public int IndexOf(string component) => places.GetValueOrDefault(component, Rows.Length);

    /// <summary>Its size as a share of the largest, with few enough digits that equal components tie.</summary>
    public double RelativeImportance(string component) =>
        Math.Abs(FindResult(component)?.Value ?? 0) is > 0 and var size ? (float)Math.Min(size / MaxMagnitude, 1) : 0;

    /// <summary>Without the negative values, which rank by their size; null if no other is left.</summary>
    public ImportanceRanking? WithoutNegativeValues() => Rows.Select(row => row.Item).Where(row => row.Value is not < 0).ToArray() is [_, ..] rows
        ? new ImportanceRanking(Measure, rows, Notes)
        : null;

    /// <summary>The measures that were asked for, or else those that suit the model, led by the one that an analysis ranks by.</summary>
    public static Measure[] SelectMeasures(ReportContext study)
    {
        if (study.Options.Measures.Count > 0)
        {
            return [.. study.Options.Measures.Distinct()];
        }

        var components = study.UsedComponents;
        var hasUnits = Array.Exists(components, component => Array.Exists(component.Type.States, state => state.WorkingSubcomponents.Length > 0));
        var isBinary = study.SystemValues.Length == 2 && Array.TrueForAll(components, component => component.Type.States.Length <= 2);
        Measure[] ofLife = study.IsNonRepairable ? [Measure.BarlowProschan, Measure.Natvig] : [];
        Measure[] ofUnits = hasUnits ? [Measure.HellmichBerg] : [];
        Measure[] ofMoves = isBinary ? [] : [Measure.NBirnbaum, Measure.PBirnbaum, Measure.NBirnbaumEffect, Measure.PBirnbaumEffect];
        Measure[] ofRisk = [Measure.Birnbaum, Measure.Criticality, Measure.VeselyFussell, Measure.BarlowProschan, Measure.Raw, Measure.Rrw];
        Measure[] usual = components.Length <= 1 ? ofUnits : [.. ofLife, .. ofMoves, .. ofRisk, .. ofUnits];
        return [.. usual.Distinct().Where(study.IsApplicable)];
    }

    /// <summary>By the first of the measures; if that is out of reach and was not asked for, by the cheapest.</summary>
    public static SectionResult<ImportanceRanking> ComputePrimary(ReportContext study, SectionTimeBudget effort)
    {
        var measures = SelectMeasures(study);
        _ = QueryTranslator.Translate(new Query(measures), study.Model.System, SupportedMeasures);
        QueryTranslator.RequireApplicable(study.Model, study.Resolve(study.CreateQuery(measures)));
        if (measures.Length == 0 || study.SystemValues.Length == 1)
        {
            return new(null, study.SystemValues.Length == 1 ? "no component can change the system" : "the system has just one component");
        }

        var first = effort.Try(watch => Compute(study, [measures[0]], watch, effort.Seconds / 2)[0]);
        return first.Value is not null || study.Options.Measures.Count > 0
            ? first
            : new(Compute(study, [Measure.Birnbaum], effort.WithoutTimeLimit)[0], null);
    }

    /// <summary>Rankings that share one piece of work.</summary>
    public static ImportanceRanking[] Compute(ReportContext study, Measure[] measures, ProgressAndCancellation watch, double? seconds = null)
    {
        var query = IsLifetimeMeasure(study, measures[0]) ? study.CreateQuery(measures) with { Times = [] } : study.CreateQuery(measures);
        var analysis = study.Analyze(query, watch, seconds);
        return Array.ConvertAll(
            measures, measure => new ImportanceRanking(measure, [.. analysis.Where(row => row.Measure == measure)], analysis.Notes));
    }

    public static bool IsLifetimeMeasure(ReportContext study, Measure measure) => study.IsNonRepairable && measure.LifetimeFormula is not null;

    /// <summary>The level and time that a measure's values are of.</summary>
    public static string DescribeLevelAndTime(ReportContext study, Measure measure)
    {
        var when = IsLifetimeMeasure(study, measure) ? "over the whole life" : study.When.IsSteadyState ? "" : study.TimePhrase;
        return ReportText.JoinNonEmpty(", ", measure.HasAnyKey(MeasureKeys.Level) ? study.LevelPhrase : "", when);
    }
}
