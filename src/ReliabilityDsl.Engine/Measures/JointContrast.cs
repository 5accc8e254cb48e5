namespace ReliabilityDsl.Engine.Measures;

/// <summary>A mixed difference: for each member, one state versus another of a lower value.</summary>
internal sealed record JointContrast(int[] Members, int[] States, int[] Versus)
{
    /// <summary>Those of the question's joint members, or else of all pairs that hold a component that gets rows.</summary>
    public static JointContrast[] ListAll(ResolvedQuery scope) =>
        [.. (scope.Requested.JointMembers is { } members ? [members] : Pairs(scope)).SelectMany(group => Among(group, scope))];

    private static IEnumerable<int[]> Pairs(ResolvedQuery scope)
    {
        var (count, asked) = (scope.System.Components.Length, scope.Components.ToHashSet());
        if ((long)count * asked.Count > EngineLimits.MaxRows)
        {
            throw EngineLimits.TooManyRows("the joint importance of all pairs");
        }

        return from first in asked.Order()
               from second in Enumerable.Range(0, count)
               where second > first || !asked.Contains(second)
               select new[] { Math.Min(first, second), Math.Max(first, second) };
    }

    private static List<JointContrast> Among(int[] members, ResolvedQuery scope)
    {
        List<JointContrast> contrasts = [new(members, [], [])];
        foreach (var member in members)
        {
            var pairs = scope.TypeOf(member).DescendingStatePairs().ToList();
            contrasts = (long)contrasts.Count * pairs.Count > EngineLimits.MaxRows / 10 ? throw EngineLimits.TooManyRows("joint importance") :
            [
                .. from contrast in contrasts
                   from pair in pairs
                   select new JointContrast(members, [.. contrast.States, pair.State], [.. contrast.Versus, pair.Versus]),
            ];
        }

        return contrasts;
    }
}
