using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The values of the parameters and house events of an Open-PSA model, and the stochastic models of its basic events,
/// for one set of settings.
/// </summary>
internal sealed class OpenPsaValues
{
    /// <summary>Allows for phi factors that are rounded in the file.</summary>
    private const double PhiSumTolerance = 1e-4;

    private readonly Dictionary<OpenPsaDefinition, ValueWithUnit> parameterValues = [];
    private readonly Dictionary<TimeFunction, BasicEventModel> sharedModels = new(ReferenceEqualityComparer.Instance);
    private readonly OpenPsaModel tree;
    private readonly DiagnosticBag diagnostics;
    private readonly OpenPsaOverrides overrides;
    private readonly OpenPsaEvaluator evaluator;

    /// <summary>Evaluates the model. It skips invalid definitions, so one run finds the errors in all others.</summary>
    /// <exception cref="RequestException">A setting is invalid.</exception>
    public OpenPsaValues(OpenPsaModel tree, IReadOnlyDictionary<string, string> settings, DiagnosticBag diagnostics)
    {
        // The names in a model with errors are not unique yet, so only the mission time can be set.
        if (tree.HasErrors)
        {
            settings = settings.Where(setting => setting.Key == MissionTime.Name).ToDictionary();
        }

        Settings = settings;
        Tests = new TestEvents(tree.Definitions.Select(definition => definition.Name));
        this.tree = tree;
        this.diagnostics = diagnostics;
        overrides = new OpenPsaOverrides(settings, diagnostics);
        var missionTime = TimeFunction.FromCurve(new TimeCurve.Identity());
        if (settings.Count > 0)
        {
            overrides.RequireKnownNames(tree);
            if (overrides.GetMissionTime() is { } value)
            {
                FixedMissionTime = CreateMissionTimeParameter();
                missionTime = AddConstant(FixedMissionTime, value);
                Decisions.Sign(missionTime.Offset);
            }
        }

        evaluator = new OpenPsaEvaluator(parameterValues, missionTime, DefineDeviate, Decisions, diagnostics);
        foreach (var definition in tree.TopologicalOrder)
        {
            if (definition.Kind != OpenPsaDefinitionKind.Gate
                && tree.HasValidBody(definition)
                && definition.References.TrueForAll(HasValue))
            {
                EvaluateOrReport(definition);
            }
        }
    }

    public IReadOnlyDictionary<string, string> Settings { get; }

    public TestEvents Tests { get; }

    public ValueDecisions Decisions { get; } = new();

    /// <summary>The parameter that represents the mission time, if the caller has set it.</summary>
    public OpenPsaDefinition? FixedMissionTime { get; }

    /// <summary>The value, in hours, of each house event and of each parameter that does not depend on time.</summary>
    public Dictionary<OpenPsaDefinition, ScalarTerm> Constants { get; } = [];

    /// <summary>The <see cref="Constants"/> that the caller can set.</summary>
    public Dictionary<OpenPsaDefinition, Quantity.Parameter> Parameters { get; } = [];

    /// <summary>The distribution, in hours, of each of the <see cref="Parameters"/> that is uncertain.</summary>
    public Dictionary<OpenPsaDefinition, Deviate> Deviates { get; } = [];

    public Dictionary<OpenPsaDefinition, BasicEventModel> EventModels { get; } = [];

    public OpenPsaUnit? GetDeclaredUnit(OpenPsaDefinition parameter) =>
        parameterValues.GetValueOrDefault(parameter) is { IsUnitInferred: false } value ? value.Unit : null;

    // Its index puts it before the parameters of the files.
    private static OpenPsaDefinition CreateMissionTimeParameter() =>
        new(OpenPsaDefinitionKind.Parameter, MissionTime.Name, new(MissionTime.Name, default), new("", null))
        {
            Index = -1,
        };

    private bool HasValue(OpenPsaElement reference) => parameterValues.ContainsKey(reference.Target!);

    private void EvaluateOrReport(OpenPsaDefinition definition)
    {
        try
        {
            Evaluate(definition);
        }
        catch (OpenPsaValueException error)
        {
            var message = $"{error.Message} (in the {definition.KindName} '{definition.Name}')";
            diagnostics.Add((error.Element ?? definition.Body!).Location, error.Code, message, error.Hint);
        }
        catch (LimitException limit)
        {
            var hint = "check the numbers in this definition";
            diagnostics.Add(definition.Location, OpenPsaCode.LimitExceeded, limit.Message, hint);
        }
    }

