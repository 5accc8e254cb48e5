namespace ReliabilityDsl.Engine.Measures;

/// <summary>Lists the keys of a measure's rows at one time. The level changes fastest.</summary>
internal static class ResultKeyListing
{
    /// <exception cref="LimitException">The measure would have too many rows.</exception>
    public static List<ResultKey> List(Measure measure, ResolvedQuery query)
    {
        var levelCount = CountLevels(measure, query);
        var maxKeys = EngineLimits.MaxRows / query.When.Count;
        var expectedCount = EstimateCountWithoutLevels(measure, query) * Math.Max(levelCount, 1);
        var keys = new List<ResultKey>(expectedCount <= maxKeys ? (int)expectedCount : 0);
        foreach (var key in ListWithoutLevels(measure, query))
        {
            if (keys.Count + levelCount > maxKeys)
            {
                throw EngineLimits.TooManyRows(measure.Name);
            }

            if (!measure.HasAnyKey(MeasureKeys.ProbabilityLevel | MeasureKeys.Level))
            {
                keys.Add(key);
            }

            for (var level = 0; level < levelCount; level++)
            {
                keys.Add(key with { Level = level });
            }
        }

        return keys;
    }

    // A list that grows by doubling would allocate three times the memory.
    private static long EstimateCountWithoutLevels(Measure measure, ResolvedQuery query)
    {
        if (!measure.HasAnyKey(MeasureKeys.State))
        {
            return measure.HasAnyKey(MeasureKeys.Component) ? query.Components.Length : 0;
        }

        var count = 0L;
        foreach (var component in query.Components)
        {
            count += query.TypeOf(component).States.Length;
        }

        return count;
    }

    private static int CountLevels(Measure measure, ResolvedQuery query)
    {
        if (measure.HasAnyKey(MeasureKeys.ProbabilityLevel))
        {
            return query.ProbabilityLevels.Length;
        }

        return measure.HasAnyKey(MeasureKeys.Level) ? query.Levels.Length : 0;
    }

    private static IEnumerable<ResultKey> ListWithoutLevels(Measure measure, ResolvedQuery query)
    {
        bool IsNamed(ResultKey shared) => query.Requested.SharedNames.Contains(query.Labels.Component(shared));

        var key = new ResultKey(measure);
        if (measure.HasAnyKey(MeasureKeys.Subcomponent))
        {
            var requested = query.Components.ToHashSet();
            return Enumerable.Range(0, query.Subcomponents.Length)
                .Where(item => requested.Contains(query.Subcomponents[item].Component))
                .Select(item => key with { Item = item });
        }

        if (measure.HasAnyKey(MeasureKeys.Contrast))
        {
            return Enumerable.Range(0, query.Contrasts.Length).Select(item => key with { Item = item });
        }

        if (measure.HasAnyKey(MeasureKeys.Parameter))
        {
            return query.Parameters.DifferentiableParameters.Select(item => key with { Item = item });
        }

        if (measure.HasAnyKey(MeasureKeys.Crew))
        {
            var shared = query.System.Shared;
            var count = shared.Crews.Length + (measure.HasAnyKey(MeasureKeys.Stock) ? shared.Stocks.Length : 0);
            ResultKey[] all = [.. Enumerable.Range(0, count).Select(item => key with { Item = item })];
            return Array.Exists(all, IsNamed) ? all.Where(IsNamed) : all;
        }

        if (measure.HasAnyKey(MeasureKeys.TimedEvent))
        {
            var causes = query.TimedEventCauses.Select(cause => key with { Component = cause });
            return ListComponentKeys(measure, query)
                .Concat(query.Requested.Components is null ? causes : causes.Where(IsNamed));
        }

        return measure.HasAnyKey(MeasureKeys.Component) ? ListComponentKeys(measure, query) : [key];
    }

    private static IEnumerable<ResultKey> ListComponentKeys(Measure measure, ResolvedQuery query)
    {
        foreach (var component in query.Components)
        {
            var key = new ResultKey(measure) { Component = component };
            var type = query.TypeOf(component);
            var isDependent = query.IsDependent(component);
            if (isDependent && measure.NoDependentRowReason(type) is not null)
            {
                continue;
            }

            var needsSojourn = measure.RequiresSojournTime || (isDependent && measure.IsScaledDerivative);
            if (measure.HasAnyKey(MeasureKeys.Versus))
            {
                foreach (var (state, versus) in type.Space.DescendingStatePairs())
                {
                    yield return key with { State = state, Versus = versus };
                }
            }
            else if (measure.HasAnyKey(MeasureKeys.State))
            {
                for (var state = 0; state < type.States.Length; state++)
                {
                    if (!needsSojourn || type.HasSojourn[state])
                    {
                        yield return key with { State = state };
                    }
                }
            }
            else
            {
                yield return key;
            }
        }
    }
}
