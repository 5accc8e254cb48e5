using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Computed curves from the start, each within the band of an independent simulation.</summary>
internal static class CurveSection
{
    private const int MostComponents = 5, MostTimes = 1000;

    // Enough runs to see a hundred failures at each time, within a bounded number of components in all runs together.
    private const double Sightings = 100, FewestRuns = 10_000, MostComponentRuns = 1e6, RunsOfTheLargest = 200;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        if (!study.HasTransitions)
        {
            return HtmlElements.Note("The components have probabilities and no times, so nothing changes over time and there are no curves.");
        }

        var times = Times(study);
        var foremost = study.MostImportantComponents(MostComponents).ConvertAll(component => component.Name);
        var importance = study.UsedComponents.Length == 1 ? Measure.StateProbability
            : study.PrimaryRanking.Value?.Measure is { LifetimeFormula: null } lead && !lead.HasAnyKey(MeasureKeys.Subcomponent) ? lead
            : Measure.Birnbaum;

        // A curve close to 1 shows nothing, and its complement does.
        var chance = study.Availability.Main.Availability.Value > 0.99 && !study.IsNonRepairable ? Measure.Unavailability : Measure.Availability;
        Measure[] measures = study.HasBinaryOutput ? [chance, importance] : [chance, Measure.Mean, importance];
        var query = study.CreateQuery(measures) with { Times = times, Components = foremost };
        var meaning = HtmlElements.Introduction($"""
            How the system fares from its start, at {NumberFormat.Count(times.Count, "time")}. A band is a simulation ± two standard errors,
            so a computed line should lie within it about 19 times in 20.
            """);
        var moments = Curves(study, effort, query, "The curves");
        (Markup[] Figures, Markup Remarks) life = NeverRises(study)
            ? ([], HtmlElements.Caption("Nothing is repaired, so the availability is also the reliability: the chance of no failure so far."))
            : Curves(study, effort, study.CreateQuery(Measure.Reliability) with { Times = times }, "The curve of reliability");
        var steps = Markup.When(Array.Exists(study.UsedComponents, MovesOnTime), HtmlElements.Note(
            "Some moves come at fixed times, so the true curves have steps. A brief dip may look wider here, or fall between two times."));
        return $"{meaning}{HtmlElements.Columns([.. moments.Figures, .. life.Figures])}{moments.Remarks}{life.Remarks}{steps}";
    }

    // A component that is never repaired may still rise, as one does that is run in.
    private static bool NeverRises(ReportContext study) => study.IsNonRepairable && study.Model.Compiled.Structure.Root.Monotonicity == Monotonicity.Increasing
        && study.UsedComponents.Select(one => one.Type).All(kind => kind.Transitions.All(jump => kind.Rank[jump.To] <= kind.Rank[jump.From]));

    // A fixed time makes a step only if the time at which it starts is known: that is, from a state in which the component may start.
    private static bool MovesOnTime(Component component) => Array.Exists(
        component.Type.Transitions, jump => jump.Time.Family == DistributionFamily.Fixed && component.Type.InitialProbabilities()[jump.From] > 0);

    private static List<Rational> Times(ReportContext study) => study.Times switch
    {
        [{ Sign: > 0 } end] => DefaultTimes.EvenSteps(end),
        [_, ..] => Subsampling.EvenlySpaced(study.Times, MostTimes),
        _ => DefaultTimes.EvenSteps(DefaultTimes.CurveEnd(
            study.MostImportantComponents(int.MaxValue).Where(component => component.Type.Transitions.Length > 0).Take(MostComponents),
            study.Mttf?.Value?[0].Value)),
    };

    private static (Markup[] Figures, Markup Remarks) Curves(ReportContext study, SectionTimeBudget effort, Query query, string subject)
    {
        // Reliability is often out of exact reach, and cheap to simulate.
        var options = study.GetAnalysisOptions(effort.Seconds * (query.Measures.Contains(Measure.Reliability) ? 0.2 : 0.7));
        if (options.Sampling is { Runs: null, Precision: null })
        {
            options = options with { Sampling = options.Sampling with { Runs = Runs(study, query) } };
        }

        var attempt = effort.Try(watch => Analyzer.Run(study.Model, query, options, watch));
        if (attempt.Value is not { } computed)
        {
            return ([], attempt.Render(subject, _ => Markup.Empty));
        }

        Markup[] Figures(Analysis? simulated) => [.. query.Measures.Select(measure => Figure(study, measure, computed, simulated))];

        if (computed.Simulation is { } own)
        {
            return (Figures(null), HtmlElements.Caption($"{subject} could only be estimated, from {own}. Line and band are of the same runs."));
        }

        var band = effort.Try(watch => Analyzer.Simulate(study.Model, query, options.Sampling, watch));
        return (Figures(band.Value), band.Render("The simulated band", simulated =>
        {
            var hasGaps = simulated.Any(row => row.IsBound && row.Time is { IsZero: false });
            var gaps = hasGaps ? " There is no band where they saw too little." : "";
            return $"{HtmlElements.Caption($"{subject}: simulated in {simulated.Simulation}.{gaps}")}{study.RenderNewNotes(computed.Notes)}";
        }));
    }

    private static long Runs(ReportContext study, Query query)
    {
        var isRare = query.Measures.Contains(Measure.Unavailability);
        var wanted = Math.Max(isRare ? Sightings / study.Availability.Main.Unavailability.Value : 0, FewestRuns);
        var affordable = Math.Max(MostComponentRuns / study.UsedComponents.Length, RunsOfTheLargest);
        return 100 * (long)Math.Ceiling(Math.Min(wanted, affordable) / 100);
    }

    private static Markup Figure(ReportContext study, Measure measure, Analysis computed, Analysis? simulated)
    {
        static string Subject(Result row) => row.State ?? row.Component ?? "";

        var estimates = (simulated?.Where(row => row.Measure == measure) ?? []).ToDictionary(row => (Subject(row), row.Time));
        ChartPoint At(Result row) => new(
            row.Time!.Value.ToDouble(),
            row,
            $"{Subject(row)} {study.DescribeTime(row.Time.Value)}: {NumberFormat.Format(row)}".TrimStart()
                + (estimates.TryGetValue((Subject(row), row.Time), out var estimate) ? $" (simulated {NumberFormat.Format(estimate)})" : ""));

        var subjects = computed.Where(row => row.Measure == measure).GroupBy(Subject)
            .OrderByDescending(rows => (float)rows.Sum(row => row.Value)).ToList();
        var lines = subjects.Take(MostComponents).Select(rows => new ChartLine(rows.Key, [.. rows.Select(At)])
        {
            Simulated = [.. estimates.Values.Where(row => Subject(row) == rows.Key).Select(At)],
        });
        string[] qualifiers =
        [
            measure.HasAnyKey(MeasureKeys.Level) ? study.LevelPhrase : "",
            measure.HasAnyKey(MeasureKeys.State) ? HtmlElements.DescribeSubset(MostComponents, subjects.Count, "state")
                : measure.HasAnyKey(MeasureKeys.Component) ? HtmlElements.DescribeSubset(MostComponents, study.UsedComponents.Length, "component") : "",
        ];
        var axis = study.Model.TimeUnit is { } unit ? $"time, {unit}" : "time";
        return HtmlElements.Figure(measure, ReportText.JoinNonEmpty(", ", qualifiers), Charts.Lines(measure, axis, [.. lines]));
    }
}
