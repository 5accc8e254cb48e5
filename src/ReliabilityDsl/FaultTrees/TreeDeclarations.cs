using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The systems of a fault tree that has no errors, and the places in its files of what is found later.</summary>
internal sealed class TreeDeclarations(
    FaultTree tree, Quantification values, MultistateSystem[] systems, Quantity.Parameter[] parameters, Diagnostic[] diagnostics)
    : Declarations(systems, parameters, diagnostics)
{
    public FaultTree Tree { get; } = tree;

    public Quantification Values { get; } = values;

    public override bool AlwaysHaveValues => true;

    private bool IsQualitative => Tree.WithoutProbability.Count is > 1 and var count && count == Tree.Events.Count;

    public static TreeDeclarations Of(FaultTree tree, Quantification values, Diagnostic[] found)
    {
        var components = tree.Events.ConvertAll(basic => new Component(basic.Name, values.Behaviours[basic].Kind)).ToArray();
        var (parameters, timing) = values.Parameters.Count == 0 ? ([], []) : ParametersOf(values);
        var structures = new GateExpressions(tree, values);
        var systems =
            tree.Tops.ConvertAll(top => new MultistateSystem(top.Name, components, structures.Of(top), timing) { IsBinary = true });
        return new TreeDeclarations(tree, values, [.. systems], parameters, found);
    }

    public Definition TopOf(MultistateSystem system) => Tree.Tops[Array.IndexOf(Systems, system)];

    public override Diagnostic Explain(MultistateSystem system, ModelException fault) => Complaints.At(
        Array.IndexOf(system.Components, fault.Culprit) is >= 0 and var index ? Tree.Events[index].Site.Place : PlaceOf(system),
        Trouble.Unsolvable,
        fault.Message,
        "");

    public override Diagnostic Explain(MultistateSystem system, LimitException limit) =>
        Complaints.At(PlaceOf(system), Trouble.Limit, limit.Message, "");

    public override Diagnostic Constant(MultistateSystem system, Rational value) => Complaints.At(
        PlaceOf(system),
        Trouble.Constant,
        $"the top event '{system.Name}' {(value.IsZero ? "always" : "never")} occurs, so the system is always {value}",
        "no basic event can change it; check its house events and negations");

    public override Diagnostic[] Irrelevant(MultistateSystem system, int[] components) => components.Length == 0 ? [] :
    [
        Complaints.At(
            Tree.Events[components[0]].Site.Place,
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
            throw InvalidModelException.For(complaints.Found);
        }
    }

    /// <summary>
    /// An event that is never repaired has occurred in the long run, which must not pass for the top event's probability.
    /// </summary>
    public override void Admit(Inspection inspection, Question question, bool takesTimes)
    {
        RequireProbabilities();
        if (question.Times is not null)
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
            if (components[i].Kind.IsLostForGood && inspection.Structure.Circuit.Reads(i))
            {
                RequireLifetimes(new Scope(inspection.System, question, [0, 1]), Tree.Events[i], takesTimes);
                return;
            }
        }
    }

    private static void RequireLifetimes(Scope scope, Definition basic, bool takesTimes)
    {
        if (scope.Question.Measures.Length == 0 || !Array.TrueForAll(scope.Question.Measures, measure => measure.IsLifetime(scope)))
        {
            throw InvalidModelException.For(Complaints.At(
                basic.Site.Place,
                Trouble.NoMissionTime,
                $"the probability of '{basic.Name}' depends on the mission time, and none is given",
                takesTimes
                    ? $"give it in hours, as in --at 8760, or fix it with --set {MissionTime.Name}=8760"
                    : $"fix it in hours, as in --set {MissionTime.Name}=8760"));
        }
    }

    // All that can be set, in the order of the files; and those of them that reach a time or a probability.
    private static (Quantity.Parameter[] All, Quantity.Parameter[] Timing) ParametersOf(Quantification values)
    {
        var (timing, shape) = (new Language.Influence(), new Language.Influence());
        values.Choices.Deciding.ForEach(shape.Add);
        foreach (var stage in values.Behaviours.Values.Distinct().SelectMany(behaviour => behaviour.Stages))
        {
            timing.Add(stage.Start.Quantity);
            Array.ForEach(stage.Exit?.Arguments ?? [], argument => timing.Add(argument.Value.Quantity));
        }

        Quantity.Parameter[] all =
            [.. values.Parameters.Keys.OrderBy(definition => definition.Index).Select(key => values.Parameters[key])];
        Array.ForEach(all, parameter => parameter.ShapesStructure |= shape.Has(parameter));
        return (all, Array.FindAll(all, timing.Has));
    }

    private Place PlaceOf(MultistateSystem system) => TopOf(system).Site.Place;
}
