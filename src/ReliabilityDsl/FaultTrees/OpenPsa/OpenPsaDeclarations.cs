using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The systems and parameters of an Open-PSA model that has no errors. It also gives a location in the files to the
/// problems that an analysis finds later.
/// </summary>
internal sealed class OpenPsaDeclarations(
    OpenPsaModel tree,
    OpenPsaValues values,
    MultistateSystem[] systems,
    Quantity.Parameter[] parameters,
    Diagnostic[] diagnostics)
    : ModelDeclarations(systems, parameters, diagnostics)
{
    private readonly bool hasFixedMissionTime = values.FixedMissionTime is not null;

    // Setting one of these without a unit gives a warning, which only a new evaluation reports.
    private readonly HashSet<string> parametersInOtherUnits =
    [
        .. from parameter in values.Parameters.Keys
           where values.GetDeclaredUnit(parameter) is { IsHourly: false }
           select parameter.Name,
    ];

    private IReadOnlyDictionary<string, string> settings = values.Settings;
    private OpenPsaValues? currentValues = values;

    public OpenPsaModel Tree { get; } = tree;

    /// <summary>The values of all definitions. After late binding, they are computed on first use.</summary>
    public OpenPsaValues Values => currentValues ??= new OpenPsaValues(Tree, settings, OpenPsaDiagnostics.CreateBag());

    public override bool IsFreeOfDomainErrors => true;

    public override bool ApproximatesCutSets => true;

    /// <summary>Whether there are several basic events and none has a probability, which is accepted.</summary>
    private bool IsQualitative =>
        Tree.BasicEvents.Count > 1 && Tree.EventsWithoutProbability.Count == Tree.BasicEvents.Count;

    public static OpenPsaDeclarations Create(OpenPsaModel tree, OpenPsaValues values, Diagnostic[] diagnostics)
    {
        var components = tree.BasicEvents
            .ConvertAll(basicEvent => new Component(basicEvent.Name, values.EventModels[basicEvent].Type))
            .ToArray();
        var (parameters, stochasticParameters) = values.Parameters.Count == 0 ? ([], []) : ClassifyParameters(values);
        var shared = values.Tests.ToSharedElements();
        var gates = new GateExpressionBuilder(tree, values);
        var systems = tree.TopGates.ConvertAll(top =>
            new MultistateSystem(top.Name, components, gates.GetStructureFunction(top), stochasticParameters)
            {
                IsBinary = true,
                Shared = shared,
            });
        return new OpenPsaDeclarations(tree, values, [.. systems], parameters, diagnostics)
        {
            Conditions = [.. values.Decisions.Conditions],
        };
    }

    public override ModelDeclarations? TryBind(IReadOnlyDictionary<string, Rational> values)
    {
        if (parametersInOtherUnits.Overlaps(values.Keys) || base.TryBind(values) is not OpenPsaDeclarations copy)
        {
            return null;
        }

        var changed = settings.ToDictionary();
        foreach (var (name, value) in values)
        {
            changed[name] = value.ToString();
        }

        copy.settings = changed;
        copy.currentValues = null;
        return copy;
    }

    public OpenPsaDefinition GetTopGate(MultistateSystem system) => Tree.TopGates[Array.IndexOf(Systems, system)];

    public override Diagnostic Locate(MultistateSystem system, ModelException error)
    {
        var component = Array.IndexOf(system.Components, error.Origin);
        var definition = component >= 0 ? Tree.BasicEvents[component] : GetTopGate(system);
        return CreateDiagnostic(definition, OpenPsaCode.Unsolvable, error.Message);
    }

    public override Diagnostic Locate(MultistateSystem system, LimitException limit) =>
        CreateDiagnostic(GetTopGate(system), OpenPsaCode.LimitExceeded, limit.Message);

    public override Diagnostic ConstantSystemWarning(MultistateSystem system, Rational value) => CreateDiagnostic(
        GetTopGate(system),
        OpenPsaCode.ConstantTopEvent,
        $"the top event '{system.Name}' {(value.IsZero ? "always" : "never")} occurs, so the system is always {value}",
        "no basic event can change it; check its house events and negations");

    public override Diagnostic[] IrrelevantComponentWarnings(MultistateSystem system, int[] components)
    {
        // In a sequence, one path often makes the events of another irrelevant.
        if (components.Length == 0 || GetTopGate(system).IsSequence)
        {
            return [];
        }

        var first = Tree.BasicEvents[components[0]];
        var subject = OpenPsaDiagnostics.FormatSubject(first.Name, components.Length);
        var message = $"{subject} irrelevant to the top event '{system.Name}'";
        var hint = "an irrelevant event is in the tree, but not in any minimal cut set";
        return [CreateDiagnostic(first, OpenPsaCode.IrrelevantEvent, message, hint)];
    }

    public override void RequireComplete()
    {
        if (!IsQualitative)
        {
            RequireProbabilities();
        }
    }

    /// <exception cref="InvalidModelException">A basic event has no probability.</exception>
    public void RequireProbabilities()
    {
        var errors = OpenPsaDiagnostics.CreateBag();
        var events = IsQualitative ? Tree.EventsWithoutProbability[..1] : Tree.EventsWithoutProbability;
        var others = IsQualitative ? ", and neither has any other basic event" : "";
        foreach (var basicEvent in events)
        {
            errors.Add(
                basicEvent.Location,
                OpenPsaCode.MissingValue,
                $"the basic event '{basicEvent.Name}' has no probability{others}",
                "add one, such as <float value=\"0.01\"/>, or also give the file that defines it; "
                + "rel structure works without probabilities");
        }

        errors.ThrowIfErrors();
    }

    /// <summary>
    /// Requires a mission time if the top event depends on a non-repairable event. In the steady state that event has
    /// certainly occurred, and the result could be mistaken for the probability of the top event in a mission.
    /// </summary>
    public override void ValidateQuery(CompiledSystem system, AnalysisQuery query, bool takesTimes)
    {
        RequireProbabilities();
        if (!query.When.IsSteadyState)
        {
            if (hasFixedMissionTime)
            {
                throw new RequestException(
                    $"the mission time is already set as {MissionTime.Name}, so you cannot ask for other times");
            }

            return;
        }

        var components = system.System.Components;
        for (var i = 0; i < components.Length; i++)
        {
            if (components[i].Type.IsNonRepairable && system.Structure.Factory.UsesComponent(i))
            {
                var resolved = new ResolvedQuery(system.System, query, [0, 1]);
                RequireOnlyLifetimeMeasures(resolved, Tree.BasicEvents[i], takesTimes);
                return;
            }
        }
    }

    private static void RequireOnlyLifetimeMeasures(
        ResolvedQuery query, OpenPsaDefinition basicEvent, bool acceptsTimes)
    {
        var measures = query.Requested.Measures;
        if (measures.Length > 0 && Array.TrueForAll(measures, measure => measure.UsesLifetimeFormula(query)))
        {
            return;
        }

        var message = $"the probability of '{basicEvent.Name}' depends on the mission time, and none is given";
        var hint = acceptsTimes
            ? $"give the mission time in hours, with --at 8760 or with --set {MissionTime.Name}=8760"
            : $"give the mission time in hours, as in --set {MissionTime.Name}=8760";
        throw InvalidModelException.FromDiagnostics(
            CreateDiagnostic(basicEvent, OpenPsaCode.MissingMissionTime, message, hint));
    }

    // Returns all parameters in file order, and those of them on which a time or a probability depends.
    private static (Quantity.Parameter[] All, Quantity.Parameter[] Stochastic) ClassifyParameters(OpenPsaValues values)
    {
        var structural = new ParameterSet();
        values.Decisions.Structural.ForEach(structural.Add);

        var stochastic = new ParameterSet();
        foreach (var state in values.EventModels.Values.Distinct().SelectMany(model => model.States))
        {
            stochastic.Add(state.InitialProbability.Quantity);
            foreach (var (_, argument) in state.Exits.SelectMany(exit => exit.Arguments))
            {
                stochastic.Add(argument.Quantity);
            }
        }

        foreach (var jump in values.EventModels.Values.Distinct().SelectMany(model => model.Jumps))
        {
            ScalarTerm[] terms = [jump.Event.Period, jump.Event.First, .. jump.Targets.Select(x => x.Probability)];
            Array.ForEach(terms, term => stochastic.Add(term.Quantity));
        }

        Quantity.Parameter[] all =
            [.. values.Parameters.Keys.OrderBy(definition => definition.Index).Select(key => values.Parameters[key])];
        Array.ForEach(all, parameter => parameter.IsStructural |= structural.Contains(parameter));
        return (all, Array.FindAll(all, stochastic.Contains));
    }

    private static Diagnostic CreateDiagnostic(
        OpenPsaDefinition definition, OpenPsaCode code, string message, string hint = "") =>
        new(OpenPsaDiagnostics.Create(definition.Location, code, message, hint));
}
