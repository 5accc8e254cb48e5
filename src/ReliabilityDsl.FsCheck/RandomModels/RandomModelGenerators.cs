using FsCheck;
using FsCheck.Fluent;
using static ReliabilityDsl.RandomModels.GateOperation;
using static ReliabilityDsl.RandomModels.StructureTerm;

namespace ReliabilityDsl.RandomModels;

/// <summary>
/// The generators of random models. They repeat components and values on purpose, because repetition is a common cause
/// of errors in reliability algorithms. An item that is listed several times in a choice is that much more likely.
/// </summary>
internal static class RandomModelGenerators
{
    // The sizes keep the number of state vectors small enough to enumerate.
    private const int MaxNestedComponents = 6;
    private const int MaxFlowComponents = 7;
    private const int MaxBinaryComponents = 9;
    private const int MaxNestingDepth = 3;
    private const int MaxFaultTreeGates = 12;

    /// <summary>The sum of the MTTF and the MTTR of a binary component.</summary>
    private const int BinaryCycleTime = 20;

    private const string Source = "s";
    private const string SecondSource = "a";

    private static readonly string[] Nodes = [Source, Flow.Sink, SecondSource, "b", "c"];

    /// <summary>Flow networks. The capacity of most links is a component of its own.</summary>
    public static Gen<ModelDefinition> Flows => Multistate(MaxFlowComponents, count =>
        from capacities in Capacities(count)
        from flow in FlowTerm(capacities)
        from demand in Gen.Choose(0, 3)
        from root in Gen.Elements(flow, flow, new Gate(Min, flow, demand), new Gate(Greater, flow, demand))
        select root);

    /// <summary>The connectivity of some or all nodes of a network, sometimes as a factor of the output.</summary>
    public static Gen<ModelDefinition> Connectivity => Multistate(MaxFlowComponents, count =>
        from capacities in Capacities(count)
        from links in Links(capacities.Length)
        let nodes = links.SelectMany(link => new[] { link.From, link.To }).ToArray()
        from terminals in Gen.Elements(0, 0, 1, 2, 2, 3, 4).SelectMany(n => Gen.Elements(nodes).ArrayOf(n))
        let connected = new Connected(links, terminals, capacities)
        from root in Gen.Elements<StructureTerm>(connected, connected, new Gate(Times, connected, new Input(0)))
        select root);

    private static Gen<RandomComponent> MultistateComponent =>
        from count in Gen.Elements(2, 2, 2, 3, 3, 3, 1)
        from values in Gen.Elements<Rational>(0, 0, 1, 1, 2, 3, 0.5, (Rational)4 / 3).ArrayOf(count)
        from weights in Gen.Choose(1, 9).ArrayOf(count)
        from hasTimes in Gen.Elements(true, true, true, false)
        let form = hasTimes ? RandomComponentForm.LifeCycle : RandomComponentForm.Probabilities
        select new RandomComponent(form, [.. values.Zip(weights)]);

    /// <summary>Multistate systems whose structure function is a nested expression.</summary>
    public static Gen<ModelDefinition> Nested(bool monotone) =>
        Multistate(MaxNestedComponents, count => NestedTerm(count, MaxNestingDepth, monotone));

    /// <summary>Binary systems whose gates share their inputs, as in a fault tree.</summary>
    public static Gen<ModelDefinition> Binary(bool negations) =>
        from count in Gen.Choose(2, MaxBinaryComponents)
        from upTimes in Gen.Choose(1, BinaryCycleTime - 1).ArrayOf(count)
        from root in Gen.Choose(1, MaxFaultTreeGates).SelectMany(gates => AddGates(Inputs(count), gates, negations))
        select new ModelDefinition([.. upTimes.Select(BinaryComponent)], root);

    private static RandomComponent BinaryComponent(int upTime) =>
        new(RandomComponentForm.Binary, [(1, upTime), (0, BinaryCycleTime - upTime)]);

    private static Gen<ModelDefinition> Multistate(int maxComponents, Func<int, Gen<StructureTerm>> structure) =>
        from count in Gen.Choose(1, maxComponents)
        from components in Gen.CollectToArray(Enumerable.Range(0, count), _ => MultistateComponent)
        from root in structure(count)
        select new ModelDefinition(components, root);

