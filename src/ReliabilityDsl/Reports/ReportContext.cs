using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports;

/// <summary>
/// The choices and results that all sections of a report share: the method, the time, the main demand level and the
/// primary importance ranking.
/// </summary>
internal sealed class ReportContext
{
    /// <summary>A chart has this many colours and dash patterns; see report.js.</summary>
    public const int MaxSweepLines = 8;

    private const int MaxSweepPoints = 2000;
    private const string SummaryTitle = "Summary";

    /// <summary>Computes the shared results. Each step uses the properties that the earlier steps have set.</summary>
    /// <param name="model">The model.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="progress">Reports progress and cancels the computation.</param>
    /// <param name="notes">Receives the notes for the person who generates the report.</param>
    public ReportContext(Model model, ReportOptions options, ProgressAndCancellation progress, List<Diagnostic> notes)
    {
        Model = model;
        Options = options;
        Sweep = options.Variations.Count == 0 ? null : CreateSweep(model, options.Variations);
        Times = QueryTranslator.Translate(new Query { Times = options.Times }, model.System).When.ToTimeList();
        var factory = model.Compiled.Structure.Factory;
        DependencyGroups = [.. model.System.DependencyGroups.Where(each => each.Components.Any(factory.UsesComponent))];
        var members = DependencyGroups.SelectMany(group => group.Components).ToHashSet();
        UsedComponents = [.. model.System.Components.Where((_, i) => factory.UsesComponent(i) || members.Contains(i))];
        var changing = Array.FindAll(UsedComponents, component => component.Type.AllStatePairs.Length > 0);
        HasTransitions = changing.Length > 0 || model.Compiled.OtherInputs.Length > 0;
        IsNonRepairable = HasTransitions && new ResolvedQuery(model.System, new AnalysisQuery([]), [0]).IsNonRepairable;

        // In the steady state a non-repairable component has failed, which says nothing. For a fault tree, a given
        // time is the mission time.
        var isMission = Times.Length > 0
            && Array.Exists(changing, component => component.Type.IsNonRepairable || model.Source is OpenPsaSource);
        var span = FindSpanOfScheduledModel();
        var needsTimePoint = span is null && (IsNonRepairable || isMission);

        // A first, cheap analysis finds the values of the system, and whether the exact method is possible.
        var probeQuery = new Query(Measure.Mean) { Times = needsTimePoint ? [0] : [], Periods = span?.Periods ?? [] };
        var probe = Analyzer.Run(model, probeQuery, options.Analysis, progress);
        IsSampled = probe.Simulation is not null;
        SystemValues = probe.ResolvedQuery.SystemValues;
        Notes = [.. probe.Notes];
        notes.AddRange(probe.Notes);

        Rational[] requestedLevels = [.. options.Levels.Select(ResolveLevel).Distinct()];
        using var availabilityBudget = new SectionTimeBudget(SummaryTitle, options.Analysis, progress, notes);
        Mttf = ComputeMttf(requestedLevels, availabilityBudget);
        When = span
            ?? (needsTimePoint ? TimeSpecification.AtTimes(ChooseTimePoint(changing)) : TimeSpecification.SteadyState);
        Availability = new AvailabilityByLevel(this, requestedLevels, availabilityBudget.WithoutTimeLimit);
        if (HasTransitions && When.IsSteadyState && Times.Length > 0)
        {
            var query = AvailabilityByLevel.CreateQuery([Availability.MainLevel], TimeSpecification.AtTimes(Times[^1]));
            using var timeBudget = new SectionTimeBudget(SummaryTitle, options.Analysis, progress, notes);
            AtRequestedTime = timeBudget.Try(limited => Analyze(query, limited, timeBudget.ExactSeconds));
        }

        using var rankingBudget = new SectionTimeBudget(SummaryTitle, options.Analysis, progress, notes);
        PrimaryRanking = ImportanceRanking.ComputePrimary(this, rankingBudget);
        CriticalityRanking = ComputeCriticalityRanking(rankingBudget);
    }

    public Model Model { get; }

    public ReportOptions Options { get; }

    public SweepGrid? Sweep { get; }

    /// <summary>The times that the user named, in increasing order.</summary>
    public Rational[] Times { get; }

    /// <summary>The values of the structure function φ, in increasing order.</summary>
    public Rational[] SystemValues { get; }

    /// <summary>The dependency groups of the components that φ refers to.</summary>
    public DependencyGroup[] DependencyGroups { get; }

    /// <summary>The components that φ refers to, and their groups. The others may belong to other systems.</summary>
    public Component[] UsedComponents { get; }

