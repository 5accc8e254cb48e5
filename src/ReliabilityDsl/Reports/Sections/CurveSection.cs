using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows computed curves over time, each with the confidence band of an independent simulation.</summary>
internal static class CurveSection
{
    private const int MaxLines = 5;
    private const int MaxTimes = 1000;

    /// <summary>Above this availability the curve looks flat, so the unavailability is plotted instead.</summary>
    private const double HighAvailability = 0.99;

    // These are the fractions of the section's time that the exact method gets. Reliability gets little, because it is
    // often too expensive to compute and is cheap to simulate.
    private const double ExactTimeFraction = 0.7;
    private const double ExactTimeFractionForReliability = 0.2;

    // The number of replications is chosen so that about 100 of them are down at each time point, which gives a
    // relative standard error of 10%. The cost is replications × components, and it is limited.
    private const double TargetFailureCount = 100;
    private const double MinReplications = 10_000;
    private const double MaxCost = 1e6;
    private const double MinReplicationsOfLargeModel = 200;
    private const int ReplicationRounding = 100;

    private const string FixedTimeNote =
        "Some transitions occur at fixed times, so the true curves have steps. A short dip can look wider here than it "
        + "is, or it can fall between two time points.";

    private const string ScheduleNote =
        "The calendars and periodic events have too many steps to draw each one. The true curves jump between the "
        + "time points. Name a shorter time to see the steps.";

    private const string ReliabilityCaption =
        "Nothing is repaired, so the availability equals the reliability: the probability of no failure so far.";

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        if (!context.HasTransitions)
        {
            return HtmlElements.Note(
                "The components have only probabilities, so nothing changes over time and there are no curves.");
        }

