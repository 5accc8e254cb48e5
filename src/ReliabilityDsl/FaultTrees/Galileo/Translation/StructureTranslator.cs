using ReliabilityDsl.Engine.Stochastic.Markov;
using static ReliabilityDsl.FaultTrees.RelLogic;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Translates everything that needs no memory into <c>let</c> statements: static gates, spare gates that share
/// nothing, and dependencies whose order cannot matter. These stay in φ, so they link no processes.
/// </summary>
internal sealed class StructureTranslator
{
    /// <summary>A cycle of dependencies that needs more statements is left to immediate transitions.</summary>
    private const int MaxUnrolledSize = 10_000;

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
    public static int CountRequired(DftElement gate) => gate.Children.Count - (gate.Threshold ?? gate.Children.Count) + 1;

    /// <summary>The expression that is 1 until the element fails.</summary>
    public RelExpression Works(DftElement element) => works[element];

    /// <summary>The expression that is 1 if the event survives its trigger. For an FDEP it is 0.</summary>
    public RelExpression Resists(DependentFailure failure) => resists[failure];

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

    // The elements cause each other's failures, or there is only one. The failures in a cycle are the least fixed
    // point. Each round adds at least one failed trigger, or nothing changes any more.
    private void DefineTogether(DftElement[] cycle)
    {
        var inCycle = cycle.ToHashSet();
        var lastRound = cycle.SelectMany(order.GetFailures).Select(failure => failure.Trigger).Distinct()
            .Count(inCycle.Contains);
        var isStatic = !order.IsOrdered(cycle[0]) && (long)lastRound * cycle.Length <= MaxUnrolledSize;
        if (isStatic)
        {
            staticDependents.UnionWith(cycle.Where(element => order.GetFailures(element).Any()));
        }

        // Before the first round, nothing in the cycle has failed.
        Array.ForEach(cycle, element => works[element] = True);
        for (var round = isStatic ? 0 : lastRound; round <= lastRound; round++)
        {
            foreach (var element in cycle)
            {
                works[element] = Define(element, round < lastRound ? round + 1 : null);
            }
        }
    }

    private RelExpression Define(DftElement element, int? round)
    {
        var own = RelExpression.Name(element.Name);
        var isDependent = staticDependents.Contains(element);
        if (element.HasMemory || (element.Kind == DftElementKind.BasicEvent && !isDependent))
        {
            return own;
        }

        var value = isDependent
            ? All(order.GetFailures(element).Select(each => Any(works[each.Trigger], resists[each])).Prepend(own))
            : AtLeast(CountRequired(element), element.Children.Select(Works));
        if (round is not null)
        {
            var name = definitions.ReserveName($"{element.Name}_round{round}");
            return value == own ? own : definitions.AddLet(name, value, element, "in a cycle of dependencies");
        }

        return isDependent
            ? definitions.AddLet(definitions.ReserveName($"{element.Name}_works"), value, element, "with its triggers")
            : definitions.AddLet(element.Name, value, element, element.Kind == DftElementKind.Spare ? "spare" : null);
    }
}
