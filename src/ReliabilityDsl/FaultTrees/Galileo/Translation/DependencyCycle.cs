namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Solves a cycle of dependencies, whose failures are the least fixed point of its gates. It starts with no failure,
/// and adds minimal cut sets over the inputs of the cycle until nothing changes.
/// </summary>
internal static class DependencyCycle
{
    /// <summary>More cut sets than this would not be readable.</summary>
    private const int MaxCutSets = 200;

    /// <summary>For each element, the expression that is 1 until it fails. It is null if one is too long.</summary>
    /// <param name="cycle">The elements that cause each other's failures.</param>
    /// <param name="order">The dependencies.</param>
    /// <param name="works">The expression of an element outside the cycle.</param>
    /// <param name="resists">The expression that is 1 if an event survives its trigger.</param>
    public static Dictionary<DftElement, RelExpression>? TrySolve(
        DftElement[] cycle,
        DependencyOrder order,
        Func<DftElement, RelExpression> works,
        Func<DependentFailure, RelExpression> resists)
    {
        var cutSets = cycle.ToDictionary(element => element, _ => new List<RelExpression[]>());
        List<RelExpression[]> Get(DftElement element) => cutSets.GetValueOrDefault(element) ?? [[works(element)]];
        List<RelExpression[]>? Evaluate(DftElement element) => element.Kind == DftElementKind.BasicEvent
            ? Minimize(order.GetFailures(element)
                .SelectMany(failure => Product(Get(failure.Trigger), [[resists(failure)]]))
                .Concat(element.Failure.IsPossible ? [[RelExpression.Name(element.Name)]] : []))
            : AtLeast(element.Threshold ?? element.Children.Count, element.Children.Select(Get));

        for (var hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            foreach (var element in cycle)
            {
                if (Evaluate(element) is not { } found)
                {
                    return null;
                }

                hasChanged |= !found.TrueForAll(cutSet => IsImplied(cutSet, cutSets[element]));
                cutSets[element] = found;
            }
        }

        return cycle.ToDictionary(
            element => element, element => RelLogic.All(cutSets[element].Select(cutSet => RelLogic.Any(cutSet))));
    }

    private static List<RelExpression[]>? AtLeast(int count, IEnumerable<List<RelExpression[]>> children)
    {
        // Entry k has the cut sets that make k of the children so far fail.
        var byCount = new List<RelExpression[]>[count + 1];
        Array.Fill(byCount, []);
        byCount[0] = [[]];
        foreach (var child in children)
        {
            for (var k = count; k > 0; k--)
            {
                if (Minimize(byCount[k].Concat(Product(byCount[k - 1], child))) is not { } cutSets)
                {
                    return null;
                }

                byCount[k] = cutSets;
            }
        }

        return byCount[count];
    }

    private static IEnumerable<RelExpression[]> Product(List<RelExpression[]> left, List<RelExpression[]> right) =>
        left.SelectMany(_ => right, (first, second) => first.Union(second).Except([RelLogic.False]).ToArray());

    private static bool IsImplied(RelExpression[] cutSet, List<RelExpression[]> others) =>
        others.Exists(other => Array.TrueForAll(other, input => cutSet.Contains(input)));

    private static List<RelExpression[]>? Minimize(IEnumerable<RelExpression[]> cutSets)
    {
        var minimal = new List<RelExpression[]>();
        foreach (var cutSet in cutSets.OrderBy(cutSet => cutSet.Length).Where(cutSet => !IsImplied(cutSet, minimal)))
        {
            if (minimal.Count == MaxCutSets)
            {
                return null;
            }

            minimal.Add(cutSet);
        }

        return minimal;
    }
}
