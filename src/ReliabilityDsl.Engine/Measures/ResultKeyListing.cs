namespace ReliabilityDsl.Engine.Measures;

/// <summary>Which rows a measure has, from its <see cref="MeasureKeys"/>: subject by subject, and for each level by level.</summary>
internal static class ResultKeyListing
{
    public static List<ResultKey> List(Measure measure, ResolvedQuery scope)
    {
        var cells = new List<ResultKey>();
        var levels = measure.HasAnyKey(MeasureKeys.ProbabilityLevel) ? scope.ProbabilityLevels.Length : measure.HasAnyKey(MeasureKeys.Level) ? scope.Levels.Length : 0;
        var most = EngineLimits.MaxRows / scope.When.Count;
        foreach (var cell in Subjects(measure, scope))
        {
            if (cells.Count + levels > most)
            {
                throw EngineLimits.TooManyRows(measure.Name);
            }

            if (!measure.HasAnyKey(MeasureKeys.ProbabilityLevel | MeasureKeys.Level))
            {
                cells.Add(cell);
            }

            for (var level = 0; level < levels; level++)
            {
                cells.Add(cell with { Level = level });
            }
        }

        return cells;
    }

    private static IEnumerable<ResultKey> Subjects(Measure measure, ResolvedQuery scope)
    {
        var row = new ResultKey(measure);
        if (measure.HasAnyKey(MeasureKeys.Subcomponent))
        {
            var asked = scope.Components.ToHashSet();
            return scope.Subcomponents.Index().Where(unit => asked.Contains(unit.Item.Component)).Select(unit => row with { Item = unit.Index });
        }

        if (measure.HasAnyKey(MeasureKeys.Contrast | MeasureKeys.Parameter))
        {
            var items = measure.HasAnyKey(MeasureKeys.Contrast) ? Enumerable.Range(0, scope.Contrasts.Length) : scope.Parameters.DifferentiableParameters;
            return items.Select(item => row with { Item = item });
        }

        return measure.HasAnyKey(MeasureKeys.Component) ? OfComponents(measure, scope) : [row];
    }

    private static IEnumerable<ResultKey> OfComponents(Measure measure, ResolvedQuery scope)
    {
        foreach (var component in scope.Components)
        {
            var (row, kind) = (new ResultKey(measure) { Component = component }, scope.TypeOf(component));
            if (measure.HasAnyKey(MeasureKeys.Versus))
            {
                foreach (var (state, versus) in kind.DescendingStatePairs())
                {
                    yield return row with { State = state, Versus = versus };
                }
            }
            else if (measure.HasAnyKey(MeasureKeys.State))
            {
                for (var state = 0; state < kind.States.Length; state++)
                {
                    if (!measure.RequiresSojournTime || kind.HasSojourn[state])
                    {
                        yield return row with { State = state };
                    }
                }
            }
            else
            {
                yield return row;
            }
        }
    }
}
