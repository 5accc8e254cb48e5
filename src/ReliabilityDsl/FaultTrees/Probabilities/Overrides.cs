using ReliabilityDsl.Language;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The caller's values of parameters, house events and the mission time. As in any model, times are in its unit, hours.</summary>
internal sealed class Overrides(IReadOnlyDictionary<string, string> settings, Complaints complaints)
{
    /// <exception cref="RequestException">A setting names nothing that can be set.</exception>
    public void RequireKnown(OpenPsaModel tree)
    {
        HashSet<string> known =
        [
            .. tree.Definitions.Where(definition => definition is { Kind: OpenPsaDefinitionKind.Parameter or OpenPsaDefinitionKind.HouseEvent, IsDerived: false })
                .Select(definition => definition.Name),
            MissionTime.Name,
        ];
        if (settings.Keys.FirstOrDefault(name => !known.Contains(name)) is { } stray)
        {
            throw RequestException.UnknownName("parameter or house event", stray, known);
        }
    }

    public Term? FixedMissionTime()
    {
        var time = settings.TryGetValue(MissionTime.Name, out var text) ? Read(MissionTime.Name, text, TimeScale.Time).Value : null;
        return time?.Value.Sign < 0 ? throw new RequestException($"a mission time cannot be negative, and {text} is") : time;
    }

    public Term? OfHouseEvent(OpenPsaDefinition house) => !settings.TryGetValue(house.Name, out var text) ? null
        : OpenPsaSchema.ParseBoolean(text.Trim()) is { } holds ? Term.Of(holds ? 1 : 0)
        : throw new RequestException($"the house event '{house.Name}' is true (1) or false (0), not '{text}'");

    public Term? OfParameter(OpenPsaDefinition parameter, TimeScale? unit)
    {
        if (parameter.IsDerived || !settings.TryGetValue(parameter.Name, out var text))
        {
            return null;
        }

        var (value, isBare) = Read(parameter.Name, text, unit?.Dimension);
        if (isBare && unit is { IsHourly: false })
        {
            var (hourly, example) = unit.Dimension == TimeScale.Time ? ("hours", "2 years") : ("hours-1", "0.2 / 1 year");
            var message = $"the file gives '{parameter.Name}' in {unit.Name}, but the setting {text} is taken in {hourly}";
            complaints.Add(parameter.Site.Place, Trouble.Doubtful, message, $"give the setting a unit, as in \"{example}\"");
        }

        return value;
    }

    private static (Term Value, bool IsBare) Read(string name, string text, int? dimension) => Loading.ConstantParser.WithRequestErrors(() =>
    {
        var setting = Settings.read(Vocabulary.tryUnit(OpenPsaSource.TimeUnit), text);
        return (new Term(Settings.fit(name, dimension ?? setting.Dimension, setting)), setting.Dimension == 0);
    });
}
