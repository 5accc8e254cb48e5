using ReliabilityDsl.Engine.Stochastic.Markov;
using static ReliabilityDsl.FaultTrees.RelLogic;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Translates everything that needs no memory into <c>let</c> statements: static gates, spare gates that share
/// nothing, and dependencies whose order cannot matter. These stay in φ, so they link no processes.
/// </summary>
internal sealed class StructureTranslator
{
    private readonly DependencyOrder order;
    private readonly RelDefinitions definitions;
    private readonly Dictionary<DftElement, RelExpression> works = [];
    private readonly Dictionary<DependentFailure, RelExpression> resists = [];
    private readonly HashSet<DftElement> staticDependents = [];

    public StructureTranslator(DynamicFaultTree tree, DependencyOrder order, RelDefinitions definitions)
    {
        this.order = order;
        this.definitions = definitions;
        foreach (var failure in order.Failures)
        {
            resists[failure] = DefineResistance(failure);
        }

        int[][] causes = Array.ConvertAll(
            tree.Elements, element => order.GetCauses(element).Select(cause => cause.Index).ToArray());
        var roots = tree.Elements.Where(element => element.CanFail).Select(element => element.Index);
        foreach (var (members, _) in CommunicatingClasses.Find(causes, roots))
        {
            DefineTogether(Array.ConvertAll(members, index => tree.Elements[index]));
        }
    }

    /// <summary>The number of children that must work for a gate without memory to work.</summary>
    public static int CountRequired(DftElement gate) =>
        gate.Children.Count - (gate.Threshold ?? gate.Children.Count) + 1;

    /// <summary>The expression that is 1 until the element fails.</summary>
    public RelExpression Works(DftElement element) => works[element];

    /// <summary>The expression that is 1 if the event survives its trigger. For an FDEP it is 0.</summary>
    public RelExpression Resists(DependentFailure failure) => resists[failure];

    /// <summary>Whether a basic event needs a component. One that only stands for its triggers does not.</summary>
    public bool HasComponent(DftElement basicEvent) =>
        basicEvent.Failure.IsPossible || !staticDependents.Contains(basicEvent);

    /// <summary>The dependencies that make the component of a basic event change its state.</summary>
    public IEnumerable<DependentFailure> GetTransitions(DftElement basicEvent) =>
        staticDependents.Contains(basicEvent) ? [] : order.GetFailures(basicEvent);

    // Whether a PDEP takes effect is independent of everything else, so it can be drawn at time 0.
    private RelExpression DefineResistance(DependentFailure failure) => failure.Dependency.Probability == 1
        ? False
        : definitions.AddBinary(
            definitions.ReserveName($"{failure.Dependency.Name}_{failure.Event.Name}"),
            $"q = {failure.Dependency.Probability}",
            failure.Dependency,
            $"down if '{failure.Trigger.Name}' makes '{failure.Event.Name}' fail");

    // The elements cause each other's failures, or there is only one.
    private void DefineTogether(DftElement[] cycle)
    {
        var isStatic = !order.IsOrdered(cycle[0]);
        var triggers = cycle.SelectMany(order.GetFailures).Select(each => each.Trigger).Intersect(cycle).ToHashSet();
        var solution = isStatic && triggers.Count > 0 ? DependencyCycle.TrySolve(cycle, order, Works, Resists) : null;
        if (isStatic && (triggers.Count == 0 || solution is not null))
        {
            staticDependents.UnionWith(cycle.Where(element => order.GetFailures(element).Any()));
        }

        // With the triggers defined by the inputs of the cycle, the other elements form no cycle.
        DftElement[] solved = solution is null ? [] : [.. triggers];
        foreach (var trigger in solved)
        {
            works[trigger] = AddLet(trigger, solution![trigger], "a cycle of dependencies, solved");
        }

        foreach (var element in cycle.Except(solved))
        {
            works[element] = Define(element);
        }
    }

    private RelExpression Define(DftElement element)
    {
        var own = RelExpression.Name(element.Name);
        if (staticDependents.Contains(element))
        {
            var survives = order.GetFailures(element).Select(failure => Any(works[failure.Trigger], resists[failure]));
            return AddLet(element, All(survives.Prepend(HasComponent(element) ? own : True)), "with its triggers");
        }

        if (element.HasMemory || element.Kind == DftElementKind.BasicEvent)
        {
            return own;
        }

        var comment = element.Kind == DftElementKind.Spare ? element.Keyword : null;
        return AddLet(element, AtLeast(CountRequired(element), element.Children.Select(Works)), comment);
    }

    // The name of a basic event belongs to its component.
    private RelExpression AddLet(DftElement element, RelExpression value, string? comment) => definitions.AddLet(
        element.Failure.IsPossible ? definitions.ReserveName($"{element.Name}_works") : element.Name,
        value,
        element,
        comment);
}
