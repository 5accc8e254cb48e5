using ReliabilityDsl.Asking;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports;

/// <summary>The components or units by one measure, from the most important down.</summary>
internal sealed class Ranking
{
    private readonly Dictionary<string, int> places = [];

    private Ranking(Measure measure, Result[] rows, IReadOnlyList<Diagnostic> notes)
    {
        (Measure, Notes) = (measure, notes);
        Rows = [.. Standing.Rank(rows, row => Standing.Of([row]))];
        Largest = Rows.Select(row => row.Standing.Size).Where(double.IsFinite).Append(0).Max();
        foreach (var (place, row) in Rows.Index())
        {
            places.TryAdd(row.Item.Component!, place);
        }
    }

    /// <summary>The measures that give a component or a unit one value.</summary>
    public static Measure[] Offered => field ??= Array.FindAll(
        Catalogue.Computed, measure => measure.Has(Keys.Component | Keys.Unit) && !measure.Has(Keys.State));

    public Measure Measure { get; }

    public Ranked<Result>[] Rows { get; }

    public IReadOnlyList<Diagnostic> Notes { get; }

    /// <summary>The largest finite size among the values.</summary>
    public double Largest { get; }

    public Result? Of(string component) => places.TryGetValue(component, out var place) ? Rows[place].Item : null;

    /// <summary>Among the <see cref="Rows"/>; after them all if it has none.</summary>
    public int PlaceOf(string component) => places.GetValueOrDefault(component, Rows.Length);

    /// <summary>Its size as a share of the largest, with few enough digits that equal components tie.</summary>
    public double Share(string component) =>
        Math.Abs(Of(component)?.Value ?? 0) is > 0 and var size ? (float)Math.Min(size / Largest, 1) : 0;

    /// <summary>Without the negative values, which rank by their size; null if no other is left.</summary>
    public Ranking? Gains() => Rows.Select(row => row.Item).Where(row => row.Value is not < 0).ToArray() is [_, ..] rows
        ? new Ranking(Measure, rows, Notes)
        : null;

    /// <summary>The measures that were asked for, or else those that suit the model, led by the one that an analysis ranks by.</summary>
    public static Measure[] Measures(Study study)
    {
        if (study.Options.Measures.Count > 0)
        {
            return [.. study.Options.Measures.Distinct()];
        }

        var components = study.Used;
        var hasUnits = Array.Exists(components, component => Array.Exists(component.Kind.States, state => state.Working.Length > 0));
        var isBinary = study.Values.Length == 2 && Array.TrueForAll(components, component => component.Kind.States.Length <= 2);
        Measure[] ofLife = study.IsNeverRepaired ? [Measure.BarlowProschan, Measure.Natvig] : [];
        Measure[] ofUnits = hasUnits ? [Measure.HellmichBerg] : [];
        Measure[] ofMoves = isBinary ? [] : [Measure.NBirnbaum, Measure.PBirnbaum, Measure.NBirnbaumEffect, Measure.PBirnbaumEffect];
        Measure[] ofRisk = [Measure.Birnbaum, Measure.Criticality, Measure.VeselyFussell, Measure.BarlowProschan, Measure.Raw, Measure.Rrw];
        Measure[] usual = components.Length <= 1 ? ofUnits : [.. ofLife, .. ofMoves, .. ofRisk, .. ofUnits];
        return [.. usual.Distinct().Where(study.Admits)];
    }

    /// <summary>By the first of the measures; if that is out of reach and was not asked for, by the cheapest.</summary>
    public static Attempt<Ranking> Leading(Study study, Effort effort)
    {
        var measures = Measures(study);
        _ = Questions.Of(new Query(measures), study.Model.System, Offered);
        Questions.RequireMeaning(study.Model, study.ScopeOf(study.Ask(measures)));
        if (measures.Length == 0 || study.Values.Length == 1)
        {
            return new(null, study.Values.Length == 1 ? "no component can change the system" : "the system has just one component");
        }

        var first = effort.Try(watch => By(study, [measures[0]], watch, effort.Seconds / 2)[0]);
        return first.Value is not null || study.Options.Measures.Count > 0
            ? first
            : new(By(study, [Measure.Birnbaum], effort.Whole)[0], null);
    }

    /// <summary>Rankings that share one piece of work.</summary>
    public static Ranking[] By(Study study, Measure[] measures, Watch watch, double? seconds = null)
    {
        var query = IsOverLife(study, measures[0]) ? study.Ask(measures) with { Times = [] } : study.Ask(measures);
        var analysis = study.Analyze(query, watch, seconds);
        return Array.ConvertAll(
            measures, measure => new Ranking(measure, [.. analysis.Where(row => row.Measure == measure)], analysis.Notes));
    }

    public static bool IsOverLife(Study study, Measure measure) => study.IsNeverRepaired && measure.OverLife is not null;

    /// <summary>The level and time that a measure's values are of.</summary>
    public static string Qualifier(Study study, Measure measure)
    {
        var when = IsOverLife(study, measure) ? "over the whole life" : study.Time is null ? "" : study.When;
        return Wording.Joined(", ", measure.Has(Keys.Level) ? study.AtLevel : "", when);
    }
}
