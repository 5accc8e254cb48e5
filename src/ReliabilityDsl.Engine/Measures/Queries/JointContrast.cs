namespace ReliabilityDsl.Engine.Measures;

/// <summary>The states over which a joint importance takes its mixed difference.</summary>
/// <param name="Members">The indices of the components.</param>
/// <param name="States">For each member, the state with the higher value.</param>
/// <param name="Versus">For each member, the state with the lower value.</param>
internal sealed record JointContrast(int[] Members, int[] States, int[] Versus)
{
    // A contrast takes much more memory than a row does.
    private const long MaxContrastsPerGroup = EngineLimits.MaxRows / 10;

    /// <summary>
    /// Lists the contrasts of the query's joint members. If it names none, lists the contrasts of all pairs in which at
    /// least one component gets rows.
    /// </summary>
    public static JointContrast[] ListAll(ResolvedQuery query)
    {
        var groups = query.Requested.JointMembers is { } members ? [members] : ListPairs(query);
        return [.. groups.SelectMany(group => ListForGroup(group, query))];
    }

    private static IEnumerable<int[]> ListPairs(ResolvedQuery query)
    {
        var componentCount = query.System.Components.Length;
        var requested = query.Components.ToHashSet();
        if ((long)componentCount * requested.Count > EngineLimits.MaxRows)
        {
            throw EngineLimits.TooManyRows("the joint importance of all pairs");
        }

        return from first in requested.Order()
               from second in Enumerable.Range(0, componentCount)
               where second > first || !requested.Contains(second)
               select new[] { Math.Min(first, second), Math.Max(first, second) };
    }

    private static List<JointContrast> ListForGroup(int[] members, ResolvedQuery query)
    {
        List<JointContrast> contrasts = [new(members, [], [])];
        foreach (var member in members)
        {
            var pairs = query.TypeOf(member).Space.DescendingStatePairs().ToList();
            if ((long)contrasts.Count * pairs.Count > MaxContrastsPerGroup)
            {
                throw EngineLimits.TooManyRows("joint importance");
            }

            contrasts =
            [
                .. from known in contrasts
                   from pair in pairs
                   select new JointContrast(members, [.. known.States, pair.State], [.. known.Versus, pair.Versus]),
            ];
        }

        return contrasts;
    }
}
