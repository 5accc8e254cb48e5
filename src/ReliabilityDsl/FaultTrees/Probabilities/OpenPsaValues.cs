using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The values of a tree's parameters and house events, and the behaviour of its basic events, under one set of settings.</summary>
internal sealed class OpenPsaValues
{
    private readonly Dictionary<OpenPsaDefinition, Amount> amounts = [];
    private readonly Dictionary<Course, Behaviour> known = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<OpenPsaElement> faulty = [];
    private readonly Overrides overrides;
    private readonly Evaluation evaluation;

    /// <summary>What is not sound is passed over, so that one run finds the faults of all the rest.</summary>
    /// <exception cref="RequestException">A setting is wrong.</exception>
    public OpenPsaValues(OpenPsaModel tree, IReadOnlyDictionary<string, string> settings)
    {
        // The names of a tree with errors are not settled, so only the mission time can be set.
        settings = tree.HasErrors ? settings.Where(setting => setting.Key == MissionTime.Name).ToDictionary() : settings;
        overrides = new Overrides(settings, Complaints);
        var time = Course.Of(new Law.Elapsed());
        if (settings.Count > 0)
        {
            overrides.RequireKnown(tree);
            if (overrides.FixedMissionTime() is { } value)
            {
                FixedTime = new(OpenPsaDefinitionKind.Parameter, MissionTime.Name, new(MissionTime.Name, default), new("", null)) { Index = -1 };
                time = Declare(FixedTime, value);
            }
        }

        evaluation = new Evaluation(amounts, time, Choices, Complaints);
        foreach (var definition in tree.TopologicalOrder)
        {
            if (definition.Kind != OpenPsaDefinitionKind.Gate && tree.IsSound(definition) && definition.References.TrueForAll(HasValue))
            {
                Attempt(definition);
            }
        }
    }

    public Complaints Complaints { get; } = new();

    public Choices Choices { get; } = new();

    /// <summary>The parameter that stands for the mission time, if the caller set it.</summary>
    public OpenPsaDefinition? FixedTime { get; }

    /// <summary>What each house event, and each parameter that does not change with time, is defined as; in hours.</summary>
    public Dictionary<OpenPsaDefinition, Term> Constants { get; } = [];

    /// <summary>Those of the <see cref="Constants"/> that can be set.</summary>
    public Dictionary<OpenPsaDefinition, Quantity.Parameter> Parameters { get; } = [];

    public Dictionary<OpenPsaDefinition, Behaviour> Behaviours { get; } = [];

    public TimeScale? UnitOf(OpenPsaDefinition parameter) =>
        amounts.GetValueOrDefault(parameter) is { IsComputed: false } amount ? amount.Unit : null;

    private bool HasValue(OpenPsaElement reference) => amounts.ContainsKey(reference.Target!);

    private void Attempt(OpenPsaDefinition definition)
    {
        try
        {
            Define(definition);
        }
        catch (NoValueException fault)
        {
            var site = fault.Site ?? definition.Body!;
            if (faulty.Add(site))
            {
                Complaints.Add(site.Place, fault.Trouble, $"{fault.Message} (in the {definition.Noun} '{definition.Name}')", fault.Remedy);
            }
        }
        catch (LimitException limit)
        {
            Complaints.Add(definition.Site.Place, Trouble.Limit, limit.Message, "check the numbers of this definition");
        }
    }

    private void Define(OpenPsaDefinition definition)
    {
        switch (definition.Kind)
        {
            case OpenPsaDefinitionKind.HouseEvent:
                var holds = OpenPsaSchema.ParseBoolean(definition.Body?["value"]) == true;
                Declare(definition, overrides.OfHouseEvent(definition) ?? (holds ? Term.One : Term.Zero));
                Parameters[definition].IsStructural = true;
                break;
            case OpenPsaDefinitionKind.BasicEvent when definition.Body is null:
                Behaviours[definition] = Behaviour.Unknown;
                break;
            case OpenPsaDefinitionKind.BasicEvent:
                var course = evaluation.Of(definition.Body!).Course;
                Behaviours[definition] = known.GetValueOrDefault(course) ?? (known[course] = Behaviour.Of(course, Choices));
                break;
            default:
                amounts[definition] = Parameter(definition);
                break;
        }
    }

    private Amount Parameter(OpenPsaDefinition parameter)
    {
        var amount = evaluation.Of(parameter.Body!).Declared(parameter.Site["unit"]);
        var unit = amount.IsComputed ? null : amount.Unit;
        var value = overrides.OfParameter(parameter, unit)
            ?? (amount.Course.Law is null ? (unit?.ToHours(amount.Course) ?? amount.Course).Offset : null);
        if (value is null)
        {
            return amount;
        }

        if (parameter.Site.Tag is "factor" or "distribution")
        {
            value.AsProbability($"a group's {parameter.Site.Tag}");
        }
        else if (parameter.Site.Tag == GroupExpansion.TotalTag && Math.Abs(value.Real - 1) > 1e-4)
        {
            Complaints.Add(parameter.Site.Place, Trouble.Doubtful, $"the phi factors sum to {value.Shown}", "they should sum to 1");
        }

        Course named = Declare(parameter, value);
        return amount with { Course = unit?.FromHours(named) ?? named };
    }

    private Term Declare(OpenPsaDefinition definition, Term value)
    {
        Constants[definition] = value;
        if (!definition.IsDerived)
        {
            Parameters[definition] = new Quantity.Parameter(definition.Name, value.Quantity);
        }

        return new Term(Parameters.GetValueOrDefault(definition) ?? value.Quantity) { Named = definition };
    }
}
