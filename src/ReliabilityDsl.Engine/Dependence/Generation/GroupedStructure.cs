using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Splits φ into the gates that read only one dependency group, and the rest. The rest then sees each group as one
/// variable, which takes the place of the group's first member. The other members become constants.
/// </summary>
internal sealed class GroupedStructure
{
    // The owner of a gate is the index of a group, or one of these.
    private const int Shared = -1, NoOwner = -2;

    private static readonly ComponentType Unused =
        new ComponentType.Static([new State("0", 0, [])], [QuantityMath.One]);

    private readonly MultistateSystem system;
    private readonly DependencyGroup[] groups;
    private readonly int[] groupOf;
    private readonly Dictionary<Gate, int> owners = [];
    private readonly GateGraph graph;

    public GroupedStructure(MultistateSystem system, DependencyGroup[] groups, Gate root)
    {
        this.system = system;
        this.groups = groups;
        groupOf = [.. Enumerable.Repeat(Shared, system.VariableCount)];
        foreach (var (index, group) in groups.Index())
        {
            Array.ForEach(group.Components, component => groupOf[component] = index);
        }

        var original = new GateGraph(system.Variables, root);
        graph = original.Rewrite((factory, gate, operands) => Regroup(factory, original, gate, operands));
        graph.Gates.ForEach(gate => OwnerOf(gate));
        var roots = graph.Gates.Where(gate => OwnerOf(gate) == Shared)
            .SelectMany(gate => gate.Operands).Append(graph.Root).Distinct().ToLookup(OwnerOf);
        Outputs = [.. groups.Select((group, index) => new GroupOutputs(system, group, [.. roots[index]]))];
    }

    /// <summary>What φ reads of each group. The caller may replace an entry by that of an identical group.</summary>
    public GroupOutputs[] Outputs { get; }

    /// <summary>The group whose only output gate is φ itself, or a negative number if there is none.</summary>
    public int OnlyGroup => OwnerOf(graph.Root);

    /// <summary>
    /// Returns the system in which each group is one component with fixed probabilities, and its MDD. State i of that
    /// component is output i, so this must be called after all chains are generated. The probabilities are
    /// placeholders, and the structure function is still that of the original system. Calendars become components too.
    /// </summary>
    public (MultistateSystem System, SystemMdd Mdd) Reduce(ResourceBudget budget)
    {
        var types = Outputs.Distinct().ToDictionary(outputs => outputs, CreateType);
        var read = graph.Gates.Where(gate => gate.Kind == GateKind.Component).Select(gate => gate.Index).ToHashSet();
        Component[] components =
        [
            .. system.Components,
            .. system.Shared.Calendars.Select((calendar, index) => new Component(
                calendar.Name, read.Contains(system.FirstCalendarVariable + index) ? CreateType(calendar) : Unused)),
        ];
        foreach (var (index, group) in groups.Index())
        {
            foreach (var member in group.Components)
            {
                var type = member == group.Components[0] ? types[Outputs[index]] : Unused;
                components[member] = new Component(components[member].Name, type);
            }
        }

        var reduced = new MultistateSystem(system.Name, components, system.Structure, system.Parameters)
        {
            IsBinary = system.IsBinary,
        };
        var factory = new GateFactory(reduced.Variables);
        return (reduced, SystemMdd.Build(factory, Substitute(factory), budget));
    }

    // With one gate, the variable has that gate's values, so φ stays monotone in it. Otherwise its value is an index.
    private static ComponentType CreateType(GroupOutputs outputs)
    {
        var count = Math.Max(outputs.Count, 1);
        Rational ValueOf(int output) => outputs.Roots.Length == 1 ? outputs.ValueOf(output, 0) : output;
        return new ComponentType.Static(
            [.. Enumerable.Range(0, count).Select(output => new State($"{output}", ValueOf(output), []))],
            [QuantityMath.One, .. Enumerable.Repeat(QuantityMath.Zero, count - 1)]);
    }

    private static ComponentType.Static CreateType(SharedCalendar calendar) => new(
        calendar.Space.States,
        [QuantityMath.One, .. Enumerable.Repeat(QuantityMath.Zero, calendar.Space.States.Length - 1)]);

