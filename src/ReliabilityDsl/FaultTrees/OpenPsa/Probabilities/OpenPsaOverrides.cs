using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;
using static ReliabilityDsl.FaultTrees.OpenPsaDefinitionKind;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The values that the caller sets for parameters, house events and the mission time. Times and rates are in hours.
/// Each method returns null if its value is not set.
/// </summary>
internal sealed class OpenPsaOverrides(IReadOnlyDictionary<string, string> settings, DiagnosticBag diagnostics)
{
    /// <exception cref="RequestException">A setting has a name that cannot be set.</exception>
    public void RequireKnownNames(OpenPsaModel tree)
    {
        HashSet<string> known =
        [
            .. tree.Definitions.Where(definition => definition is { Kind: Parameter or HouseEvent, IsGenerated: false })
                .Concat(tree.Deviates.All)
                .Select(definition => definition.Name),
            MissionTime.Name,
        ];
        if (settings.Keys.FirstOrDefault(name => !known.Contains(name)) is { } unknown)
        {
            throw RequestException.UnknownName("parameter or house event", unknown, known);
        }
    }

    public ScalarTerm? GetMissionTime()
    {
        if (!settings.TryGetValue(MissionTime.Name, out var text))
        {
            return null;
        }

        var time = Parse(MissionTime.Name, text, OpenPsaUnit.Time).Value;
        return time.Value.Sign < 0
            ? throw new RequestException($"the mission time cannot be negative, but it is {text}")
            : time;
    }

    public ScalarTerm? GetHouseEvent(OpenPsaDefinition houseEvent)
    {
        if (!settings.TryGetValue(houseEvent.Name, out var text))
        {
            return null;
        }

        var isTrue = OpenPsaSchema.ParseBoolean(text.Trim()) ?? throw new RequestException(
            $"the house event '{houseEvent.Name}' must be true (1) or false (0), not '{text}'");
        return ScalarTerm.Constant(isTrue ? 1 : 0);
    }

    public ScalarTerm? GetParameter(OpenPsaDefinition parameter, OpenPsaUnit? unit)
    {
        if (parameter.IsGenerated || !settings.TryGetValue(parameter.Name, out var text))
        {
            return null;
        }

        var (value, hasUnit) = Parse(parameter.Name, text, unit?.Dimension);
        if (!hasUnit && unit is { IsHourly: false })
        {
            var isTime = unit.Dimension == OpenPsaUnit.Time;
            diagnostics.Add(
                parameter.Location,
                OpenPsaCode.PossibleMistake,
                $"the file gives '{parameter.Name}' in {unit.Name}, but the setting {text} is read in "
                + (isTime ? "hours" : "hours-1"),
                $"give the setting a unit, as in \"{(isTime ? "2 years" : "0.2 / 1 year")}\"");
        }

        return value;
    }

    private static (ScalarTerm Value, bool HasUnit) Parse(string name, string text, int? dimension) =>
        Loading.ConstantParser.WithRequestErrors(() =>
        {
            var setting = Settings.read(Vocabulary.tryUnit(OpenPsaSource.TimeUnit), text);
            var quantity = Settings.fit(name, dimension ?? setting.Dimension, setting);
            return (new ScalarTerm(quantity), setting.Dimension != 0);
        });
}
