using System.Collections.Concurrent;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>
/// Computes the results that hovers show, and formats them as text. It uses only the exact method, and runs each
/// analysis at most once.
/// </summary>
internal sealed class HoverResults(Model model, SerialWorkQueue analysisQueue, CancellationToken superseded)
{
    // These sizes fit the hover window of an editor.
    private const int MaxRows = 8;
    private const int MaxStateRows = 16;
    private const int Width = 80;

    private static readonly AnalysisOptions Limits =
        new() { Method = AnalysisMethod.Exact, MaxSeconds = 5, MaxBytes = 500_000_000 };

    private readonly Model[] systems = [.. model.PerSystem];
    private readonly ConcurrentDictionary<(string Topic, string Name), Lazy<Task<Analysis>>> analyses = [];

    /// <summary>Shows the value of a parameter. The text is empty if the model has no such parameter.</summary>
    public string DescribeParameter(string name) =>
        model.Parameters.TryGetValue(name, out var value) ? $"{name} = {NumberFormat.Format(value)}" : "";

    /// <summary>Shows the availability at each level, or the MTTF if the system is non-repairable.</summary>
    public Task<string> DescribeSystemAsync(string name) => RenderAsync("The results", async page =>
    {
        var system = Array.Find(systems, system => system.Name == name)!;
        Measure[] measures = [Measure.Mean, Measure.Availability, Measure.Unavailability];
        var analysis = await AnalyzeAsync("system", name, system, measures);
        if (analysis.ResolvedQuery.IsNonRepairable)
        {
            analysis = await AnalyzeAsync("lifetime", name, system, Measure.Mttf);
        }

        AnalysisLayout.Print(page, analysis);
    });

    /// <summary>Shows the state probabilities and importance ranks of the components with a selected name.</summary>
    public async Task<string> DescribeComponentsAsync(Func<string, bool> isSelected)
    {
        var components = model.System.Components;
        int[] members = [.. Enumerable.Range(0, components.Length).Where(index => isSelected(components[index].Name))];
        if (members.Length == 0)
        {
            return "";
        }

        var first = components[members[0]];
        var haveSameType = members.Length > 1 && Array.TrueForAll(members, i => components[i].Type == first.Type);
        var title = haveSameType ? $"each of {NumberFormat.Count(members.Length, "member")}" : first.Name;
        var states = await RenderAsync("The state probabilities", page => PrintStatesAsync(page, first, title));

        bool UsesAnyMember(Model system) => Array.Exists(members, system.Compiled.Structure.Factory.UsesComponent);
        if (Array.Find(systems, UsesAnyMember) is not { } system)
        {
            return states;
        }

        var ranks = await RenderAsync("The importance ranks", page => PrintRanksAsync(page, system, isSelected));
        return $"{states}\n{ranks}";
    }

    private static async Task<string> RenderAsync(string subject, Func<TextPage, Task> print)
    {
        using var writer = new StringWriter();
        var page = new TextPage(writer) { Width = Width, MaxRows = MaxRows, HowToSeeAll = "rel analyze shows all" };
        try
        {
            await print(page);
        }
        catch (Exception exception) when (exception is LimitException or ModelException or RequestException)
        {
            var diagnostics =
                (exception as ModelLimitException)?.Diagnostics ?? (exception as InvalidModelException)?.Diagnostics;
            var advice = exception is LimitException ? "; rel analyze has higher limits" : "";
            page.WriteNote($"{subject} cannot be shown: {diagnostics?[0].Message ?? exception.Message}{advice}.");
        }

        return writer.ToString();
    }

    // The state probabilities of a component without interactions need not wait for the MDD of the system.
    private async Task PrintStatesAsync(TextPage page, Component component, string title)
    {
        var subject = component.Type.Interactions is null ? Model.Create([component], states => states[0]) : model;
        var query = new Query(Measure.StateProbability) { Components = [component.Name] };
        var analysis = await AnalyzeAsync("states", component.Name, subject, query);
        var rows = analysis.Take(MaxStateRows).ToList();
        var values = rows.Select(row => Array.Find(component.Type.States, state => state.Name == row.State)!.Value);
        page.WriteLine(analysis.ResolvedQuery switch
        {
            { IsNonRepairable: true } => $"{title}, non-repairable, in its final state",
            { HasDynamics: true } => $"{title}, in the steady state",
            _ => title,
        });
        new TextTable()
            .AddKeyColumn("state", rows.Select(row => row.State!))
            .AddNumberColumn("value", "", values.Select(value => NumberFormat.Format(value)))
            .AddNumberColumn("probability", "", rows.Select(NumberFormat.Format))
            .Print(page);
        page.WriteTruncationNote(rows.Count, analysis.Count, "state");
    }

    // The ranking is by the first importance measure that rel analyze prints.
    private async Task PrintRanksAsync(TextPage page, Model system, Func<string, bool> isSelected)
    {
        var analysis = await AnalyzeAsync("ranks", system.Name, system);
        if (MeasureSeries.GroupByMeasure(analysis).Find(RanksComponents) is not { } series)
        {
            return;
        }

        var components = series.Rows.GroupBy(row => row.Component!).ToList();
        var selected = ImportanceScore.Rank(components, ImportanceScore.FromRows)
            .Where(entry => isSelected(entry.Item.Key))
            .ToList();
        var shown = selected.Take(MaxRows).ToList();
        var qualifier = components[0].Count() > 1 ? "largest value" : "";
        page.WriteLine($"Importance to {system.Name}, among {NumberFormat.Count(components.Count, "component")}");
        new TextTable()
            .AddKeyColumn("rank", shown.Select(entry => entry.Rank), isNumber: true)
            .AddKeyColumn("component", shown.Select(entry => entry.Item.Key))
            .AddNumberColumn(series.Measure.Name, qualifier, shown.Select(entry => FormatLargest(entry.Item)))
            .Print(page);
        page.WriteTruncationNote(shown.Count, selected.Count, "member");
    }

    private static bool RanksComponents(MeasureSeries series) =>
        series is { IsSystemMeasure: false, IsRanked: true, Measure.RequiredQuantities: not RequiredQuantities.Losses }
        && !series.Measure.HasAnyKey(MeasureKeys.Subcomponent);

    private static string FormatLargest(IEnumerable<Result> rows) =>
        NumberFormat.Format(rows.MaxBy(row => Math.Abs(row.Value))!);

    private Task<Analysis> AnalyzeAsync(string topic, string name, Model subject, params Measure[] measures) =>
        AnalyzeAsync(topic, name, subject, new Query(measures));

    private Task<Analysis> AnalyzeAsync(string topic, string name, Model subject, Query query)
    {
        Analysis Analyze() => subject.Analyze(query, Limits, superseded);
        return analyses.GetOrAdd((topic, name), _ => new(() => analysisQueue.RunAsync(Analyze, superseded))).Value;
    }
}