    /// <summary>Whether any used component changes its state. Otherwise they have only probabilities.</summary>
    public bool HasTransitions { get; }

    public bool IsNonRepairable { get; }

    /// <summary>Whether there is no MDD, so that every value is a Monte Carlo estimate.</summary>
    public bool IsSampled { get; }

    /// <summary>Whether interventions and derivatives are too slow to simulate, unless the user names them.</summary>
    public bool HasCostlyVariants => IsSampled && SimulatedDefaults.HasCostlyVariants(Resolve(CreateQuery()));

    /// <summary>The notes that apply to every result. They appear once, in the summary.</summary>
    public Diagnostic[] Notes { get; }

    /// <summary>The mean time to failure of a non-repairable system, and otherwise null.</summary>
    public SectionResult<Analysis>? Mttf { get; }

    public double? MttfValue => Mttf?.Value?[0].Value;

    /// <summary>The steady state, or the one time point or period of the main results.</summary>
    public TimeSpecification When { get; }

    public AvailabilityByLevel Availability { get; }

    /// <summary>The results at the last time that the user named, if the report is about the steady state.</summary>
    public SectionResult<Analysis>? AtRequestedTime { get; }

    /// <summary>The ranking that colours the drawing, and that selects components if not all can be shown.</summary>
    public SectionResult<ImportanceRanking> PrimaryRanking { get; }

    /// <summary>
    /// A second ranking for the summary. The system can depend strongly on a component that almost never fails, and
    /// then there is little to gain from improving that component.
    /// </summary>
    public ImportanceRanking? CriticalityRanking { get; }

    /// <summary>The intervals of the results, if the model has uncertain params.</summary>
    public ReportUncertainty Uncertainty => field ??= new ReportUncertainty(this);

    /// <summary>The name of the system, or the name of its file if the system has only the default name.</summary>
    public string Title => Model.Name == "system" && Model.Source?.File is { } file && Path.HasExtension(file)
        ? Path.GetFileNameWithoutExtension(file)
        : Model.Name;

    /// <summary>Whether the values of the system are exactly 0 and 1.</summary>
    public bool HasBinaryOutput => SystemValues is [{ IsZero: true }, var high] && high == 1;

    /// <summary>A phrase such as "at level 100". It is empty for the only level of a binary system.</summary>
    public string LevelPhrase =>
        HasBinaryOutput && Availability.MainLevel == 1 ? "" : $"at level {NumberFormat.Format(Availability.MainLevel)}";

    /// <summary>A phrase such as "in the steady state" or "after 2 years". It is empty if nothing changes.</summary>
    public string TimePhrase => When.Match(
        steadyState: () => HasTransitions ? "in the steady state" : "",
        timePoints: times => DescribeTime(times[0]),
        periods: periods => new Output.Layouts.TimeKey(null, periods[0]).Describe(Model.TimeUnit));

    /// <summary>The period from the first start to the last end of the requested ones, if there are any.</summary>
    public Period? SpanOfPeriods => Options.Periods is [_, ..] periods
        ? new Period(periods.Min(period => period.From), periods.Max(period => period.To))
        : null;

    /// <summary>A text such as " (hours)", to follow the name of a time. It is empty if there is no unit.</summary>
    public string UnitSuffix => Model.TimeUnit is { } unit ? $" ({unit})" : "";

    public string DescribeTime(Rational time) =>
        $"{(Model.TimeUnit is null ? "at" : "after")} {NumberFormat.Time(time, Model.TimeUnit)}";

    /// <summary>Says at which level and time the report evaluates a measure.</summary>
    public string DescribeLevelAndTime(Measure measure)
    {
        var level = measure.HasAnyKey(MeasureKeys.Level) ? LevelPhrase : "";
        var time = When.IsSteadyState ? "" : TimePhrase;
        return ReportText.JoinNonEmpty(", ", level, IsLifetimeMeasure(measure) ? "over the whole lifetime" : time);
    }

    /// <summary>Whether the measure is about the whole lifetime of the system, and not about one time.</summary>
    public bool IsLifetimeMeasure(Measure measure) => IsNonRepairable && measure.LifetimeFormula is not null;

    /// <summary>Creates a query for the used components, at the main level and the time of the report.</summary>
    public Query CreateQuery(params Measure[] measures) => new(measures)
    {
        Levels = [Availability.MainLevel],
        Times = When.ToTimeList(),
        Periods = When.Periods,
        Components = UsedComponents.Length == Model.Components.Count
            ? []
            : Array.ConvertAll(UsedComponents, component => component.Name),
    };

