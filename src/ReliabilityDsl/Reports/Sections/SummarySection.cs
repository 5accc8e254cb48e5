using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The top of the page: the answer, for one who reads no further.</summary>
internal static class SummarySection
{
    private const int MostComponents = 5;
    private const double HoursOfAYear = 8760;

    public static Markup Write(ReportContext study, Markup badge)
    {
        var model = study.Model;
        string[] facts =
        [
            Path.GetFileName(model.Source?.File ?? ""), NumberFormat.Count(study.UsedComponents.Length, "component"), study.TimePhrase,
            study.Availability.Analysis.Simulation is { } sample ? $"estimated from {sample}"
                : study.Availability.Analysis.Concat(study.Mttf?.Value?.ToArray() ?? []).All(row => row.Method == Method.Exact)
                    ? "computed exactly"
                    : "computed numerically",
        ];
        return $"""
            <header id="summary">
            <div class="masthead"><p class="kicker">Reliability report</p>{badge}</div>
            <h1>{study.Title}</h1>
            <p class="facts">{ReportText.JoinNonEmpty(" · ", facts)}</p>
            <div class="tiles">{Tiles(study)}</div>
            {HtmlElements.Notes([.. model.Warnings, .. study.Notes, .. study.Availability.Analysis.Notes, .. study.Mttf?.Value?.Notes ?? []])}
            {Markup.When(study.IsSampled, HtmlElements.Note(Sampled))}
            {Markup.When(!study.When.IsSteadyState && study.Times.Length == 0, HtmlElements.Note(ChosenTime(study)))}
            {HtmlElements.Columns(new[] { study.PrimaryRanking.Value, study.CriticalityRanking }.OfType<ImportanceRanking>().Select(ranking => Leaders(study, ranking)))}
            </header>
            """;
    }

    private static string Sampled =>
        "Values are estimates ± one standard error; error bars and bands span two. "
        + "A † marks what the samples hardly saw, where the error is a cautious bound.";

    private static string ChosenTime(ReportContext study) =>
        $"Nothing is repaired, so the long run tells nothing. No time was named, and the figures are those {study.TimePhrase}.";

    private static IEnumerable<Markup> Tiles(ReportContext study)
    {
        var (focus, level) = (study.Availability.Main, NumberFormat.Format(study.Availability.MainLevel));
        var (up, down) = study.Model.Source is OpenPsaSource ? ("the top event has not occurred", "the top event has occurred")
            : study.LevelPhrase.Length == 0 ? ("the system works", "the system has failed")
            : ($"the system delivers {level} or more", $"it delivers less than {level}");
        if (study.Mttf is { } life)
        {
            var meaning = $"The mean time{(study.Model.TimeUnit is { } unit ? $", in {unit}," : "")} until {down}.";
            yield return life.Render("The mean time to failure", found => Tile(found[0], NumberFormat.Format(found[0]), meaning));
        }

        var when = study.When.IsSteadyState ? "" : $" {study.TimePhrase}";
        yield return Tile(focus.Availability, focus.AvailabilityText, $"The chance that {up}{when}.");
        yield return Tile(focus.Unavailability, focus.UnavailabilityText, $"The chance that {down}{when}{Downtime(study)}.");
        if (!study.HasBinaryOutput)
        {
            var most = study.IsSampled ? "" : $", of at most {NumberFormat.Format(study.SystemValues[^1])}";
            yield return Tile(study.Availability.Mean, NumberFormat.Format(study.Availability.Mean), $"What the system delivers on average{most}.");
        }
    }

    private static string Downtime(ReportContext study)
    {
        var share = study.Availability.Main.Unavailability;
        if (!study.HasTransitions || !study.When.IsSteadyState || study.Model.TimeUnit is null || share.Value == 0 || share.IsBound)
        {
            return "";
        }

        var (size, unit) = (share.Value * HoursOfAYear) switch
        {
            >= 100 and var hours => (hours / 24, "days"),
            >= 1.5 and var hours => (hours, "hours"),
            >= 0.025 and var hours => (hours * 60, "minutes"),
            var hours => (hours * 3600, "seconds"),
        };
        return $": about {NumberFormat.Significant(size, size < 100 ? 2 : 3)} {unit} a year";
    }

    private static Markup Tile(Result row, string value, string meaning) => $"""
        <div class="tile{(value.Length > 13 ? " long" : "")}" data-measure="{row.Measure.Name}">
        <h3>{ReportText.Title(row.Measure)}</h3><p class="value">{value}</p><p>{meaning}</p></div>
        """;

    private static Markup Leaders(ReportContext study, ImportanceRanking lead)
    {
        Markup Row(Ranked<Result> row) => $"""
            <tr><td class="rank">{row.Rank}</td><th>{row.Item.Component}</th>
            <td class="bar"><span style="width:{100 * lead.RelativeImportance(row.Item.Component!)}%"></span></td>
            <td>{NumberFormat.Format(row.Item)}</td></tr>
            """;

        var noun = lead.Measure.HasAnyKey(MeasureKeys.Subcomponent) ? "units" : "components";
        var by = $"{ReportText.Title(lead.Measure)} {ImportanceRanking.DescribeLevelAndTime(study, lead.Measure)}".TrimEnd();
        return HtmlElements.Figure(
            lead == study.CriticalityRanking ? Markup.From($"Where there is most to gain") : Markup.From($"The {noun} that matter most"),
            $"{by}. {lead.Measure.Meaning}",
            $"""<div><table class="leaders">{lead.Rows.Take(MostComponents).Select(Row)}</table></div>""");
    }
}
