using ReliabilityDsl.Asking;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Computed curves from the start, each within the band of an independent simulation.</summary>
internal static class CurveSection
{
    private const int MostComponents = 5, MostTimes = 1000;

    // Enough runs to see a hundred failures at each time, within a bounded number of components in all runs together.
    private const double Sightings = 100, FewestRuns = 10_000, MostComponentRuns = 1e6, RunsOfTheLargest = 200;

    public static Markup Write(Study study, Effort effort)
    {
        if (!study.HasDynamics)
        {
            return Parts.Remark("The components have probabilities and no times, so nothing changes over time and there are no curves.");
        }

        var times = Times(study);
        var foremost = study.Foremost(MostComponents).ConvertAll(component => component.Name);
        var importance = study.Used.Length == 1 ? Measure.StateProbability
            : study.Lead.Value?.Measure is { OverLife: null } lead && !lead.Has(Keys.Unit) ? lead
            : Measure.Birnbaum;

        // A curve close to 1 shows nothing, and its complement does.
        var chance = study.Demand.Focus.Availability.Value > 0.99 && !study.IsNeverRepaired ? Measure.Unavailability : Measure.Availability;
        Measure[] measures = study.IsTwoValued ? [chance, importance] : [chance, Measure.Mean, importance];
        var query = study.Ask(measures) with { Times = times, Components = foremost };
        var meaning = Parts.Meaning($"""
            How the system fares from its start, at {Digits.Count(times.Count, "time")}. A band is a simulation ± two standard errors,
            so a computed line should lie within it about 19 times in 20.
            """);
        var moments = Curves(study, effort, query, "The curves");
        (Markup[] Figures, Markup Remarks) life = NeverRises(study)
            ? ([], Parts.Caption("Nothing is repaired, so the availability is also the reliability: the chance of no failure so far."))
            : Curves(study, effort, study.Ask(Measure.Reliability) with { Times = times }, "The curve of reliability");
        var steps = Markup.When(Array.Exists(study.Used, MovesOnTime), Parts.Remark(
            "Some moves come at fixed times, so the true curves have steps. A brief dip may look wider here, or fall between two times."));
        return $"{meaning}{Parts.Columns([.. moments.Figures, .. life.Figures])}{moments.Remarks}{life.Remarks}{steps}";
    }

    // A component that is never repaired may still rise, as one does that is run in.
    private static bool NeverRises(Study study) => study.IsNeverRepaired && study.Model.Inspection.Structure.Root.Trend == Trend.Rising
        && study.Used.Select(one => one.Kind).All(kind => kind.Transitions.All(jump => kind.Rank[jump.To] <= kind.Rank[jump.From]));

    // A fixed time makes a step only if the time at which it starts is known: that is, from a state in which the component may start.
    private static bool MovesOnTime(Component component) => Array.Exists(
        component.Kind.Transitions, jump => jump.Time.Family == Family.Fixed && component.Kind.StartProbabilities()[jump.From] > 0);

    private static List<Rational> Times(Study study) => study.Times switch
    {
        [{ Sign: > 0 } end] => Horizon.Grid(end),
        [_, ..] => Spread.Evenly(study.Times, MostTimes),
        _ => Horizon.Grid(Horizon.End(
            study.Foremost(int.MaxValue).Where(component => component.Kind.Transitions.Length > 0).Take(MostComponents),
            study.Life?.Value?[0].Value)),
    };

    private static (Markup[] Figures, Markup Remarks) Curves(Study study, Effort effort, Query query, string subject)
    {
        // Reliability is often out of exact reach, and cheap to simulate.
        var options = study.Method(effort.Seconds * (query.Measures.Contains(Measure.Reliability) ? 0.2 : 0.7));
        if (options.Sampling is { Runs: null, Precision: null })
        {
            options = options with { Sampling = options.Sampling with { Runs = Runs(study, query) } };
        }

        var attempt = effort.Try(watch => Analyzer.Run(study.Model, query, options, watch));
        if (attempt.Value is not { } computed)
        {
            return ([], attempt.Write(subject, _ => Markup.None));
        }

        Markup[] Figures(Analysis? simulated) => [.. query.Measures.Select(measure => Figure(study, measure, computed, simulated))];

        if (computed.Simulation is { } own)
        {
            return (Figures(null), Parts.Caption($"{subject} could only be estimated, from {own}. Line and band are of the same runs."));
        }

        var band = effort.Try(watch => Analyzer.Simulate(study.Model, query, options.Sampling, watch));
        return (Figures(band.Value), band.Write("The simulated band", simulated =>
        {
            var hasGaps = simulated.Any(row => row.IsBound && row.Time is { IsZero: false });
            var gaps = hasGaps ? " There is no band where they saw too little." : "";
            return $"{Parts.Caption($"{subject}: simulated in {simulated.Simulation}.{gaps}")}{study.Remarks(computed.Notes)}";
        }));
    }

    private static long Runs(Study study, Query query)
    {
        var isRare = query.Measures.Contains(Measure.Unavailability);
        var wanted = Math.Max(isRare ? Sightings / study.Demand.Focus.Unavailability.Value : 0, FewestRuns);
        var affordable = Math.Max(MostComponentRuns / study.Used.Length, RunsOfTheLargest);
        return 100 * (long)Math.Ceiling(Math.Min(wanted, affordable) / 100);
    }

    private static Markup Figure(Study study, Measure measure, Analysis computed, Analysis? simulated)
    {
        static string Subject(Result row) => row.State ?? row.Component ?? "";

        var estimates = (simulated?.Where(row => row.Measure == measure) ?? []).ToDictionary(row => (Subject(row), row.Time));
        Point At(Result row) => new(
            row.Time!.Value.ToDouble(),
            row,
            $"{Subject(row)} {study.At(row.Time.Value)}: {Digits.Of(row)}".TrimStart()
                + (estimates.TryGetValue((Subject(row), row.Time), out var estimate) ? $" (simulated {Digits.Of(estimate)})" : ""));

        var subjects = computed.Where(row => row.Measure == measure).GroupBy(Subject)
            .OrderByDescending(rows => (float)rows.Sum(row => row.Value)).ToList();
        var lines = subjects.Take(MostComponents).Select(rows => new Line(rows.Key, [.. rows.Select(At)])
        {
            Simulated = [.. estimates.Values.Where(row => Subject(row) == rows.Key).Select(At)],
        });
        string[] qualifiers =
        [
            measure.Has(Keys.Level) ? study.AtLevel : "",
            measure.Has(Keys.State) ? Parts.Shown(MostComponents, subjects.Count, "state")
                : measure.Has(Keys.Component) ? Parts.Shown(MostComponents, study.Used.Length, "component") : "",
        ];
        var axis = study.Model.TimeUnit is { } unit ? $"time, {unit}" : "time";
        return Parts.Figure(measure, Wording.Joined(", ", qualifiers), Charts.Lines(measure, axis, [.. lines]));
    }
}
