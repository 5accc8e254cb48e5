using ReliabilityDsl.Engine;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows the dependency groups, the utilisation of each crew, and the waiting for crews and parts.</summary>
internal static class DependenceSection
{
    private const int MaxRows = 20;
    private const int MaxNames = 8;

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        var introduction = HtmlElements.Introduction(
            "The components of a dependency group affect each other, so the results use their joint process. "
            + "Different groups are independent of each other, and so are all other components.");
        return $"{introduction}{RenderGroups(context)}{RenderResources(context, budget)}";
    }

    private static Markup RenderGroups(ReportContext context)
    {
        var system = context.Model.System;
        var groups = context.DependencyGroups;
        string[] FormatRow(DependencyGroup group) =>
        [
            ReportText.List([.. group.Components.Select(index => system.Components[index].Name)], MaxNames),
            NumberFormat.Format(group.Components.Length),
            ReportText.List([.. DescribeLinks(system, group)], MaxNames),
        ];

        var shown = groups.OrderByDescending(group => group.Components.Length).Take(MaxRows).ToList();
        var subset = ReportText.DescribeSubset(shown.Count, groups.Length, "group");
        var table =
            HtmlElements.Table("groups", ["Dependency group", "Components", "Linked by"], shown.Select(FormatRow));
        return $"{table}{HtmlElements.Caption(subset.Length > 0 ? $"The table shows the largest {subset}." : "")}";
    }

    private static IEnumerable<string> DescribeLinks(MultistateSystem system, DependencyGroup group)
    {
        var interactions = group.Components.Select(index => system.Components[index].Type.Interactions)
            .OfType<ComponentInteractions>()
            .ToList();
        var hasSpeeds = interactions.SelectMany(own => own.Clocks).Any(clock => clock.Speed is not null);
        var hasConditions = interactions.SelectMany(own => own.ImmediateTransitions).Any(each => each.Event is null);
        return group.Crews.Select(index => $"the crew {system.Shared.Crews[index].Name}")
            .Concat(group.Stocks.Select(index => $"the stock {system.Shared.Stocks[index].Name}"))
            .Concat(group.Events.Select(index => $"the event {system.Shared.Events[index].Name}"))
            .Concat(group.Storages.Select(index => $"the storage {system.Shared.Storages[index].Name}"))
            .Concat(hasSpeeds ? ["speeds"] : [])
            .Concat(hasConditions ? ["conditions"] : []);
    }

    private static Markup RenderResources(ReportContext context, SectionTimeBudget budget)
    {
        var shared = context.Model.System.Shared;
        RepairCrew[] crews = [.. context.DependencyGroups.SelectMany(group => group.Crews, (_, i) => shared.Crews[i])];
        SpareStock[] stocks =
            [.. context.DependencyGroups.SelectMany(group => group.Stocks, (_, i) => shared.Stocks[i])];
        if (crews.Length + stocks.Length == 0)
        {
            return Markup.Empty;
        }

        Measure[] measures = crews.Length > 0 ? [Measure.Utilisation, Measure.QueueLength] : [Measure.QueueLength];
        var query = new Query(measures) { Times = context.When.ToTimeList(), Periods = context.When.Periods };
        return budget.Try(progress => context.Analyze(query, progress, budget.ExactSeconds)).Render(
            "The use of crews and stocks",
            analysis =>
                $"{RenderCrews(context, crews, analysis)}{RenderStocks(context, stocks, analysis)}"
                + $"{context.RenderNewNotes(analysis.Notes)}");
    }

    private static Markup RenderCrews(ReportContext context, RepairCrew[] crews, Analysis analysis)
    {
        var utilisation = IndexRows(analysis, Measure.Utilisation);
        var queues = IndexRows(analysis, Measure.QueueLength);
        return RenderTable(
            ["Crew", "Members", "Utilisation", "Components waiting"],
            [
                .. from crew in crews
                   orderby utilisation[crew.Name].Value descending
                   select new[]
                   {
                       crew.Name, NumberFormat.Format(crew.Size), NumberFormat.Format(utilisation[crew.Name]),
                       NumberFormat.Format(queues[crew.Name]),
                   },
            ],
            $"The utilisation is the mean share of the members that are at work {context.TimePhrase}. The last column "
            + "is the mean number of components that wait for a member.");
    }

    private static Markup RenderStocks(ReportContext context, SpareStock[] stocks, Analysis analysis)
    {
        var queues = IndexRows(analysis, Measure.QueueLength);
        return RenderTable(
            ["Stock", "Parts", $"Mean lead time{context.UnitSuffix}", "Components waiting"],
            [
                .. from stock in stocks
                   orderby queues[stock.Name].Value descending
                   select new[]
                   {
                       stock.Name, NumberFormat.Format(stock.Size), NumberFormat.Rounded(stock.LeadTime.Mean),
                       NumberFormat.Format(queues[stock.Name]),
                   },
            ],
            $"The last column is the mean number of components that wait for a part {context.TimePhrase}.");
    }

    private static Dictionary<string, Result> IndexRows(Analysis analysis, Measure measure) =>
        analysis.Where(row => row.Measure == measure).ToDictionary(row => row.Component!);

    private static Markup RenderTable(string[] headings, string[][] rows, string caption)
    {
        var subset = ReportText.DescribeSubset(MaxRows, rows.Length, "row");
        caption = ReportText.JoinNonEmpty(" ", caption, subset.Length > 0 ? $"The table shows the top {subset}." : "");
        var table = HtmlElements.Table("numbers", headings, rows.Take(MaxRows));
        return Markup.When(rows.Length > 0, $"{table}{HtmlElements.Caption(caption)}");
    }
}
