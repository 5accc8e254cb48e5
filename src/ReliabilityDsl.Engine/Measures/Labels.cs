namespace ReliabilityDsl.Engine.Measures;

/// <summary>Turns the indices of a <see cref="ResultKey"/> into the names and numbers of a <see cref="Result"/>.</summary>
internal sealed class Labels(ResolvedQuery scope)
{
    private Result.SharedKey[] LevelKeys => field ??= KeysOf(scope.Levels);

    private Result.SharedKey[] PointKeys => field ??= KeysOf(scope.ProbabilityLevels);

    private Result.SharedKey[] TimeKeys => field ??= KeysOf(scope.Requested.Times!);

    /// <summary>The row of a cell.</summary>
    /// <param name="cell">Its keys.</param>
    /// <param name="moment">Its place in the question's times; ignored in the long run, and for a measure without a time.</param>
    /// <param name="value">Its value.</param>
    /// <param name="method">How that was found.</param>
    public Result Row(ResultKey cell, int moment, double value, Method method)
    {
        var measure = cell.Measure;
        var component = cell.Component < 0 ? null : scope.System.Components[cell.Component];

        // Adding zero turns −0 into 0.
        var row = new Result(measure, value + 0.0, method)
        {
            Component = measure.HasAnyKey(MeasureKeys.Subcomponent) ? scope.Subcomponents[cell.Item].Name : component?.Name,
            State = cell.State < 0 ? null : component!.Type.States[cell.State].Name,
            SharedLevel = cell.Level < 0 ? null : (measure.HasAnyKey(MeasureKeys.ProbabilityLevel) ? PointKeys : LevelKeys)[cell.Level],
            SharedTime = measure.HasTimeKey(scope) ? TimeKeys[moment] : null,
        };
        return measure.HasAnyKey(MeasureKeys.Contrast) ? Joined(row, scope.Contrasts[cell.Item])
            : cell.Versus >= 0 ? row with { Versus = component!.Type.States[cell.Versus].Name }
            : measure.HasAnyKey(MeasureKeys.Parameter) ? row with { Parameter = scope.System.Parameters[cell.Item].Name }
            : row;
    }

    private static Result.SharedKey[] KeysOf(Rational[] values) => Array.ConvertAll(values, value => new Result.SharedKey(value));

    private Result Joined(Result row, JointContrast contrast)
    {
        string Names(int[] states) => string.Join('&', states.Select((state, i) => scope.TypeOf(contrast.Members[i]).States[state].Name));
        var members = string.Join('&', contrast.Members.Select(member => scope.System.Components[member].Name));
        return row with { Component = members, State = Names(contrast.States), Versus = Names(contrast.Versus) };
    }
}
