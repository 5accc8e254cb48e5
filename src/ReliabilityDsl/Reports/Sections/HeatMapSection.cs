using ReliabilityDsl.Notation;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>I_B2 by component and state, and I_B1 by state and level. Where there are no stays, their scaled forms.</summary>
internal static class HeatMapSection
{
    private const int MostComponents = 12, MostColumns = 10, MostRows = 24, MostColumnsOfHalfAPage = 3;

    public static Markup Write(Study study, Effort effort)
    {
        var meaning = Parts.Meaning($"""
            These maps tell where a change pays: what the system gains (blue) or loses (red) if a component stays longer in one state.
            A repair that is made quicker gains what a longer one would lose.
            """);
        if (study.Time is not null)
        {
            return Parts.Remark($"These measures are of the long run, and this report is of the system {study.When}.");
        }

        var (ofMean, ofLevels) = study.HasDynamics ? (Measure.B2, Measure.B1) : (Measure.B2Scaled, Measure.B1Scaled);
        var byMean = effort.Try(watch => study.Analyze(study.Ask(ofMean), watch, effort.Seconds / 2));
        var withoutStays = Parts.Meaning($"""
            The components have probabilities and no times, so no stay can be made longer. These maps show the scaled forms instead:
            what the system gains (blue) or loses (red) while a component is in one state.
            """);
        return $"{(study.HasDynamics ? meaning : withoutStays)}{byMean.Write("The maps", found => Maps(study, effort, found, ofLevels))}";
    }

    private static Markup Maps(Study study, Effort effort, Analysis byMean, Measure ofLevels)
    {
        var components = byMean.GroupBy(row => row.Component!).ToList();
        var top = Standing.Rank(components, Standing.Of).Take(MostComponents).Select(ranked => ranked.Item).ToList();
        var states = top.SelectMany(rows => rows).GroupBy(row => row.State!).ToList();
        var columns = Largest(states, MostColumns).Select(rows => rows.Key).ToHashSet();
        var cells = top.SelectMany(rows => rows).Where(row => columns.Contains(row.State!))
            .Select(row => (row.Component!, row.State!, row));
        var cut = Cut(Parts.Shown(top.Count, components.Count, "component"), Parts.Shown(columns.Count, states.Count, "state"));
        var first = Parts.Figure(byMean[0].Measure, cut, Charts.HeatMap(byMean[0].Measure, "state", [.. cells]));

        var query = new Query(ofLevels) { Levels = study.Demand.FewLevels, Components = top.ConvertAll(rows => rows.Key) };
        var second = effort.Try(watch => study.Analyze(query, watch, effort.Seconds / 2)).Write("The map by level", byLevel =>
        {
            var places = query.Components.ToList();
            var all = byLevel.OrderBy(row => places.IndexOf(row.Component!)).GroupBy(row => $"{row.Component} · {row.State}").ToList();
            var shown = Largest(all, MostRows);
            var entries = shown.SelectMany(rows => rows.Select(row => (rows.Key, Digits.Of(row.Level!.Value), row)));
            var map = Charts.HeatMap(ofLevels, "demand", [.. entries]);
            return Parts.Figure(ofLevels, Cut(Parts.Shown(shown.Count, byMean.Count, "state")), map);
        });
        var areNarrow = Math.Max(query.Levels.Count, columns.Count) <= MostColumnsOfHalfAPage;
        return $"{(areNarrow ? Parts.Columns([first, second]) : Markup.Of($"{first}{second}"))}{study.Remarks(byMean.Notes)}";
    }

    /// <summary>The groups with the largest values, in their own order.</summary>
    private static List<IGrouping<string, Result>> Largest(List<IGrouping<string, Result>> groups, int most) =>
        groups.FindAll(Standing.Rank(groups, Standing.Of).Take(most).Select(ranked => ranked.Item).ToHashSet().Contains);

    private static string Cut(params string[] cuts) => Wording.Joined(" and ", cuts) is { Length: > 0 } all ? $"the top {all}" : "";
}
