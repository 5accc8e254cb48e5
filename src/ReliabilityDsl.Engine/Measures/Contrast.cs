namespace ReliabilityDsl.Engine.Measures;

/// <summary>A mixed difference: for each member, one state versus another of a lower value.</summary>
internal sealed record Contrast(int[] Members, int[] States, int[] Versus)
{
    /// <summary>Those of the question's joint members, or else of all pairs that hold a component that gets rows.</summary>
    public static Contrast[] AllOf(Scope scope) =>
        [.. (scope.Question.Joint is { } members ? [members] : Pairs(scope)).SelectMany(group => Among(group, scope))];

    private static IEnumerable<int[]> Pairs(Scope scope)
    {
        var (count, asked) = (scope.System.Components.Length, scope.Components.ToHashSet());
        if ((long)count * asked.Count > Limits.Rows)
        {
            throw Limits.TooManyRows("the joint importance of all pairs");
        }

        return from first in asked.Order()
               from second in Enumerable.Range(0, count)
               where second > first || !asked.Contains(second)
               select new[] { Math.Min(first, second), Math.Max(first, second) };
    }

    private static List<Contrast> Among(int[] members, Scope scope)
    {
        List<Contrast> contrasts = [new(members, [], [])];
        foreach (var member in members)
        {
            var pairs = scope.KindOf(member).FallingPairs().ToList();
            contrasts = (long)contrasts.Count * pairs.Count > Limits.Rows / 10 ? throw Limits.TooManyRows("joint importance") :
            [
                .. from contrast in contrasts
                   from pair in pairs
                   select new Contrast(members, [.. contrast.States, pair.State], [.. contrast.Versus, pair.Versus]),
            ];
        }

        return contrasts;
    }
}
