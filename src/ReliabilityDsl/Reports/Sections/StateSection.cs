using ReliabilityDsl.Engine;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Reports.Drawing;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>Shows a state transition diagram for each component type that has transitions.</summary>
internal static class StateSection
{
    private const int MaxTypes = 8;
    private const int MaxNamedComponents = 4;

    private const string DependenceExplanation =
        " A mean is for speed 1, and does not include any waiting. An arrow marked 'when' or 'on' takes no time.";

    public static Markup Render(ReportContext context, SectionTimeBudget budget)
    {
        // Dependent components of one type can have different probabilities, so each has a diagram of its own.
        var system = context.Model.System;
        var dependent = context.DependencyGroups.SelectMany(group => group.Components, (_, i) => system.Components[i])
            .ToHashSet();
        var types = context.MostImportantComponents()
            .Where(component => component.Type.AllStatePairs.Length > 0)
            .GroupBy(component => (component.Type, dependent.Contains(component) ? component : null))
            .ToList();
        if (types.Count == 0)
        {
            return HtmlElements.Note("The components have only probabilities, so there are no transitions to draw.");
        }

        var shown = types.OrderBy(type => type.Key.Type is not ComponentType.SemiMarkov).Take(MaxTypes).ToList();
        var query = context.CreateQuery(Measure.StateProbability) with
        {
            Components = shown.ConvertAll(type => type.First().Name),
        };
        var probabilities = budget.Try(progress => context.Analyze(query, progress, budget.ExactSeconds));
        var unit = context.Model.TimeUnit is { } name ? $" (in {name})" : "";
        var introduction = HtmlElements.Introduction(
            $"A box is a state, with its value and its probability {context.TimePhrase}. "
            + $"An arrow is a transition, with the mean{unit} and the distribution of the time until it occurs. "
            + "An initial state has a thick outline, and a state with the lowest value is red."
            + (dependent.Count > 0 ? DependenceExplanation : ""));
        var figures = shown.Select(type => RenderFigure([.. type], system.Shared, probabilities.Value, budget));
        var subset = ReportText.DescribeSubset(shown.Count, types.Count, "component type");
        var subsetNote = $"The diagrams show {subset}: first the processes, and then the most important life cycles.";
        return $"""
            {introduction}{HtmlElements.Columns(figures)}
            {probabilities.RenderIfMissing("The state probabilities")}
            {Markup.When(subset.Length > 0, HtmlElements.Note(subsetNote))}
            """;
    }

    /// <summary>Renders the diagram of components that all have the same type.</summary>
    private static Markup RenderFigure(
        List<Component> components, SharedElements shared, Analysis? probabilities, SectionTimeBudget budget)
    {
        var type = components[0].Type;
        var drawing = StateDiagramBuilder.Build(
            type, shared, probabilities?.Where(row => row.Component == components[0].Name).ToArray());
        var hasCompetingTransitions = type.Transitions.Where(transition => transition.Probability is null)
            .CountBy(transition => transition.From)
            .Any(state => state.Value > 1);
        var process = type.Interactions is null ? "A semi-Markov process" : "A dependent process";
        var form = type is ComponentType.SemiMarkov ? process : "A life cycle";
        var description = ReportText.JoinNonEmpty(
            " ",
            $"{form} with {NumberFormat.Count(type.States.Length, "state")}.",
            hasCompetingTransitions ? "The transitions out of a state compete, and the earliest one occurs." : "",
            drawing.Caption);
        var names = ReportText.List(components.ConvertAll(component => component.Name), MaxNamedComponents);
        return budget.Try(progress => SvgRenderer.Render(drawing, progress.Cancellation))
            .Render($"The diagram of {names}", svg => HtmlElements.Figure($"{names}", description, svg));
    }
}
