using ReliabilityDsl.Engine;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Builds the state transition diagram of a component type.</summary>
internal static class StateDiagramBuilder
{
    private const int MaxStates = 16;
    private const int MaxTransitions = 48;
    private const int MeanTimeDigits = 4;

    /// <param name="type">The component type.</param>
    /// <param name="shared">The crews, stocks and events that its transitions refer to.</param>
    /// <param name="probabilities">The probability of each state, or null if they could not be computed.</param>
    public static GraphDrawing Build(ComponentType type, SharedElements shared, Result[]? probabilities)
    {
        double Probability(int state) => probabilities?[state].Value ?? 0;

        var initial = type.InitialProbabilities();
        var stateNodes = Enumerable.Range(0, type.States.Length)
            .OrderByDescending(Probability)
            .Take(MaxStates)
            .Order()
            .ToDictionary(
                state => state, state => CreateStateNode(type, state, probabilities?[state], initial[state] > 0));
        var all = ListTransitions(type, shared).ToList();
        var transitions = all
            .Where(transition => stateNodes.ContainsKey(transition.From) && stateNodes.ContainsKey(transition.To))
            .OrderByDescending(transition => Probability(transition.From))
            .Take(MaxTransitions)
            .OrderBy(transition => transition.From)
            .ToList();

        // The states are laid out by their distance from the initial state.
        var distances = BreadthFirstSearch.Distances(
            [Array.FindIndex(initial, probability => probability > 0)],
            type.AllStatePairs.ToLookup(pair => pair.From, pair => pair.To));
        (int Distance, int State) Position(int state) => (distances.GetValueOrDefault(state, int.MaxValue), state);

        var nodes = stateNodes.Values.ToList();
        var edges = new List<DrawingEdge>();
        foreach (var transition in transitions)
        {
            var label = transition.Label;
            var direction = Position(transition.To).CompareTo(Position(transition.From));
            nodes.Add(label);
            edges.Add(new DrawingEdge(stateNodes[transition.From], label) { IsBackward = direction < 0 });
            edges.Add(
                new DrawingEdge(label, stateNodes[transition.To]) { IsBackward = direction <= 0, HasArrow = true });
        }

        var caption = stateNodes.Count < type.States.Length || transitions.Count < all.Count
            ? $"The diagram shows the {stateNodes.Count} most probable states, and {transitions.Count} of the "
                + $"{NumberFormat.Count(all.Count, "transition")}."
            : "";
        return new GraphDrawing(DrawingStyle.Layered, nodes, edges, caption);
    }

    private static DrawingNode CreateStateNode(ComponentType type, int index, Result? probability, bool isInitial)
    {
        var state = type.States[index];
        string[] details =
        [
            $"value {NumberFormat.Format(state.Value)}",
            probability is null ? "" : $"prob. {ReportText.ShortValue(probability)}",
            state.WorkingSubcomponents.Length == 0 ? "" : $"working: {string.Join(", ", state.WorkingSubcomponents)}",
        ];
        var isLowest = type.Rank[index] == 0 && type.Values.Length > 1;
        return new DrawingNode(NodeShape.Box, state.Name, details)
        {
            CssClass = (isInitial ? "start " : "") + (isLowest ? "low" : "state"),
            Highlight =
                new(null, probability is null ? state.Name : $"{state.Name}: {NumberFormat.Format(probability)}"),
        };
    }

    private static IEnumerable<(int From, int To, DrawingNode Label)> ListTransitions(
        ComponentType type, SharedElements shared)
    {
        foreach (var (index, transition) in type.Transitions.Index())
        {
            var control = type.Interactions?.Clocks[index] ?? ClockControl.Free;
            yield return (transition.From, transition.To, CreateTransitionLabel(transition, control, shared));
        }

        foreach (var transition in type.Interactions?.ImmediateTransitions ?? [])
        {
            var cause = transition.Event is { } index ? $"on {shared.Events[index].Name}" : "when";
            foreach (var (to, probability) in transition.Targets)
            {
                var detail = FormatProbability(probability.Value == 1 ? null : probability);
                yield return (transition.From, to, new DrawingNode(NodeShape.EdgeLabel, cause, detail));
            }
        }
    }

    private static string FormatProbability(Quantity? probability) =>
        probability is null ? "" : $"p = {NumberFormat.Rounded(probability.Value.ToDouble())}";

    private static DrawingNode CreateTransitionLabel(
        Transition transition, ClockControl control, SharedElements shared) => new(
        NodeShape.EdgeLabel,
        NumberFormat.Significant(transition.Time.Mean, MeanTimeDigits),
        transition.Time.Family.Name,
        FormatProbability(transition.Probability),
        control.Speed is null ? "" : "with a speed",
        control.Crew is { } crew ? $"using {shared.Crews[crew].Name}" : "",
        control.Stock is { } stock ? $"using {shared.Stocks[stock].Name}" : "")
        {
            Highlight = new(null, transition.Time.ToString()),
        };
}