    /// <summary>Creates a query for measures that are all about the whole lifetime, or all about a time.</summary>
    public Query CreateLifetimeOrTimeQuery(Measure[] measures) => IsLifetimeMeasure(measures[0])
        ? CreateQuery(measures) with { Times = [], Periods = [] }
        : CreateQuery(measures);

    /// <summary>Returns used components in the order of the primary ranking, or else in the model's order.</summary>
    public List<Component> MostImportantComponents(int maxCount = int.MaxValue) =>
        [.. UsedComponents.OrderBy(component => PrimaryRanking.Value?.IndexOf(component.Name) ?? 0).Take(maxCount)];

    public List<string> MostImportantNames(int maxCount) =>
        MostImportantComponents(maxCount).ConvertAll(component => component.Name);

    /// <summary>Whether the measure applies to the model at the time of the report.</summary>
    public bool IsApplicable(Measure measure) => measure.NotApplicableReason(Resolve(CreateQuery(measure))) is null;

    public ResolvedQuery Resolve(Query query) =>
        new(Model.System, QueryTranslator.Translate(query, Model.System), SystemValues);

    /// <param name="query">The results to compute.</param>
    /// <param name="progress">Reports progress and cancels the computation.</param>
    /// <param name="exactSeconds">The time limit of the exact method, if it must leave time for sampling.</param>
    public Analysis Analyze(Query query, ProgressAndCancellation progress, double? exactSeconds = null) =>
        Analyzer.Run(Model, query, GetAnalysisOptions(exactSeconds), progress);

    public AnalysisOptions GetAnalysisOptions(double? exactSeconds = null) => IsSampled
        ? Options.Analysis with { Method = AnalysisMethod.Sample }
        : Options.Analysis with { MaxSeconds = exactSeconds ?? Options.Analysis.MaxSeconds };

    /// <summary>Renders those notes that are not already in the summary.</summary>
    public Markup RenderNewNotes(IEnumerable<Diagnostic> notes) =>
        HtmlElements.Notes(notes.ExceptBy(Notes.Select(note => note.Message), note => note.Message));

    /// <exception cref="RequestException">A name is not a parameter, or the sweep is too large to plot.</exception>
    private static SweepGrid CreateSweep(Model model, IReadOnlyList<Variation> variations)
    {
        var grid = new SweepGrid(model, [.. variations]);
        return grid.Count <= MaxSweepPoints && grid.Count / variations[0].Values.Count <= MaxSweepLines
            ? grid
            : throw new RequestException(
                $"a report plots at most {NumberFormat.Count(MaxSweepPoints, "point")} on {MaxSweepLines} lines; the "
                + "first param is on the horizontal axis, and each combination of the other params is a line; "
                + "use rel sweep for a larger sweep");
    }

    /// <summary>Replaces a level that is a rounded value of the system by that exact value.</summary>
    private Rational ResolveLevel(Rational level) =>
        Resolve(new Query(Measure.Availability) { Levels = [level] }).Levels[0];

    private SectionResult<Analysis>? ComputeMttf(Rational[] requestedLevels, SectionTimeBudget budget)
    {
        if (!IsNonRepairable || SystemValues.Length <= 1)
        {
            return null;
        }

        var level = requestedLevels.Length > 0 ? requestedLevels[0] : SystemValues[1];
        return budget.Try(progress => Analyze(new Query(Measure.Mttf) { Levels = [level] }, progress));
    }

    // A model that follows a schedule may be far from its steady state in the periods that the user asks about.
    private TimeSpecification? FindSpanOfScheduledModel() =>
        SpanOfPeriods is { } span && Model.System.Shared is { IsScheduled: true } or { Storages: [_, ..] }
            ? TimeSpecification.OverPeriods(span)
            : null;

    private Rational ChooseTimePoint(Component[] changing) =>
        Times.Length > 0 ? Times[^1] : DefaultTimes.MissionTime(changing, MttfValue);

    private ImportanceRanking? ComputeCriticalityRanking(SectionTimeBudget budget)
    {
        var isUseful = PrimaryRanking.Value is { } primary && primary.Measure != Measure.Criticality
            && UsedComponents.Length > 1 && Options.Measures.Count == 0 && !HasCostlyVariants;
        return isUseful
            ? budget.Try(progress => ImportanceRanking.Compute(this, [Measure.Criticality], progress)[0])
                .Value?.WithoutNegativeValues()
            : null;
    }
}
