using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>
/// Shows heat maps of I_B2 by component and state, and of I_B1 by state and level. If the components have no sojourn
/// times, it shows the scaled forms of these measures.
/// </summary>
internal static class HeatMapSection
{
    private const int MaxComponents = 12;
    private const int MaxStateColumns = 10;
    private const int MaxStateRows = 24;
    private const int MaxColumnsSideBySide = 3;

    private const string Introduction =
        "These maps show what the system gains (blue) or loses (red) if the mean sojourn time of a component in one "
        + "state becomes longer. A shorter repair time gains what a longer repair time would lose.";

    private const string ScaledIntroduction =
        "The components have only probabilities, so there is no sojourn time to change. These maps show the scaled "
        + "measures instead: what the system gains (blue) or loses (red) while a component is in one state.";

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        if (!context.When.IsSteadyState)
        {
            return HtmlElements.Note(
                $"These measures need the steady state, but this report shows the system {context.TimePhrase}.");
        }

        if (context.HasCostlyVariants)
        {
            return HtmlElements.Note(
                "The maps are left out, because derivatives are slow to simulate for so many dependent components. "
                + "To get them for a few components, use rel simulate with --measures b1,b2 and --component.");
        }

        var introduction = HtmlElements.Introduction(context.HasTransitions ? Introduction : ScaledIntroduction);
        var query = context.CreateQuery(context.HasTransitions ? Measure.B2 : Measure.B2Scaled);
        var maps = budget.Try(progress => context.Analyze(query, progress, budget.ExactSeconds))
            .Render("The maps", effectsOnMean => RenderMaps(context, budget, effectsOnMean));
        return $"{introduction}{maps}";
    }

    private static Markup RenderMaps(ReportContext context, SectionTimeBudget budget, Analysis effectsOnMean)
    {
        var components = effectsOnMean.GroupBy(row => row.Component!).ToList();
        var topComponents = RankGroups(components).Take(MaxComponents).ToList();
        var states = topComponents.SelectMany(rows => rows).GroupBy(row => row.State!).ToList();
        var shownStates = KeepLargest(states, MaxStateColumns).Select(rows => rows.Key).ToHashSet();
        var cells = topComponents.SelectMany(rows => rows)
            .Where(row => shownStates.Contains(row.State!))
            .Select(row => (row.Component!, row.State!, row));
        var subtitle = DescribeSelection(
            ReportText.DescribeSubset(topComponents.Count, components.Count, "component"),
            ReportText.DescribeSubset(shownStates.Count, states.Count, "state"));
        var measure = effectsOnMean[0].Measure;
        var byState = HtmlElements.Figure(measure, subtitle, Charts.HeatMap(measure, "state", [.. cells]));

        var names = topComponents.ConvertAll(rows => rows.Key);
        var query = new Query(context.HasTransitions ? Measure.B1 : Measure.B1Scaled)
        {
            Levels = context.Availability.RepresentativeLevels,
            Components = names,
        };
        var byLevel = budget.Try(progress => context.Analyze(query, progress, budget.ExactSeconds)).Render(
            "The map by level", effects => RenderMapByLevel(query.Measures[0], effects, names, effectsOnMean.Count));
        var fitSideBySide = Math.Max(query.Levels.Count, shownStates.Count) <= MaxColumnsSideBySide;
        var maps = fitSideBySide ? HtmlElements.Columns([byState, byLevel]) : Markup.From($"{byState}{byLevel}");
        return $"{maps}{context.RenderNewNotes(effectsOnMean.Notes)}";
    }

    private static Markup RenderMapByLevel(Measure measure, Analysis effects, List<string> components, int stateCount)
    {
        var states = effects.OrderBy(row => components.IndexOf(row.Component!))
            .GroupBy(row => $"{row.Component} · {row.State}")
            .ToList();
        var shown = KeepLargest(states, MaxStateRows);
        var cells =
            shown.SelectMany(rows => rows.Select(row => (rows.Key, NumberFormat.Format(row.Level!.Value), row)));
        var subtitle = DescribeSelection(ReportText.DescribeSubset(shown.Count, stateCount, "state"));
        return HtmlElements.Figure(measure, subtitle, Charts.HeatMap(measure, "demand", [.. cells]));
    }

    private static IEnumerable<IGrouping<string, Result>> RankGroups(List<IGrouping<string, Result>> groups) =>
        ImportanceScore.Rank(groups, ImportanceScore.FromRows).Select(ranked => ranked.Item);

    /// <summary>Returns the groups with the largest absolute values, in their original order.</summary>
    private static List<IGrouping<string, Result>> KeepLargest(List<IGrouping<string, Result>> groups, int count) =>
        groups.FindAll(RankGroups(groups).Take(count).ToHashSet().Contains);

    private static string DescribeSelection(params string[] subsets) =>
        ReportText.JoinNonEmpty(" and ", subsets) is { Length: > 0 } text ? $"the top {text}" : "";
}