        var times = SelectTimes(context);
        var unit = context.Model.TimeUnit;
        var introduction = HtmlElements.Introduction(
            "The system starts in its initial state at time 0. The curves show it at "
            + $"{NumberFormat.Count(times.Count, "time point")}, from {NumberFormat.Time(times[0], unit)} to "
            + $"{NumberFormat.Time(times[^1], unit)}. "
            + "Each band is the 95% confidence interval of a simulation (± two standard errors), so a computed line "
            + "should be inside its band about 19 times in 20.");
        var query = context.CreateQuery(SelectMeasures(context)) with
        {
            Times = times,
            Periods = [],
            Components = context.MostImportantNames(MaxLines),
        };
        var main = ComputeCurves(context, budget, query, "The curves");
        var rarelyFails = context.MttfValue is < double.PositiveInfinity and var mttf
            && times[^1].ToDouble() < (1 - HighAvailability) * mttf;
        var reliabilityQuery = context.CreateQuery(rarelyFails ? Measure.Unreliability : Measure.Reliability) with
        {
            Times = times,
            Periods = [],
        };
        var reliability = IsOutputNonIncreasing(context)
            ? new Curves([], HtmlElements.Caption(ReliabilityCaption))
            : ComputeCurves(context, budget, reliabilityQuery, "The reliability curve");
        var figures = HtmlElements.Columns([.. main.Figures, .. reliability.Figures]);
        var hasSteps = context.Model.System.Shared.IsScheduled || Array.Exists(context.UsedComponents, CausesSteps);
        var steps = Markup.When(hasSteps, HtmlElements.Note(FixedTimeNote));
        var hidesSteps = ScheduledTimes.TryList(context.Model.System.Shared, times[^1]) is null;
        var schedule = Markup.When(hidesSteps, HtmlElements.Note(ScheduleNote));
        return $"{introduction}{figures}{main.Notes}{reliability.Notes}{steps}{schedule}";
    }

    private static Measure[] SelectMeasures(ReportContext context)
    {
        var isHigh = context.Availability.Main.Availability.Value > HighAvailability && !context.IsNonRepairable;
        var probability = isHigh ? Measure.Unavailability : Measure.Availability;
        var componentMeasure = context.PrimaryRanking.Value?.Measure switch
        {
            _ when context.UsedComponents.Length == 1 => Measure.StateProbability,
            { LifetimeFormula: null } primary when !primary.HasAnyKey(MeasureKeys.Subcomponent) => primary,
            _ => Measure.Birnbaum,
        };

        // The report's lifetime measures have no value at a time.
        var requested = context.Options.Measures.Where(measure => !context.IsLifetimeMeasure(measure)).ToList();
        Measure[] mean = context.HasBinaryOutput ? [] : [Measure.Mean];
        return [probability, .. mean, .. requested.DefaultIfEmpty(componentMeasure).Distinct()];
    }

    private static List<Rational> SelectTimes(ReportContext context)
    {
        var shared = context.Model.System.Shared;
        List<Rational> StepsTo(Rational end) => ScheduledTimes.TryList(shared, end) ?? DefaultTimes.EvenSteps(end);
        return context.Times switch
        {
            [{ Sign: > 0 } end] => StepsTo(end),
            [_, ..] => Subsampling.EvenlySpaced(context.Times, MaxTimes),
            _ when ScheduledTimes.FindEnd(shared) is { Sign: > 0 } end => StepsTo(end),
            _ => StepsTo(DefaultTimes.CurveEnd(
                context.MostImportantComponents().Where(each => each.Type.AllStatePairs.Length > 0).Take(MaxLines),
                context.MttfValue)),
        };
    }

    // It is not enough that the system is non-repairable. The value of a component can increase once, after a run-in.
    private static bool IsOutputNonIncreasing(ReportContext context) =>
        context is { IsNonRepairable: true, Model.Compiled.OtherInputs: [] }
        && context.Model.Compiled.Structure.Root.Monotonicity == Monotonicity.Increasing
        && context.UsedComponents.Select(component => component.Type).All(type =>
            type.AllStatePairs.All(pair => type.Rank[pair.To] <= type.Rank[pair.From]));

    // A fixed sojourn time causes a step only if the sojourn starts at a known time, that is, in an initial state.
    private static bool CausesSteps(Component component) => Array.Exists(
        component.Type.Transitions,
        transition => transition.Time.Family == DistributionFamily.Fixed
            && component.Type.InitialProbabilities()[transition.From] > 0);

    private static Curves ComputeCurves(ReportContext context, SectionTimeBudget budget, Query query, string subject)
    {
        var options = ChooseOptions(context, budget, query);
        var result = budget.Try(progress => Analyzer.Run(context.Model, query, options, progress));
        if (result.Value is not { } computed)
        {
            return new([], result.RenderIfMissing(subject));
        }

        Markup[] RenderFigures(Analysis? simulated) =>
            [.. query.Measures.Select(measure => RenderFigure(context, measure, computed, simulated))];

        if (computed.Simulation is { } simulation)
        {
            var caption = $"{subject} could only be estimated, from {simulation}. The line and the band come from the "
                + "same runs.";
            return new(RenderFigures(null), HtmlElements.Caption(caption));
        }

        var band = budget.Try(progress => Analyzer.Simulate(context.Model, query, options.Sampling, progress));
        return new(RenderFigures(band.Value), band.Render("The confidence band", simulated =>
        {
            var hasGaps = simulated.Any(row => row.IsBound && row.Time is { IsZero: false });
            var gaps = hasGaps ? " There is no band where the runs observed too few events." : "";
            var caption = HtmlElements.Caption($"{subject}: the simulation used {simulated.Simulation}.{gaps}");
            return $"{caption}{context.RenderNewNotes(computed.Notes)}";
        }));
    }

    private static AnalysisOptions ChooseOptions(ReportContext context, SectionTimeBudget budget, Query query)
    {
        var isMission = query.Measures.Any(measure => measure.IsMissionProbability);
        var fraction = isMission ? ExactTimeFractionForReliability : ExactTimeFraction;
        var options = context.GetAnalysisOptions(budget.Seconds * fraction);

        // A schedule makes the curves long, and so the runs costly. The simulator then chooses their number.
        return options.Sampling is { Runs: null, HasPrecision: false } && !context.Model.System.Shared.IsScheduled
            ? options with { Sampling = options.Sampling with { Runs = ChooseReplicationCount(context, query) } }
            : options;
    }

    private static long ChooseReplicationCount(ReportContext context, Query query)
    {
        var forRareFailures = query.Measures.Contains(Measure.Unavailability)
            ? TargetFailureCount / context.Availability.Main.Unavailability.Value
            : 0;
        var desired = Math.Max(forRareFailures, MinReplications);
        var affordable = Math.Max(MaxCost / context.UsedComponents.Length, MinReplicationsOfLargeModel);
        return ReplicationRounding * (long)Math.Ceiling(Math.Min(desired, affordable) / ReplicationRounding);
    }

    private static Markup RenderFigure(ReportContext context, Measure measure, Analysis computed, Analysis? simulated)
    {
        static string LineName(Result row) => row.State ?? row.Component ?? "";

        var estimates = (simulated?.Where(row => row.Measure == measure) ?? [])
            .ToDictionary(row => (LineName(row), row.Time));
        ChartPoint CreatePoint(Result row)
        {
            var time = row.Time!.Value;
            var tooltip = $"{LineName(row)} {context.DescribeTime(time)}: {NumberFormat.Format(row)}".TrimStart();
            if (estimates.TryGetValue((LineName(row), time), out var estimate))
            {
                tooltip += $" (simulated {NumberFormat.Format(estimate)})";
            }

            return new(time.ToDouble(), row, tooltip);
        }

        // The sums are compared in single precision, so that identical components keep the order of the model.
        var curves = computed.Where(row => row.Measure == measure)
            .GroupBy(LineName)
            .OrderByDescending(rows => (float)rows.Sum(row => row.Value))
            .ToList();
        var lines = curves.Take(MaxLines).Select(rows => new ChartLine(rows.Key, [.. rows.Select(CreatePoint)])
        {
            Simulated = [.. estimates.Values.Where(row => LineName(row) == rows.Key).Select(CreatePoint)],
        });
        var axisTitle = $"time{context.UnitSuffix}";
        var subtitle = DescribeFigure(context, measure, curves.Count);
        return HtmlElements.Figure(measure, subtitle, Charts.Lines(measure, axisTitle, [.. lines]));
    }

    private static string DescribeFigure(ReportContext context, Measure measure, int curveCount)
    {
        var subset = measure switch
        {
            _ when measure.HasAnyKey(MeasureKeys.State) => ReportText.DescribeSubset(MaxLines, curveCount, "state"),
            _ when measure.HasAnyKey(MeasureKeys.Component) =>
                ReportText.DescribeSubset(MaxLines, context.UsedComponents.Length, "component"),
            _ => "",
        };
        return ReportText.JoinNonEmpty(", ", measure.HasAnyKey(MeasureKeys.Level) ? context.LevelPhrase : "", subset);
    }

    /// <summary>The charts of one query, and the text that goes below all charts.</summary>
    private sealed record Curves(Markup[] Figures, Markup Notes);
}
