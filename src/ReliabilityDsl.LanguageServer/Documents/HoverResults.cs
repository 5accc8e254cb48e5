using System.Collections.Concurrent;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;
using ReliabilityDsl.Output.Layouts;

namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>The numbers that hovers show, as text. They are computed exactly or not at all, and each analysis at most once.</summary>
internal sealed class HoverResults(Model model, SerialWorkQueue lane, CancellationToken superseded)
{
    private const int MostRows = 8;

    private static readonly AnalysisOptions Limits = new() { Method = AnalysisMethod.Exact, MaxSeconds = 5, MaxBytes = 500_000_000 };

    private readonly Model[] systems = [.. model.PerSystem];
    private readonly ConcurrentDictionary<(string Topic, string Name), Lazy<Task<Analysis>>> analyses = [];

    /// <summary>The value of a param; null if it is none.</summary>
    public string? OfParam(string name) => model.Parameters.TryGetValue(name, out var value) ? $"{name} = {NumberFormat.Format(value)}" : null;

    /// <summary>The availability at each level, or the mean time to failure where nothing is repaired.</summary>
    public Task<string> OfSystemAsync(string name) => TellAsync("The figures", async page =>
    {
        var system = Array.Find(systems, system => system.Name == name)!;
        var analysis = await AnalyzeAsync("system", name, system, Measure.Mean, Measure.Availability, Measure.Unavailability);
        AnalysisLayout.Print(page, analysis.ResolvedQuery.IsNonRepairable ? await AnalyzeAsync("life", name, system, Measure.Mttf) : analysis);
    });

    /// <summary>The state probabilities and ranks of the components that pass the test.</summary>
    public async Task<string> OfComponentsAsync(Func<string, bool> isMeant)
    {
        var components = model.System.Components;
        int[] members = [.. Enumerable.Range(0, components.Length).Where(index => isMeant(components[index].Name))];
        if (members.Length == 0)
        {
            return "";
        }

        var areAlike = Array.TrueForAll(members, index => components[index].Type == components[members[0]].Type);
        var subject = members.Length > 1 && areAlike ? $"each of {NumberFormat.Count(members.Length, "member")}" : components[members[0]].Name;
        var states = await TellAsync("The state probabilities", page => PrintStatesAsync(page, components[members[0]], subject));
        return Array.Find(systems, system => Array.Exists(members, system.Compiled.Structure.Factory.UsesComponent)) is { } user
            ? $"{states}\n{await TellAsync("The ranks", page => PrintRanksAsync(page, user, isMeant))}"
            : states;
    }

    private static async Task<string> TellAsync(string what, Func<TextPage, Task> print)
    {
        using var writer = new StringWriter();
        var page = new TextPage(writer) { Width = 80, MaxRows = MostRows, HowToSeeAll = "rel analyze gives them all" };
        try
        {
            await print(page);
        }
        catch (Exception failure) when (failure is LimitException or ModelException)
        {
            var found = (failure as ModelLimitException)?.Diagnostics ?? (failure as InvalidModelException)?.Diagnostics;
            var advice = failure is LimitException ? "; rel analyze goes further" : "";
            page.WriteNote($"{what} cannot be shown: {found?[0].Message ?? failure.Message}{advice}.");
        }

        return writer.ToString();
    }

    // A component is independent of the others, so its own figures do not wait for the system's diagram.
    private async Task PrintStatesAsync(TextPage page, Component component, string subject)
    {
        var alone = Model.Create([component], states => states[0]);
        var analysis = await AnalyzeAsync("states", component.Name, alone, Measure.StateProbability);
        var rows = analysis.Take(2 * MostRows).ToList();
        var when = analysis.ResolvedQuery.IsNonRepairable ? ", never repaired, in the end" : analysis.ResolvedQuery.HasDynamics ? ", in the long run" : "";
        page.WriteLine(subject + when);
        new TextTable()
            .AddKeyColumn("state", rows.Select(row => row.State!))
            .AddNumberColumn("value", "", rows.Select(row => NumberFormat.Format(Array.Find(component.Type.States, state => state.Name == row.State)!.Value)))
            .AddNumberColumn("probability", "", rows.Select(NumberFormat.Format))
            .Print(page);
        page.WriteTruncationNote(rows.Count, analysis.Count, "state");
    }

    // The ranking is the one that rel analyze prints first.
    private async Task PrintRanksAsync(TextPage page, Model system, Func<string, bool> isMeant)
    {
        var analysis = await AnalyzeAsync("ranks", system.Name, system);
        var leader = MeasureSeries.GroupByMeasure(analysis).Find(one => one is { IsSystemMeasure: false, IsRanked: true } && !one.Measure.HasAnyKey(MeasureKeys.Subcomponent));
        if (leader is null)
        {
            return;
        }

        var all = leader.Rows.GroupBy(row => row.Component!).ToList();
        var meant = ImportanceScore.Rank(all, ImportanceScore.FromRows).Where(entry => isMeant(entry.Item.Key)).ToList();
        var shown = meant.Take(MostRows).ToList();
        page.WriteLine($"Importance to {system.Name}, among {NumberFormat.Count(all.Count, "component")}");
        new TextTable()
            .AddKeyColumn("rank", shown.Select(entry => entry.Rank), isNumber: true)
            .AddKeyColumn("component", shown.Select(entry => entry.Item.Key))
            .AddNumberColumn(leader.Measure.Name, all[0].Count() > 1 ? "at its largest" : "", shown.Select(entry => Largest(entry.Item)))
            .Print(page);
        page.WriteTruncationNote(shown.Count, meant.Count, "member");
    }

    private static string Largest(IEnumerable<Result> rows) => NumberFormat.Format(rows.MaxBy(row => Math.Abs(row.Value))!);

    private Task<Analysis> AnalyzeAsync(string topic, string name, Model subject, params Measure[] measures) => analyses
        .GetOrAdd((topic, name), _ => new(() => lane.RunAsync(() => subject.Analyze(new Query(measures), Limits, superseded), superseded)))
        .Value;
}
