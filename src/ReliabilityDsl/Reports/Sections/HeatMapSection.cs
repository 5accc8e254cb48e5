using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>I_B2 by component and state, and I_B1 by state and level. Where there are no stays, their scaled forms.</summary>
internal static class HeatMapSection
{
    private const int MostComponents = 12, MostColumns = 10, MostRows = 24, MostColumnsOfHalfAPage = 3;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var meaning = HtmlElements.Introduction($"""
            These maps tell where a change pays: what the system gains (blue) or loses (red) if a component stays longer in one state.
            A repair that is made quicker gains what a longer one would lose.
            """);
        if (!study.When.IsSteadyState)
        {
            return HtmlElements.Note($"These measures are of the long run, and this report is of the system {study.TimePhrase}.");
        }

        var (ofMean, ofLevels) = study.HasTransitions ? (Measure.B2, Measure.B1) : (Measure.B2Scaled, Measure.B1Scaled);
        var byMean = effort.Try(watch => study.Analyze(study.CreateQuery(ofMean), watch, effort.Seconds / 2));
        var withoutStays = HtmlElements.Introduction($"""
            The components have probabilities and no times, so no stay can be made longer. These maps show the scaled forms instead:
            what the system gains (blue) or loses (red) while a component is in one state.
            """);
        return $"{(study.HasTransitions ? meaning : withoutStays)}{byMean.Render("The maps", found => Maps(study, effort, found, ofLevels))}";
    }

    private static Markup Maps(ReportContext study, SectionTimeBudget effort, Analysis byMean, Measure ofLevels)
    {
        var components = byMean.GroupBy(row => row.Component!).ToList();
        var top = ImportanceScore.Rank(components, ImportanceScore.FromRows).Take(MostComponents).Select(ranked => ranked.Item).ToList();
        var states = top.SelectMany(rows => rows).GroupBy(row => row.State!).ToList();
        var columns = Largest(states, MostColumns).Select(rows => rows.Key).ToHashSet();
        var cells = top.SelectMany(rows => rows).Where(row => columns.Contains(row.State!))
            .Select(row => (row.Component!, row.State!, row));
        var cut = Cut(HtmlElements.DescribeSubset(top.Count, components.Count, "component"), HtmlElements.DescribeSubset(columns.Count, states.Count, "state"));
        var first = HtmlElements.Figure(byMean[0].Measure, cut, Charts.HeatMap(byMean[0].Measure, "state", [.. cells]));

        var query = new Query(ofLevels) { Levels = study.Availability.RepresentativeLevels, Components = top.ConvertAll(rows => rows.Key) };
        var second = effort.Try(watch => study.Analyze(query, watch, effort.Seconds / 2)).Render("The map by level", byLevel =>
        {
            var places = query.Components.ToList();
            var all = byLevel.OrderBy(row => places.IndexOf(row.Component!)).GroupBy(row => $"{row.Component} · {row.State}").ToList();
            var shown = Largest(all, MostRows);
            var entries = shown.SelectMany(rows => rows.Select(row => (rows.Key, NumberFormat.Format(row.Level!.Value), row)));
            var map = Charts.HeatMap(ofLevels, "demand", [.. entries]);
            return HtmlElements.Figure(ofLevels, Cut(HtmlElements.DescribeSubset(shown.Count, byMean.Count, "state")), map);
        });
        var areNarrow = Math.Max(query.Levels.Count, columns.Count) <= MostColumnsOfHalfAPage;
        return $"{(areNarrow ? HtmlElements.Columns([first, second]) : Markup.From($"{first}{second}"))}{study.RenderNewNotes(byMean.Notes)}";
    }

    /// <summary>The groups with the largest values, in their own order.</summary>
    private static List<IGrouping<string, Result>> Largest(List<IGrouping<string, Result>> groups, int most) =>
        groups.FindAll(ImportanceScore.Rank(groups, ImportanceScore.FromRows).Take(most).Select(ranked => ranked.Item).ToHashSet().Contains);

    private static string Cut(params string[] cuts) => ReportText.JoinNonEmpty(" and ", cuts) is { Length: > 0 } all ? $"the top {all}" : "";
}