    private static Gen<StructureTerm> NestedTerm(int componentCount, int depth, bool monotone)
    {
        var input = Gen.Choose(0, componentCount - 1).Select(index => (StructureTerm)new Input(index));
        var constant = Gen.Choose(0, 3).Select(value => (StructureTerm)value);
        var leaf = Gen.Frequency((9, input), (1, constant));
        if (depth == 0)
        {
            return leaf;
        }

        var operand = Gen.OneOf(leaf, NestedTerm(componentCount, depth - 1, monotone));
        return
            from x in Gen.Choose(3, 4).SelectMany(n => operand.ArrayOf(n))
            from k in Gen.Choose(1, x.Length)
            from flow in FlowTerm(monotone ? x : [.. x.Select(capacity => new Gate(Abs, capacity))])
            from term in Gen.Elements<StructureTerm>(
                [flow, .. MonotoneGates(x, k), .. monotone ? [] : NonMonotoneGates(x, k)])
            select term;
    }

    private static Gate[] MonotoneGates(StructureTerm[] x, int k) =>
    [
        new(Min, x),
        new(Max, x),
        new(Sum, x),
        new(Min, x[0], x[1]),
        new(Max, x[0], x[1]),
        new(AtLeast(k), x),
        new(Plus, x[0], x[1]),
        new(Times, x[0], x[1]),
        new(GreaterOrEqual, new Gate(Sum, x), k),
        new(Floor, x[0]),
        new(Greater, x[0], k - 1),
        new(Min, new Gate(Sum, x), k + 1),
        new(Sum, x[0], new Gate(Times, x[0], x[1]), new Gate(Product, x[0], x[0], x[2])),
    ];

    private static Gate[] NonMonotoneGates(StructureTerm[] x, int k) =>
    [
        new(Minus, x[0], x[1]),
        new(IfLess, x[0], x[1], x[2], x[^1]),
        new(GuardedQuotient, x[0], x[1], x[2]),
        new(EqualOrOthersGreater, x[0], k - 1, x[1], x[2]),
        new(Mod(k), new Gate(Plus, x[0], x[1])),
        new(Power(k - 1), x[0]),
        new(Abs, new Gate(Minus, x[0], 1)),
        new(Ceil, new Gate(UnaryMinus, x[0])),
    ];

    // Each gate uses one of the two newest terms, so that most gates contribute to the last one, which is the root.
    private static Gen<StructureTerm> AddGates(StructureTerm[] terms, int count, bool negations)
    {
        if (count == 0)
        {
            return Gen.Constant(terms[^1]);
        }

        return
            from others in Gen.Choose(1, 3).SelectMany(n => Gen.Elements(terms).ArrayOf(n))
            let x = others.Append(terms[^(1 + count % 2)]).ToArray()
            from gate in Gen.Elements(
                new Gate(Min, x),
                new Gate(Max, x),
                new Gate(Min, x[0], x[^1]),
                new Gate(Max, x[0], x[^1]),
                new Gate(AtLeast(2), x),
                negations ? new Gate(LogicalNot, x[^1]) : x[^1])
            from root in AddGates([.. terms, gate], count - 1, negations)
            select root;
    }

    private static Gen<StructureTerm[]> Capacities(int componentCount) =>
        from extra in Gen.Choose(0, 3).SelectMany(n => NestedTerm(componentCount, depth: 1, monotone: true).ArrayOf(n))
        from capacities in Gen.Shuffle(Inputs(componentCount).Concat(extra).ToArray())
        select capacities;

    private static Gen<RandomLink[]> Links(int count)
    {
        const RandomLinkKind TwoWay = RandomLinkKind.TwoWay;
        var node = Gen.Elements(Nodes[..Math.Clamp(count / 2 + 1, 2, Nodes.Length)]);
        var link =
            from start in node
            from end in node
            from kind in Gen.Elements(RandomLinkKind.OneWay, TwoWay, TwoWay, TwoWay, RandomLinkKind.Node)
            select new RandomLink(kind, start, kind == RandomLinkKind.Node ? start : end);
        return link.ArrayOf(count);
    }

    private static Gen<StructureTerm> FlowTerm(StructureTerm[] capacities)
    {
        // This link carries no flow. It makes sure that the source and the sink exist.
        var backLink = new RandomLink(RandomLinkKind.OneWay, Flow.Sink, Source);
        return
            from links in Links(capacities.Length)
            from wantsTwoSources in Gen.Elements(true, false, false)
            let hasTwoSources = wantsTwoSources && links.Any(other => other.From == SecondSource)
            select (StructureTerm)new Flow(
                [.. links, backLink], hasTwoSources ? [Source, SecondSource] : [Source], [.. capacities, 1]);
    }

    private static StructureTerm[] Inputs(int count) =>
        [.. Enumerable.Range(0, count).Select(index => new Input(index))];
}
