using ReliabilityDsl.Engine;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>The states of a life cycle or process, and the jumps between them.</summary>
internal static class StateDiagramBuilder
{
    private const int MostStates = 16, MostJumps = 48;

    /// <param name="kind">What to draw.</param>
    /// <param name="chances">The probability of each state, if they are known.</param>
    public static GraphDrawing Build(ComponentType kind, Result[]? chances)
    {
        double Chance(int state) => chances?[state].Value ?? 0;

        var start = kind.InitialProbabilities();
        var spots = Enumerable.Range(0, kind.States.Length).OrderByDescending(Chance).Take(MostStates).Order().ToDictionary(
            state => state,
            state => new DrawingNode(NodeShape.Box, kind.States[state].Name, Details(kind.States[state], chances?[state]))
            {
                CssClass = (start[state] > 0 ? "start " : "") + (kind.Rank[state] == 0 && kind.Values.Length > 1 ? "low" : "state"),
                Highlight = new(null, kind.States[state].Name + (chances is null ? "" : $": {NumberFormat.Format(chances[state])}")),
            });
        var jumps = kind.Transitions.Where(jump => spots.ContainsKey(jump.From) && spots.ContainsKey(jump.To))
            .OrderByDescending(jump => Chance(jump.From)).Take(MostJumps).OrderBy(jump => jump.From).ToList();
        var depths = BreadthFirstSearch.Distances([Array.FindIndex(start, chance => chance > 0)], kind.StatePairs.ToLookup(jump => jump.From, jump => jump.To));
        (int, int) Place(int state) => (depths.GetValueOrDefault(state, int.MaxValue), state);

        var (all, strokes) = (spots.Values.ToList(), new List<DrawingEdge>());
        foreach (var jump in jumps)
        {
            var (words, order) = (Words(jump), Place(jump.To).CompareTo(Place(jump.From)));
            all.Add(words);
            strokes.Add(new DrawingEdge(spots[jump.From], words) { IsBackward = order < 0 });
            strokes.Add(new DrawingEdge(words, spots[jump.To]) { IsBackward = order <= 0, HasArrow = true });
        }

        var caption = spots.Count < kind.States.Length || jumps.Count < kind.Transitions.Length
            ? $"Drawn are the likeliest {spots.Count}, with {jumps.Count} of the {NumberFormat.Count(kind.Transitions.Length, "move")}."
            : "";
        return new GraphDrawing(DrawingStyle.Layered, all, strokes, caption);
    }

    private static string[] Details(State state, Result? chance) =>
    [
        $"value {NumberFormat.Format(state.Value)}", chance is null ? "" : $"chance {ReportText.ShortValue(chance)}",
        state.WorkingSubcomponents.Length == 0 ? "" : $"working: {string.Join(", ", state.WorkingSubcomponents)}",
    ];

    private static DrawingNode Words(Transition jump) => new(
        NodeShape.EdgeLabel,
        NumberFormat.Significant(jump.Time.Mean, 4),
        jump.Time.Family.Name,
        jump.Probability is { } chance ? $"p = {NumberFormat.Rounded(chance.Value.ToDouble())}" : "")
    {
        Highlight = new(null, jump.Time.ToString()),
    };
}
