using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>What all sections share: the method, the time and level that the figures are of, and the leading ranking.</summary>
internal sealed class ReportContext
{
    public const int MaxSweepLines = 8;

    private const int MostSweepPoints = 2000;

    /// <param name="model">The model.</param>
    /// <param name="options">What was asked.</param>
    /// <param name="watch">Follows and stops the work.</param>
    /// <param name="notes">Told what the maker of the report should know.</param>
    public ReportContext(Model model, ReportOptions options, ProgressAndCancellation watch, List<Diagnostic> notes)
    {
        (Model, Options) = (model, options);
        Sweep = options.Variations.Count == 0 ? null : SweepOf(model, options.Variations);
        Times = QueryTranslator.Translate(new Query { Times = options.Times }, model.System).When.ToTimeList();

        // A component that is never repaired has failed in the long run, which is then no answer. The time of a tree is its mission's.
        var scope = new ResolvedQuery(model.System, new AnalysisQuery([]), [0]);
        UsedComponents = [.. model.System.Components.Where((_, place) => model.Compiled.Structure.Factory.UsesComponent(place))];
        var moving = Array.FindAll(UsedComponents, component => component.Type.Transitions.Length > 0);
        (HasTransitions, IsNonRepairable) = (moving.Length > 0, moving.Length > 0 && scope.IsNonRepairable);
        var isMission = Times.Length > 0 && Array.Exists(moving, one => one.Type.IsNonRepairable || model.Source is OpenPsaSource);
        var needsTime = IsNonRepairable || isMission;

        var first = Analyzer.Run(model, new Query(Measure.Mean) { Times = needsTime ? [0] : [] }, options.Analysis, watch);
        IsSampled = first.Simulation is not null;
        Notes = [.. first.Notes];
        notes.AddRange(first.Notes);
        SystemValues = first.ResolvedQuery.SystemValues;
        Rational[] named = [.. options.Levels.Select(Attainable).Distinct()];

        using var effort = new SectionTimeBudget("Summary", options.Analysis, watch, notes);
        if (IsNonRepairable && SystemValues.Length > 1)
        {
            Mttf = effort.Try(own => Analyze(new Query(Measure.Mttf) { Levels = [named is [var level, ..] ? level : SystemValues[1]] }, own));
        }

        When = needsTime
            ? TimeSpecification.AtTimes(Times.Length > 0 ? Times[^1] : DefaultTimes.MissionTime(moving, Mttf?.Value?[0].Value))
            : TimeSpecification.SteadyState;
        Availability = new AvailabilityByLevel(this, named, effort.WithoutTimeLimit);

        using var ranking = new SectionTimeBudget("Summary", options.Analysis, watch, notes);
        PrimaryRanking = ImportanceRanking.ComputePrimary(this, ranking);
        if (PrimaryRanking.Value?.Measure is { } lead && lead != Measure.Criticality && UsedComponents.Length > 1 && options.Measures.Count == 0)
        {
            CriticalityRanking = ranking.Try(own => ImportanceRanking.Compute(this, [Measure.Criticality], own)[0]).Value?.WithoutNegativeValues();
        }
    }

    public Model Model { get; }

    public ReportOptions Options { get; }

    public SweepGrid? Sweep { get; }

    /// <summary>Those that were asked for, rising.</summary>
    public Rational[] Times { get; }

    /// <summary>The values of φ, rising.</summary>
    public Rational[] SystemValues { get; }

    /// <summary>The components that φ names. The others may serve other systems of the model.</summary>
    public Component[] UsedComponents { get; }

    public bool HasTransitions { get; }

    public bool IsNonRepairable { get; }

    /// <summary>Whether there is no diagram, so that every value is an estimate.</summary>
    public bool IsSampled { get; }

    /// <summary>What holds for every figure, and is told once.</summary>
    public Diagnostic[] Notes { get; }

    /// <summary>The mean time to failure, where nothing is repaired.</summary>
    public SectionResult<Analysis>? Mttf { get; }

