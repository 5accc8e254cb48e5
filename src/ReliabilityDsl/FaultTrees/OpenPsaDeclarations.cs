using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The systems of a fault tree that has no errors, and the places in its files of what is found later.</summary>
internal sealed class OpenPsaDeclarations(
    OpenPsaModel tree, OpenPsaValues values, MultistateSystem[] systems, Quantity.Parameter[] parameters, Diagnostic[] diagnostics)
    : ModelDeclarations(systems, parameters, diagnostics)
{
    public OpenPsaModel Tree { get; } = tree;

    public OpenPsaValues Values { get; } = values;

    public override bool IsFreeOfDomainErrors => true;

    protected override bool SupportsLateBinding => false;

    private bool IsQualitative => Tree.WithoutProbability.Count is > 1 and var count && count == Tree.BasicEvents.Count;

    public static OpenPsaDeclarations Of(OpenPsaModel tree, OpenPsaValues values, Diagnostic[] found)
    {
        var components = tree.BasicEvents.ConvertAll(basic => new Component(basic.Name, values.Behaviours[basic].Kind)).ToArray();
        var (parameters, timing) = values.Parameters.Count == 0 ? ([], []) : ParametersOf(values);
        var structures = new GateExpressions(tree, values);
        var systems =
            tree.TopGates.ConvertAll(top => new MultistateSystem(top.Name, components, structures.Of(top), timing) { IsBinary = true });
        return new OpenPsaDeclarations(tree, values, [.. systems], parameters, found);
    }

    public OpenPsaDefinition GetTopGate(MultistateSystem system) => Tree.TopGates[Array.IndexOf(Systems, system)];

    public override Diagnostic Locate(MultistateSystem system, ModelException fault) => Complaints.At(
        Array.IndexOf(system.Components, fault.Origin) is >= 0 and var index ? Tree.BasicEvents[index].Site.Place : PlaceOf(system),
        Trouble.Unsolvable,
        fault.Message,
        "");

    public override Diagnostic Locate(MultistateSystem system, LimitException limit) =>
        Complaints.At(PlaceOf(system), Trouble.Limit, limit.Message, "");

    public override Diagnostic ConstantSystemWarning(MultistateSystem system, Rational value) => Complaints.At(
        PlaceOf(system),
        Trouble.Constant,
        $"the top event '{system.Name}' {(value.IsZero ? "always" : "never")} occurs, so the system is always {value}",
        "no basic event can change it; check its house events and negations");

    public override Diagnostic[] IrrelevantComponentWarnings(MultistateSystem system, int[] components) => components.Length == 0 ? [] :
    [
        Complaints.At(
            Tree.BasicEvents[components[0]].Site.Place,
            Trouble.Irrelevant,
            $"{Complaints.Subject(system.Components[components[0]].Name, components.Length)} irrelevant to the top event '{system.Name}'",
            "the tree has such an event, but it is in no minimal cut set"),
    ];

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
        var (lacking, complaints) = (Tree.WithoutProbability, new Complaints());
        foreach (var basic in IsQualitative ? lacking[..1] : lacking)
        {
            complaints.Add(
                basic.Site.Place,
                Trouble.NoValue,
                $"the basic event '{basic.Name}' has no probability{(IsQualitative ? ", and neither has any other" : "")}",
                "define it with one, such as <float value=\"0.01\"/>, or name the file that does too; rel structure needs none");
        }

        if (complaints.HasErrors)
        {
            throw InvalidModelException.FromDiagnostics(complaints.Found);
        }
    }

    /// <summary>
    /// An event that is never repaired has occurred in the long run, which must not pass for the top event's probability.
    /// </summary>
    public override void ValidateQuery(CompiledSystem inspection, AnalysisQuery question, bool takesTimes)
    {
        RequireProbabilities();
        if (!question.When.IsSteadyState)
        {
            if (Values.FixedTime is not null)
            {
                throw new RequestException($"the mission time is set as {MissionTime.Name}, so no other times can be asked for");
            }

            return;
        }

        var components = inspection.System.Components;
        for (var i = 0; i < components.Length; i++)
        {
            if (components[i].Type.IsNonRepairable && inspection.Structure.Factory.UsesComponent(i))
            {
                RequireLifetimes(new ResolvedQuery(inspection.System, question, [0, 1]), Tree.BasicEvents[i], takesTimes);
                return;
            }
        }
    }

    private static void RequireLifetimes(ResolvedQuery scope, OpenPsaDefinition basic, bool takesTimes)
    {
        if (scope.Requested.Measures.Length == 0 || !Array.TrueForAll(scope.Requested.Measures, measure => measure.UsesLifetimeFormula(scope)))
        {
            throw InvalidModelException.FromDiagnostics(Complaints.At(
                basic.Site.Place,
                Trouble.NoMissionTime,
                $"the probability of '{basic.Name}' depends on the mission time, and none is given",
                takesTimes
                    ? $"give it in hours, as in --at 8760, or fix it with --set {MissionTime.Name}=8760"
                    : $"fix it in hours, as in --set {MissionTime.Name}=8760"));
        }
    }

    // All that can be set, in the order of the files; and those of them that reach a time or a probability.
    private static (Quantity.Parameter[] All, Quantity.Parameter[] Timing) ParametersOf(OpenPsaValues values)
    {
        var (timing, shape) = (new ParameterSet(), new ParameterSet());
        values.Choices.Deciding.ForEach(shape.Add);
        foreach (var stage in values.Behaviours.Values.Distinct().SelectMany(behaviour => behaviour.Stages))
        {
            timing.Add(stage.Start.Quantity);
            Array.ForEach(stage.Exit?.Arguments ?? [], argument => timing.Add(argument.Value.Quantity));
        }

        Quantity.Parameter[] all =
            [.. values.Parameters.Keys.OrderBy(definition => definition.Index).Select(key => values.Parameters[key])];
        Array.ForEach(all, parameter => parameter.IsStructural |= shape.Contains(parameter));
        return (all, Array.FindAll(all, timing.Contains));
    }

    private Place PlaceOf(MultistateSystem system) => GetTopGate(system).Site.Place;
}
