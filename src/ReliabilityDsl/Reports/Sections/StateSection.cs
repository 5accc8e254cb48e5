using ReliabilityDsl.Engine;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Reports.Drawing;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>A state diagram for each kind of component that has times.</summary>
internal static class StateSection
{
    private const int MostKinds = 8;

    public static Markup Write(ReportContext study, SectionTimeBudget effort)
    {
        var kinds = study.MostImportantComponents(int.MaxValue).Where(component => component.Type.Transitions.Length > 0)
            .GroupBy(component => component.Type).ToList();
        if (kinds.Count == 0)
        {
            return HtmlElements.Note("The components have probabilities and no times, so there are no moves between states to draw.");
        }

        var shown = kinds.OrderBy(kind => kind.Key is not ComponentType.SemiMarkov).Take(MostKinds).ToList();
        var query = study.CreateQuery(Measure.StateProbability) with { Components = shown.ConvertAll(kind => kind.First().Name) };
        var chances = effort.Try(watch => study.Analyze(query, watch, effort.Seconds / 2));
        var unit = study.Model.TimeUnit is { } name ? $", in {name}" : "";
        var meaning = HtmlElements.Introduction($"""
            A box is a state, with what the component delivers there and the chance of finding it there {study.TimePhrase}. An arrow is a move,
            with the mean and law of the time until it comes{unit}. The start has a heavy outline, and the lowest value is red.
            """);
        var cut = HtmlElements.DescribeSubset(shown.Count, kinds.Count, "kind");
        return $"""
            {meaning}{HtmlElements.Columns(shown.Select(kind => Figure([.. kind], chances.Value, effort)))}
            {chances.Render("The chances of the states", _ => Markup.Empty)}
            {Markup.When(cut.Length > 0, HtmlElements.Note($"Drawn are {cut}: processes first, and then the most important."))}
            """;
    }

    private static Markup Figure(List<Component> alike, Analysis? chances, SectionTimeBudget effort)
    {
        var sketch = StateDiagramBuilder.Build(alike[0].Type, chances?.Where(row => row.Component == alike[0].Name).ToArray());
        var names = ReportText.List(alike.ConvertAll(component => component.Name), 4);
        var form = alike[0].Type is ComponentType.SemiMarkov ? "A process" : "A life cycle";
        var races = alike[0].Type.Transitions.Where(jump => jump.Probability is null).CountBy(jump => jump.From).Any(way => way.Value > 1);
        var caption = ReportText.JoinNonEmpty(" ", races ? "Of the moves out of a state, the first to come is made." : "", sketch.Caption);
        return effort.Try(watch => SvgRenderer.Render(sketch, DrawingLayout.Compute(sketch, watch.Cancellation))).Render(
            $"The diagram of {names}",
            svg => HtmlElements.Figure($"{names}", $"{form} of {NumberFormat.Count(alike[0].Type.States.Length, "state")}. {caption}", svg));
    }
}