    private void Evaluate(OpenPsaDefinition definition)
    {
        switch (definition.Kind)
        {
            case OpenPsaDefinitionKind.HouseEvent when definition.IsGenerated:
                var condition = evaluator.Evaluate(definition.Body!).Function.RequireConstant();
                Decisions.RecordStructural(AddConstant(definition, condition));
                break;
            case OpenPsaDefinitionKind.HouseEvent:
                var isTrue = OpenPsaSchema.ParseBoolean(definition.Body?["value"]) == true;
                var valueInFile = isTrue ? ScalarTerm.One : ScalarTerm.Zero;
                AddConstant(definition, overrides.GetHouseEvent(definition) ?? valueInFile);
                Parameters[definition].IsStructural = true;
                break;
            case OpenPsaDefinitionKind.BasicEvent when definition.Body is null:
                EventModels[definition] = BasicEventModel.Placeholder;
                break;
            case OpenPsaDefinitionKind.BasicEvent:
                var probability = evaluator.Evaluate(definition.Body!).Function;
                EventModels[definition] = sharedModels.GetValueOrDefault(probability)
                    ?? (sharedModels[probability] = BasicEventModel.Create(probability, Decisions, Tests));
                break;
            default:
                parameterValues[definition] = EvaluateParameter(definition);
                break;
        }
    }

    private ValueWithUnit EvaluateParameter(OpenPsaDefinition parameter)
    {
        var valueInFile = evaluator.Evaluate(parameter.Body!).WithDeclaredUnit(parameter.Element["unit"]);
        var unit = valueInFile.IsUnitInferred ? null : valueInFile.Unit;
        var setting = overrides.GetParameter(parameter, unit);
        if (setting is null && unit is { IsHourly: false })
        {
            evaluator.CheckDeclaredUnit(parameter.Body!, unit);
        }

        if (setting is null && valueInFile.Function.Curve is not null)
        {
            return valueInFile;
        }

        if (Deviates.Remove(parameter, out var deviate) && setting is null)
        {
            Deviates[parameter] = unit is null ? deviate : deviate.ToHours(unit);
        }

        var inHours = setting ?? (unit?.ToHours(valueInFile.Function) ?? valueInFile.Function).Offset;
        CheckCommonCauseParameter(parameter, inHours);
        TimeFunction reference = AddConstant(parameter, inHours);
        return valueInFile with { Function = unit?.FromHours(reference) ?? reference };
    }

    // A deviate that is a whole parameter is completed with that parameter, because its unit is needed.
    private ScalarTerm? DefineDeviate(OpenPsaElement element, Deviate deviate)
    {
        var parameter = tree.Deviates[element];
        if (Parameters.TryGetValue(parameter, out var known))
        {
            return new ScalarTerm(known) { Parameter = parameter };
        }

        var mean = new ScalarTerm(deviate.CreateDistribution().Mean);
        if (parameter.Element != element)
        {
            Deviates[parameter] = deviate;
            return null;
        }

        if (overrides.GetParameter(parameter, null) is { } setting)
        {
            return AddConstant(parameter, setting);
        }

        Deviates[parameter] = deviate;
        return AddConstant(parameter, mean);
    }

    private void CheckCommonCauseParameter(OpenPsaDefinition parameter, ScalarTerm value)
    {
        var tag = parameter.Element.Tag;
        if (tag is "factor" or "distribution")
        {
            value.RequireProbability($"a group's {tag}", Decisions);
        }
        else if (tag == CommonCauseExpander.PhiSumTag && !IsNearOne(value))
        {
            Decisions.RecordValue(value);
            var message = $"the phi factors sum to {value.DisplayValue}";
            diagnostics.Add(parameter.Location, OpenPsaCode.PossibleMistake, message, "they should sum to 1");
        }
    }

    private bool IsNearOne(ScalarTerm sum) => Decisions.Compare(
        OpenPsaFunctions.Apply("abs", [sum - ScalarTerm.One]), ScalarTerm.Constant(PhiSumTolerance)) <= 0;

    // Returns a term that refers to the constant by its name.
    private ScalarTerm AddConstant(OpenPsaDefinition definition, ScalarTerm value)
    {
        Constants[definition] = value;
        if (!definition.IsGenerated)
        {
            Parameters[definition] = Deviates.TryGetValue(definition, out var deviate)
                ? new Quantity.Parameter(definition.Name, deviate.CreateDistribution())
                : new Quantity.Parameter(definition.Name, value.Quantity);
        }

        return new ScalarTerm(Parameters.GetValueOrDefault(definition) ?? value.Quantity) { Parameter = definition };
    }
}