    /// <summary>The steady state, or the one time point that the figures are of.</summary>
    public TimeSpecification When { get; }

    public AvailabilityByLevel Availability { get; }

    /// <summary>The ranking that shades the drawing, and chooses the components where not all can be shown.</summary>
    public SectionResult<ImportanceRanking> PrimaryRanking { get; }

    /// <summary>The summary sets this ranking beside the lead: what the system depends on may hardly ever fail.</summary>
    public ImportanceRanking? CriticalityRanking { get; }

    /// <summary>The system's name, or for one that has none of its own, that of its file.</summary>
    public string Title => Model.Name == "system" && Model.Source?.File is { } file && Path.HasExtension(file)
        ? Path.GetFileNameWithoutExtension(file)
        : Model.Name;

    public bool HasBinaryOutput => SystemValues is [{ IsZero: true }, var high] && high == 1;

    /// <summary>Such as "at level 100", or nothing where there is just one.</summary>
    public string LevelPhrase => HasBinaryOutput && Availability.MainLevel == 1 ? "" : $"at level {NumberFormat.Format(Availability.MainLevel)}";

    public string TimePhrase => When.Match(() => HasTransitions ? "in the long run" : "", times => DescribeTime(times[0]));

    public string DescribeTime(Rational time) => $"{(Model.TimeUnit is null ? "at" : "after")} {NumberFormat.Time(time, Model.TimeUnit)}";

    /// <summary>A query at the report's level and time, of the components that are used.</summary>
    public Query CreateQuery(params Measure[] measures) => new(measures)
    {
        Levels = [Availability.MainLevel],
        Times = When.ToTimeList(),
        Components = UsedComponents.Length == Model.Components.Count ? [] : Array.ConvertAll(UsedComponents, component => component.Name),
    };

    /// <summary>Those that are used, from the most important down; in their own order if there is no ranking of them.</summary>
    public List<Component> MostImportantComponents(int most) => [.. UsedComponents.OrderBy(component => PrimaryRanking.Value?.IndexOf(component.Name) ?? 0).Take(most)];

    /// <summary>Whether the measure has a meaning at the report's time.</summary>
    public bool IsApplicable(Measure measure) => measure.NotApplicableReason(Resolve(CreateQuery(measure))) is null;

    public ResolvedQuery Resolve(Query query) => new(Model.System, QueryTranslator.Translate(query, Model.System), SystemValues);

    /// <param name="query">What to compute.</param>
    /// <param name="watch">Follows and stops the work.</param>
    /// <param name="seconds">The limit of exact work, if it must leave time for sampling.</param>
    public Analysis Analyze(Query query, ProgressAndCancellation watch, double? seconds = null) => Analyzer.Run(Model, query, GetAnalysisOptions(seconds), watch);

    public AnalysisOptions GetAnalysisOptions(double? seconds = null) => IsSampled
        ? Options.Analysis with { Method = AnalysisMethod.Sample }
        : Options.Analysis with { MaxSeconds = seconds ?? Options.Analysis.MaxSeconds };

    /// <summary>The notes of some work that have not been told at the top of the page.</summary>
    public Markup RenderNewNotes(IEnumerable<Diagnostic> notes) =>
        HtmlElements.Notes(notes.ExceptBy(Notes.Select(note => note.Message), note => note.Message));

    /// <exception cref="RequestException">A name is no param, or the charts could not hold the sweep.</exception>
    private static SweepGrid SweepOf(Model model, IReadOnlyList<Variation> variations)
    {
        var points = new SweepGrid(model, [.. variations]);
        return points.Count <= MostSweepPoints && points.Count / variations[0].Values.Count <= MaxSweepLines
            ? points
            : throw new RequestException(
                $"a report plots at most {NumberFormat.Count(MostSweepPoints, "point")} on {MaxSweepLines} lines: the first param lies along "
                + "the axis, and each combination of the others is a line; a sweep alone takes more");
    }

    private Rational Attainable(Rational level) => Resolve(new Query(Measure.Availability) { Levels = [level] }).Levels[0];
}
