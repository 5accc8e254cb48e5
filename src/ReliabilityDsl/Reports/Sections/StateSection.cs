using ReliabilityDsl.Engine;
using ReliabilityDsl.Notation;
using ReliabilityDsl.Reports.Drawing;

namespace ReliabilityDsl.Reports.Sections;

/// <summary>A state diagram for each kind of component that has times.</summary>
internal static class StateSection
{
    private const int MostKinds = 8;

    public static Markup Write(Study study, Effort effort)
    {
        var kinds = study.Foremost(int.MaxValue).Where(component => component.Kind.Transitions.Length > 0)
            .GroupBy(component => component.Kind).ToList();
        if (kinds.Count == 0)
        {
            return Parts.Remark("The components have probabilities and no times, so there are no moves between states to draw.");
        }

        var shown = kinds.OrderBy(kind => kind.Key is not ComponentKind.Process).Take(MostKinds).ToList();
        var query = study.Ask(Measure.StateProbability) with { Components = shown.ConvertAll(kind => kind.First().Name) };
        var chances = effort.Try(watch => study.Analyze(query, watch, effort.Seconds / 2));
        var unit = study.Model.TimeUnit is { } name ? $", in {name}" : "";
        var meaning = Parts.Meaning($"""
            A box is a state, with what the component delivers there and the chance of finding it there {study.When}. An arrow is a move,
            with the mean and law of the time until it comes{unit}. The start has a heavy outline, and the lowest value is red.
            """);
        var cut = Parts.Shown(shown.Count, kinds.Count, "kind");
        return $"""
            {meaning}{Parts.Columns(shown.Select(kind => Figure([.. kind], chances.Value, effort)))}
            {chances.Write("The chances of the states", _ => Markup.None)}
            {Markup.When(cut.Length > 0, Parts.Remark($"Drawn are {cut}: processes first, and then the most important."))}
            """;
    }

    private static Markup Figure(List<Component> alike, Analysis? chances, Effort effort)
    {
        var sketch = StateSketch.Of(alike[0].Kind, chances?.Where(row => row.Component == alike[0].Name).ToArray());
        var names = Wording.List(alike.ConvertAll(component => component.Name), 4);
        var form = alike[0].Kind is ComponentKind.Process ? "A process" : "A life cycle";
        var races = alike[0].Kind.Transitions.Where(jump => jump.Probability is null).CountBy(jump => jump.From).Any(way => way.Value > 1);
        var caption = Wording.Joined(" ", races ? "Of the moves out of a state, the first to come is made." : "", sketch.Caption);
        return effort.Try(watch => Svg.Of(sketch, Placement.Of(sketch, watch.Cancellation))).Write(
            $"The diagram of {names}",
            svg => Parts.Figure($"{names}", $"{form} of {Digits.Count(alike[0].Kind.States.Length, "state")}. {caption}", svg));
    }
}
