using ReliabilityDsl.Asking;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports;

/// <summary>What all sections share: the method, the time and level that the figures are of, and the leading ranking.</summary>
internal sealed class Study
{
    public const int MostSweepLines = 8;

    private const int MostSweepPoints = 2000;

    /// <param name="model">The model.</param>
    /// <param name="options">What was asked.</param>
    /// <param name="watch">Follows and stops the work.</param>
    /// <param name="notes">Told what the maker of the report should know.</param>
    public Study(Model model, ReportOptions options, Watch watch, List<Diagnostic> notes)
    {
        (Model, Options) = (model, options);
        Sweep = options.Variations.Count == 0 ? null : SweepOf(model, options.Variations);
        Times = Questions.Of(new Query { Times = options.Times }, model.System).Times ?? [];

        // A component that is never repaired has failed in the long run, which is then no answer. The time of a tree is its mission's.
        var scope = new Scope(model.System, new Question([]), [0]);
        Used = [.. model.System.Components.Where((_, place) => model.Inspection.Structure.Circuit.Reads(place))];
        var moving = Array.FindAll(Used, component => component.Kind.Transitions.Length > 0);
        (HasDynamics, IsNeverRepaired) = (moving.Length > 0, moving.Length > 0 && scope.IsNeverRepaired);
        var isMission = Times.Length > 0 && Array.Exists(moving, one => one.Kind.IsLostForGood || model.Source is FaultTreeSource);
        var needsTime = IsNeverRepaired || isMission;

        var first = Analyzer.Run(model, new Query(Measure.Mean) { Times = needsTime ? [0] : [] }, options.Analysis, watch);
        IsSampled = first.Simulation is not null;
        Notes = [.. first.Notes];
        notes.AddRange(first.Notes);
        Values = first.Scope.Values;
        Rational[] named = [.. options.Levels.Select(Attainable).Distinct()];

        using var effort = new Effort("Summary", options.Analysis, watch, notes);
        if (IsNeverRepaired && Values.Length > 1)
        {
            Life = effort.Try(own => Analyze(new Query(Measure.Mttf) { Levels = [named is [var level, ..] ? level : Values[1]] }, own));
        }

        Time = !needsTime ? (Rational?)null : Times.Length > 0 ? Times[^1] : Horizon.Mission(moving, Life?.Value?[0].Value);
        Demand = new Demand(this, named, effort.Whole);

        using var ranking = new Effort("Summary", options.Analysis, watch, notes);
        Lead = Ranking.Leading(this, ranking);
        if (Lead.Value?.Measure is { } lead && lead != Measure.Criticality && Used.Length > 1 && options.Measures.Count == 0)
        {
            Criticality = ranking.Try(own => Ranking.By(this, [Measure.Criticality], own)[0]).Value?.Gains();
        }
    }

    public Model Model { get; }

    public ReportOptions Options { get; }

    public SweepPoints? Sweep { get; }

    /// <summary>Those that were asked for, rising.</summary>
    public Rational[] Times { get; }

    /// <summary>The values of φ, rising.</summary>
    public Rational[] Values { get; }

    /// <summary>The components that φ names. The others may serve other systems of the model.</summary>
    public Component[] Used { get; }

    public bool HasDynamics { get; }

    public bool IsNeverRepaired { get; }

    /// <summary>Whether there is no diagram, so that every value is an estimate.</summary>
    public bool IsSampled { get; }

    /// <summary>What holds for every figure, and is told once.</summary>
    public Diagnostic[] Notes { get; }

    /// <summary>The mean time to failure, where nothing is repaired.</summary>
    public Attempt<Analysis>? Life { get; }

    /// <summary>The time that the figures are of; null for the long run.</summary>
    public Rational? Time { get; }

    public Demand Demand { get; }

    /// <summary>The ranking that shades the drawing, and chooses the components where not all can be shown.</summary>
    public Attempt<Ranking> Lead { get; }

    /// <summary>The summary sets this ranking beside the lead: what the system depends on may hardly ever fail.</summary>
    public Ranking? Criticality { get; }

    /// <summary>The system's name, or for one that has none of its own, that of its file.</summary>
    public string Title => Model.Name == "system" && Model.Source?.File is { } file && Path.HasExtension(file)
        ? Path.GetFileNameWithoutExtension(file)
        : Model.Name;

    public bool IsTwoValued => Values is [{ IsZero: true }, var high] && high == 1;

    /// <summary>Such as "at level 100", or nothing where there is just one.</summary>
    public string AtLevel => IsTwoValued && Demand.Level == 1 ? "" : $"at level {Digits.Of(Demand.Level)}";

    public string When => Time is { } time ? At(time) : HasDynamics ? "in the long run" : "";

    public string At(Rational time) => $"{(Model.TimeUnit is null ? "at" : "after")} {Digits.Time(time, Model.TimeUnit)}";

    /// <summary>A query at the report's level and time, of the components that are used.</summary>
    public Query Ask(params Measure[] measures) => new(measures)
    {
        Levels = [Demand.Level],
        Times = Time is { } time ? [time] : [],
        Components = Used.Length == Model.Components.Count ? [] : Array.ConvertAll(Used, component => component.Name),
    };

    /// <summary>Those that are used, from the most important down; in their own order if there is no ranking of them.</summary>
    public List<Component> Foremost(int most) => [.. Used.OrderBy(component => Lead.Value?.PlaceOf(component.Name) ?? 0).Take(most)];

    /// <summary>Whether the measure has a meaning at the report's time.</summary>
    public bool Admits(Measure measure) => measure.Objection(ScopeOf(Ask(measure))) is null;

    public Scope ScopeOf(Query query) => new(Model.System, Questions.Of(query, Model.System), Values);

    /// <param name="query">What to compute.</param>
    /// <param name="watch">Follows and stops the work.</param>
    /// <param name="seconds">The limit of exact work, if it must leave time for sampling.</param>
    public Analysis Analyze(Query query, Watch watch, double? seconds = null) => Analyzer.Run(Model, query, Method(seconds), watch);

    public AnalysisOptions Method(double? seconds = null) => IsSampled
        ? Options.Analysis with { Method = AnalysisMethod.Sample }
        : Options.Analysis with { MaxSeconds = seconds ?? Options.Analysis.MaxSeconds };

    /// <summary>The notes of some work that have not been told at the top of the page.</summary>
    public Markup Remarks(IEnumerable<Diagnostic> notes) =>
        Parts.Remarks(notes.ExceptBy(Notes.Select(note => note.Message), note => note.Message));

    /// <exception cref="RequestException">A name is no param, or the charts could not hold the sweep.</exception>
    private static SweepPoints SweepOf(Model model, IReadOnlyList<Variation> variations)
    {
        var points = new SweepPoints(model, [.. variations]);
        return points.Count <= MostSweepPoints && points.Count / variations[0].Values.Count <= MostSweepLines
            ? points
            : throw new RequestException(
                $"a report plots at most {Digits.Count(MostSweepPoints, "point")} on {MostSweepLines} lines: the first param lies along "
                + "the axis, and each combination of the others is a line; a sweep alone takes more");
    }

    private Rational Attainable(Rational level) => ScopeOf(new Query(Measure.Availability) { Levels = [level] }).Levels[0];
}
