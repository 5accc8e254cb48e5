using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Notation;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>The top of the page: the answer, for one who reads no further.</summary>
internal static class Summary
{
    private const int MostComponents = 5;
    private const double HoursOfAYear = 8760;

    public static Markup Write(Study study, Markup badge)
    {
        var model = study.Model;
        string[] facts =
        [
            Path.GetFileName(model.Source?.File ?? ""), Digits.Count(study.Used.Length, "component"), study.When,
            study.Demand.Analysis.Simulation is { } sample ? $"estimated from {sample}"
                : study.Demand.Analysis.Concat(study.Life?.Value?.ToArray() ?? []).All(row => row.Method == Method.Exact)
                    ? "computed exactly"
                    : "computed numerically",
        ];
        return $"""
            <header id="summary">
            <div class="masthead"><p class="kicker">Reliability report</p>{badge}</div>
            <h1>{study.Title}</h1>
            <p class="facts">{Wording.Joined(" · ", facts)}</p>
            <div class="tiles">{Tiles(study)}</div>
            {Parts.Remarks([.. model.Warnings, .. study.Notes, .. study.Demand.Analysis.Notes, .. study.Life?.Value?.Notes ?? []])}
            {Markup.When(study.IsSampled, Parts.Remark(Sampled))}
            {Markup.When(study.Time is not null && study.Times.Length == 0, Parts.Remark(ChosenTime(study)))}
            {Parts.Columns(new[] { study.Lead.Value, study.Criticality }.OfType<Ranking>().Select(ranking => Leaders(study, ranking)))}
            </header>
            """;
    }

    private static string Sampled =>
        "Values are estimates ± one standard error; error bars and bands span two. "
        + "A † marks what the samples hardly saw, where the error is a cautious bound.";

    private static string ChosenTime(Study study) =>
        $"Nothing is repaired, so the long run tells nothing. No time was named, and the figures are those {study.When}.";

    private static IEnumerable<Markup> Tiles(Study study)
    {
        var (focus, level) = (study.Demand.Focus, Digits.Of(study.Demand.Level));
        var (up, down) = study.Model.Source is FaultTreeSource ? ("the top event has not occurred", "the top event has occurred")
            : study.AtLevel.Length == 0 ? ("the system works", "the system has failed")
            : ($"the system delivers {level} or more", $"it delivers less than {level}");
        if (study.Life is { } life)
        {
            var meaning = $"The mean time{(study.Model.TimeUnit is { } unit ? $", in {unit}," : "")} until {down}.";
            yield return life.Write("The mean time to failure", found => Tile(found[0], Digits.Of(found[0]), meaning));
        }

        var when = study.Time is null ? "" : $" {study.When}";
        yield return Tile(focus.Availability, focus.AvailabilityText, $"The chance that {up}{when}.");
        yield return Tile(focus.Unavailability, focus.UnavailabilityText, $"The chance that {down}{when}{Downtime(study)}.");
        if (!study.IsTwoValued)
        {
            var most = study.IsSampled ? "" : $", of at most {Digits.Of(study.Values[^1])}";
            yield return Tile(study.Demand.Mean, Digits.Of(study.Demand.Mean), $"What the system delivers on average{most}.");
        }
    }

    private static string Downtime(Study study)
    {
        var share = study.Demand.Focus.Unavailability;
        if (!study.HasDynamics || study.Time is not null || study.Model.TimeUnit is null || share.Value == 0 || share.IsBound)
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
        return $": about {Digits.Significant(size, size < 100 ? 2 : 3)} {unit} a year";
    }

    private static Markup Tile(Result row, string value, string meaning) => $"""
        <div class="tile{(value.Length > 13 ? " long" : "")}" data-measure="{row.Measure.Name}">
        <h3>{Wording.Title(row.Measure)}</h3><p class="value">{value}</p><p>{meaning}</p></div>
        """;

    private static Markup Leaders(Study study, Ranking lead)
    {
        Markup Row(Ranked<Result> row) => $"""
            <tr><td class="rank">{row.Rank}</td><th>{row.Item.Component}</th>
            <td class="bar"><span style="width:{100 * lead.Share(row.Item.Component!)}%"></span></td>
            <td>{Digits.Of(row.Item)}</td></tr>
            """;

        var noun = lead.Measure.Has(Keys.Unit) ? "units" : "components";
        var by = $"{Wording.Title(lead.Measure)} {Ranking.Qualifier(study, lead.Measure)}".TrimEnd();
        return Parts.Figure(
            lead == study.Criticality ? Markup.Of($"Where there is most to gain") : Markup.Of($"The {noun} that matter most"),
            $"{by}. {lead.Measure.Meaning}",
            $"""<div><table class="leaders">{lead.Rows.Take(MostComponents).Select(Row)}</table></div>""");
    }
}