    private static Gate CreateLookup(GateFactory factory, Gate variable, GroupOutputs outputs, int root)
    {
        // A tree of comparisons has bounds, which a call has not. But each of its gates is an MDD over all outputs.
        const int MaxTreeSize = 256;
        Rational[] values = [.. Enumerable.Range(0, outputs.Count).Select(output => outputs.ValueOf(output, root))];
        Gate Tree(int first, int end) => end - first == 1
            ? factory.Constant(values[first])
            : factory.If(
                factory.Binary(GateKind.Less, variable, factory.Constant((first + end) / 2)),
                Tree(first, (first + end) / 2),
                Tree((first + end) / 2, end));
        return values.Length <= MaxTreeSize
            ? Tree(0, values.Length)
            : factory.Call(arguments => values[(int)arguments[0].ToDouble()], [variable]);
    }

    private static Gate Copy(GateFactory factory, Gate gate, Gate[] operands) => gate.Kind switch
    {
        GateKind.Constant => factory.Constant(gate.Value),
        GateKind.Component => factory.Component(gate.Index),
        _ => factory.WithOperands(gate, operands),
    };

    private Gate Substitute(GateFactory factory)
    {
        var copies = new Dictionary<Gate, Gate>();
        var rootCounts = new int[groups.Length];
        Gate CopyOf(Gate gate)
        {
            if (!copies.TryGetValue(gate, out var copy))
            {
                // The gates of a group are met in the same order as in the constructor.
                var group = OwnerOf(gate);
                var variable = factory.Component(groups[group].Components[0]);
                copies[gate] = copy = Outputs[group].Roots.Length == 1
                    ? variable
                    : CreateLookup(factory, variable, Outputs[group], rootCounts[group]++);
            }

            return copy;
        }

        foreach (var gate in graph.Gates.Where(gate => OwnerOf(gate) < 0))
        {
            copies[gate] = Copy(factory, gate, Array.ConvertAll(gate.Operands, CopyOf));
        }

        return CopyOf(graph.Root);
    }

    private int OwnerOf(Gate gate)
    {
        if (!owners.TryGetValue(gate, out var owner))
        {
            owner = gate.Kind == GateKind.Component ? groupOf[gate.Index] : NoOwner;
            foreach (var other in gate.Operands.Select(OwnerOf).Where(other => other != NoOwner))
            {
                owner = owner == NoOwner || owner == other ? other : Shared;
            }

            owners[gate] = owner;
        }

        return owner;
    }

    // Within a commutative gate, the operands of one group are combined first. The group then has fewer outputs.
    private Gate Regroup(GateFactory factory, GateGraph original, Gate gate, Gate[] operands)
    {
        IEnumerable<Gate> Splice(Gate operand, bool isOnlyUse) =>
            operand.Kind == gate.Kind && isOnlyUse ? operand.Operands : [operand];

        Gate[] Combine(Gate[] all, Func<Gate[], IEnumerable<Gate>> combine) => all.Any(x => OwnerOf(x) >= 0)
            && all.Select(OwnerOf).Where(owner => owner != NoOwner).Distinct().Count() > 1
            ? [.. all.GroupBy(OwnerOf)
                .SelectMany(same => same.Key < 0 || same.Count() == 1 ? same : combine([.. same]))]
            : all;

        var copy = gate.Kind switch
        {
            GateKind.Sum or GateKind.Product or GateKind.Min or GateKind.Max => factory.Nary(gate.Kind, Combine(
                [.. operands.SelectMany((operand, i) => Splice(operand, original.FanOut[gate.Operands[i].Id] == 1))],
                same => [factory.Nary(gate.Kind, [.. same.SelectMany(operand => Splice(operand, isOnlyUse: true))])])),

            // The k-th largest operand depends only on the k largest operands of each group.
            GateKind.AtLeast => factory.AtLeast(gate.Index, Combine(
                operands,
                same => Enumerable.Range(1, Math.Min(gate.Index, same.Length)).Select(k => factory.AtLeast(k, same)))),
            _ => Copy(factory, gate, operands),
        };

        // Finding each owner at once keeps the recursion shallow.
        OwnerOf(copy);
        return copy;
    }
}
