using ReliabilityDsl.Engine;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>The states of a life cycle or process, and the jumps between them.</summary>
internal static class StateSketch
{
    private const int MostStates = 16, MostJumps = 48;

    /// <param name="kind">What to draw.</param>
    /// <param name="chances">The probability of each state, if they are known.</param>
    public static Sketch Of(ComponentKind kind, Result[]? chances)
    {
        double Chance(int state) => chances?[state].Value ?? 0;

        var start = kind.StartProbabilities();
        var spots = Enumerable.Range(0, kind.States.Length).OrderByDescending(Chance).Take(MostStates).Order().ToDictionary(
            state => state,
            state => new Spot(Shape.Box, kind.States[state].Name, Details(kind.States[state], chances?[state]))
            {
                Style = (start[state] > 0 ? "start " : "") + (kind.Rank[state] == 0 && kind.Values.Length > 1 ? "low" : "state"),
                Tint = new(null, kind.States[state].Name + (chances is null ? "" : $": {Digits.Of(chances[state])}")),
            });
        var jumps = kind.Transitions.Where(jump => spots.ContainsKey(jump.From) && spots.ContainsKey(jump.To))
            .OrderByDescending(jump => Chance(jump.From)).Take(MostJumps).OrderBy(jump => jump.From).ToList();
        var depths = Hops.From([Array.FindIndex(start, chance => chance > 0)], kind.Jumps.ToLookup(jump => jump.From, jump => jump.To));
        (int, int) Place(int state) => (depths.GetValueOrDefault(state, int.MaxValue), state);

        var (all, strokes) = (spots.Values.ToList(), new List<Stroke>());
        foreach (var jump in jumps)
        {
            var (words, order) = (Words(jump), Place(jump.To).CompareTo(Place(jump.From)));
            all.Add(words);
            strokes.Add(new Stroke(spots[jump.From], words) { IsBackward = order < 0 });
            strokes.Add(new Stroke(words, spots[jump.To]) { IsBackward = order <= 0, HasArrow = true });
        }

        var caption = spots.Count < kind.States.Length || jumps.Count < kind.Transitions.Length
            ? $"Drawn are the likeliest {spots.Count}, with {jumps.Count} of the {Digits.Count(kind.Transitions.Length, "move")}."
            : "";
        return new Sketch(Arrangement.Flow, all, strokes, caption);
    }

    private static string[] Details(State state, Result? chance) =>
    [
        $"value {Digits.Of(state.Value)}", chance is null ? "" : $"chance {Wording.Brief(chance)}",
        state.Working.Length == 0 ? "" : $"working: {string.Join(", ", state.Working)}",
    ];

    private static Spot Words(Transition jump) => new(
        Shape.Words,
        Digits.Significant(jump.Time.Mean, 4),
        DistributionForms.Name(jump.Time.Family),
        jump.Probability is { } chance ? $"p = {Digits.Rounded(chance.Value.ToDouble())}" : "")
    {
        Tint = new(null, jump.Time.ToString()),
    };
}
