namespace ReliabilityDsl.Engine.Measures;

/// <summary>Which rows a measure has, from its <see cref="Keys"/>: subject by subject, and for each level by level.</summary>
internal static class CellListing
{
    public static List<Cell> Of(Measure measure, Scope scope)
    {
        var cells = new List<Cell>();
        var levels = measure.Has(Keys.Point) ? scope.Points.Length : measure.Has(Keys.Level) ? scope.Levels.Length : 0;
        var most = Limits.Rows / (scope.Question.Times?.Length ?? 1);
        foreach (var cell in Subjects(measure, scope))
        {
            if (cells.Count + levels > most)
            {
                throw Limits.TooManyRows(measure.Name);
            }

            if (!measure.Has(Keys.Point | Keys.Level))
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

    private static IEnumerable<Cell> Subjects(Measure measure, Scope scope)
    {
        var row = new Cell(measure);
        if (measure.Has(Keys.Unit))
        {
            var asked = scope.Components.ToHashSet();
            return scope.Units.Index().Where(unit => asked.Contains(unit.Item.Component)).Select(unit => row with { Item = unit.Index });
        }

        if (measure.Has(Keys.Contrast | Keys.Parameter))
        {
            var items = measure.Has(Keys.Contrast) ? Enumerable.Range(0, scope.Contrasts.Length) : scope.Parameters.Varied;
            return items.Select(item => row with { Item = item });
        }

        return measure.Has(Keys.Component) ? OfComponents(measure, scope) : [row];
    }

    private static IEnumerable<Cell> OfComponents(Measure measure, Scope scope)
    {
        foreach (var component in scope.Components)
        {
            var (row, kind) = (new Cell(measure) { Component = component }, scope.KindOf(component));
            if (measure.Has(Keys.Versus))
            {
                foreach (var (state, versus) in kind.FallingPairs())
                {
                    yield return row with { State = state, Versus = versus };
                }
            }
            else if (measure.Has(Keys.State))
            {
                for (var state = 0; state < kind.States.Length; state++)
                {
                    if (!measure.NeedsStay || kind.HasStay[state])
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
