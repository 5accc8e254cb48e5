using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The chance of meeting each level of demand, and how often and how long it is missed.</summary>
internal static class DemandSection
{
    private const int MostPoints = 200, MostRows = 40;

    /// <summary>A chance below this says nothing on a chart.</summary>
    private const double Negligible = 1e-12;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var demand = study.Availability;
        var sentence = demand.All.Length == 1
            ? "Availability is the chance that the system meets a demand. This system has one level to meet, so there is no curve to draw."
            : "Availability is the chance that the system meets a demand: the higher the demand, the less often it is met.";
        return $"{HtmlElements.Introduction($"{sentence}")}{(demand.All.Length > 1 ? Curves(study) : Markup.Empty)}{Table(study, effort)}";
    }

    private static Markup Curves(ReportContext study)
    {
        // Of many levels, those over which the availability falls get as many points as all the others.
        var all = study.Availability.All;
        var falling = Array.FindAll(all, supply => Math.Min(supply.Availability.Value, supply.Unavailability.Value) > Negligible);
        var shown = Subsampling.EvenlySpaced(all, MostPoints).Union(Subsampling.EvenlySpaced(falling, MostPoints)).OrderBy(supply => supply.Level).ToList();
        var isStepped = study.Availability.IsComplete && shown.Count == all.Length;
        var axis = isStepped ? "demand" : $"demand ({NumberFormat.Count(shown.Count, "level")} drawn)";
        double? StepsFrom(ChartLine line) => isStepped && line.Points is [var first, ..]
            ? study.SystemValues.Select(value => value.ToDouble()).LastOrDefault(value => value < first.X, first.X)
            : null;
        ChartPoint At(LevelAvailability supply, Result row, string text) => new(supply.Level.ToDouble(), row, $"demand {NumberFormat.Format(supply.Level)}: {text}");

        ChartLine met = new("", shown.ConvertAll(supply => At(supply, supply.Availability, supply.AvailabilityText)));
        var floor = shown.Count > MostRows && falling.Length > 1 ? Negligible : 0;
        ChartLine missed = new("", [
            .. from supply in shown
               where supply.Unavailability.Value > floor
               select At(supply, supply.Unavailability, supply.UnavailabilityText),
        ]);
        return HtmlElements.Columns([
            HtmlElements.Figure(Measure.Availability, "", Charts.Lines(Measure.Availability, axis, [met], StepsFrom(met))),
            HtmlElements.Figure(
                Measure.Unavailability,
                "on a logarithmic scale",
                Charts.Lines(Measure.Unavailability, axis, [missed], StepsFrom(missed), isLogarithmic: true)),
        ]);
    }

    private static Markup Table(ReportContext study, SectionTimeBudget effort)
    {
        var shown = Subsampling.EvenlySpaced(study.Availability.Tabulated, MostRows);
        Measure[] spells = [Measure.MeanUpTime, Measure.MeanDownTime];
        var query = new Query(spells) { Levels = shown.ConvertAll(supply => supply.Level) };
        var found = study.HasTransitions && study.When.IsSteadyState ? effort.Try(watch => study.Analyze(query, watch, effort.Seconds / 2)) : null;
        Measure[] more = found?.Value is null ? [] : spells;
        var unit = study.Model.TimeUnit is { } name ? $", {name}" : "";
        var table = HtmlElements.Table(
            "numbers",
            [$"Demand", $"Availability", $"Unavailability", .. more.Select(measure => Markup.From($"{ReportText.Title(measure)}{unit}"))],
            shown.Select(supply => (IEnumerable<string>)
            [
                NumberFormat.Format(supply.Level), supply.AvailabilityText, supply.UnavailabilityText,
                .. more.Select(measure => NumberFormat.Format(found!.Value!.Get(measure, level: supply.Level))),
            ]));
        var choice = shown.Count < study.Availability.All.Length ? "The table has a choice of the levels. " : "";
        var meaning = more.Length > 0 ? "Up and down time are the mean lengths of a spell in which the demand is met, and is not." : "";
        return $"""
            {table}{HtmlElements.Caption(choice + meaning)}
            {found?.Render("Mean up and down times", analysis => study.RenderNewNotes(analysis.Notes)) ?? Markup.Empty}
            """;
    }
}
