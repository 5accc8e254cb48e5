namespace ReliabilityDsl.Engine.Measures;

/// <summary>Translates the indices in a <see cref="ResultKey"/> into the names and numbers of a result.</summary>
internal sealed class ResultLabels(ResolvedQuery query)
{
    private NumberLabel[] LevelLabels => field ??= CreateLabels(query.Levels);

    private NumberLabel[] ProbabilityLevelLabels => field ??= CreateLabels(query.ProbabilityLevels);

    private NumberLabel[] TimeLabels => field ??= CreateLabels(query.When.ToTimeList());

    private PeriodLabel[] PeriodLabels =>
        field ??= Array.ConvertAll(query.When.Periods, period => new PeriodLabel(new(period.From), new(period.To)));

    public string? Component(ResultKey key)
    {
        if (key.Measure.HasAnyKey(MeasureKeys.Contrast))
        {
            return string.Join('&', query.Contrasts[key.Item].Members.Select(ComponentName));
        }

        if (key.Measure.HasAnyKey(MeasureKeys.Subcomponent))
        {
            return query.Subcomponents[key.Item].Name;
        }

        var shared = query.System.Shared;
        if (key.Measure.HasAnyKey(MeasureKeys.Crew))
        {
            var stock = key.Item - shared.Crews.Length;
            return stock < 0 ? shared.Crews[key.Item].Name : shared.Stocks[stock].Name;
        }

        if (key.Component >= query.System.Components.Length)
        {
            return shared.Events.Select(each => each.Name)
                .Concat(shared.Calendars.Select(each => each.Name))
                .Concat(shared.Storages.Select(each => each.Name))
                .ElementAt(key.Component - query.System.Components.Length);
        }

        return key.Component < 0 ? null : ComponentName(key.Component);
    }

    public string? State(ResultKey key) => key.Measure.HasAnyKey(MeasureKeys.Contrast)
        ? JoinStateNames(query.Contrasts[key.Item].Members, query.Contrasts[key.Item].States)
        : StateName(key.Component, key.State);

    public string? Versus(ResultKey key) => key.Measure.HasAnyKey(MeasureKeys.Contrast)
        ? JoinStateNames(query.Contrasts[key.Item].Members, query.Contrasts[key.Item].Versus)
        : StateName(key.Component, key.Versus);

    public string? Parameter(ResultKey key) =>
        key.Measure.HasAnyKey(MeasureKeys.Parameter) ? query.System.Parameters[key.Item].Name : null;

    public NumberLabel? Level(ResultKey key)
    {
        if (key.Level < 0)
        {
            return null;
        }

        return (key.Measure.HasAnyKey(MeasureKeys.ProbabilityLevel) ? ProbabilityLevelLabels : LevelLabels)[key.Level];
    }

    public NumberLabel? Time(int timeIndex) => TimeLabels.Length == 0 ? null : TimeLabels[timeIndex];

    public PeriodLabel? Period(int timeIndex) => query.When.IsOverPeriods ? PeriodLabels[timeIndex] : null;

    private static NumberLabel[] CreateLabels(Rational[] values) =>
        Array.ConvertAll(values, value => new NumberLabel(value));

    private string ComponentName(int component) => query.System.Components[component].Name;

    private string? StateName(int component, int state) =>
        state < 0 ? null : query.TypeOf(component).States[state].Name;

    private string JoinStateNames(int[] components, int[] states) =>
        string.Join('&', components.Zip(states, StateName));
}
