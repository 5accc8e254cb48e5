using FsCheck;
using FsCheck.Fluent;
using static ReliabilityDsl.RandomModels.GateOperation;
using Gate = ReliabilityDsl.RandomModels.StructureTerm.Gate;

namespace ReliabilityDsl.RandomModels;

/// <summary>The generators. They repeat components and values on purpose, since that is where methods go wrong.</summary>
internal static class RandomModelGenerators
{
    private static readonly string[] Nodes = ["s", StructureTerm.Flow.Sink, "a", "b", "c"];

    /// <summary>Most links have a component of their own.</summary>
    public static Gen<ModelDefinition> Flows => Multistate(7, count =>
        from extra in Gen.Choose(0, 3).SelectMany(n => Structure(count, 1, monotone: true).ArrayOf(n))
        from capacities in Gen.Shuffle(Enumerable.Range(0, count).Select(Input).Concat(extra).ToArray())
        from flow in Flow(capacities)
        from demand in Gen.Choose(0, 3)
        from whole in Gen.Elements(flow, flow, new Gate(Min, flow, demand), new Gate(Exceeds, flow, demand))
        select whole);

    private static Gen<RandomComponent> MultistatePart =>
        from count in Gen.Elements(2, 2, 2, 3, 3, 3, 1)
        from values in Gen.Elements<Rational>(0, 0, 1, 1, 2, 3, 0.5, (Rational)4 / 3).ArrayOf(count)
        from weights in Gen.Choose(1, 9).ArrayOf(count)
        from form in Gen.Elements(RandomComponentForm.LifeCycle, RandomComponentForm.LifeCycle, RandomComponentForm.LifeCycle, RandomComponentForm.Probabilities)
        select new RandomComponent(form, [.. values.Zip(weights)]);

    public static Gen<ModelDefinition> Nested(bool monotone) => Multistate(6, count => Structure(count, 3, monotone));

    public static Gen<ModelDefinition> Binary(bool negations) =>
        from count in Gen.Choose(2, 9)
        from odds in Gen.Choose(1, 19).ArrayOf(count)
        from root in Gen.Choose(1, 12).SelectMany(gates => Gates([.. Enumerable.Range(0, count).Select(Input)], gates, negations))
        select new ModelDefinition([.. odds.Select(odd => new RandomComponent(RandomComponentForm.Binary, [(1, odd), (0, 20 - odd)]))], root);

    private static Gen<ModelDefinition> Multistate(int mostComponents, Func<int, Gen<StructureTerm>> structure) =>
        from count in Gen.Choose(1, mostComponents)
        from parts in Gen.CollectToArray(Enumerable.Range(0, count), _ => MultistatePart)
        from root in structure(count)
        select new ModelDefinition(parts, root);

    private static Gen<StructureTerm> Structure(int count, int depth, bool monotone)
    {
        var leaf = Gen.Frequency((9, Gen.Choose(0, count - 1).Select(Input)), (1, Gen.Choose(0, 3).Select(value => (StructureTerm)value)));
        return depth == 0 ? leaf :
            from x in Gen.Choose(3, 4).SelectMany(n => Gen.OneOf(leaf, Structure(count, depth - 1, monotone)).ArrayOf(n))
            from k in Gen.Choose(1, x.Length)
            from flow in Flow(monotone ? x : [.. x.Select(capacity => new Gate(Abs, capacity))])
            from chosen in Gen.Elements<StructureTerm>([flow, .. Rising(x, k), .. monotone ? [] : Wayward(x, k)])
            select chosen;
    }

    private static Gate[] Rising(StructureTerm[] x, int k) =>
    [
        new(Min, x), new(Max, x), new(Sum, x), new(Min, x[0], x[1]), new(Max, x[0], x[1]), new(AtLeast(k), x), new(Plus, x[0], x[1]),
        new(Times, x[0], x[1]), new(Reaches, new Gate(Sum, x), k), new(Floor, x[0]), new(Exceeds, x[0], k - 1),
        new(Min, new Gate(Sum, x), k + 1), new(Sum, x[0], new Gate(Times, x[0], x[1]), new Gate(Product, x[0], x[0], x[2])),
    ];

    private static Gate[] Wayward(StructureTerm[] x, int k) =>
    [
        new(Minus, x[0], x[1]), new(IfLess, x[0], x[1], x[2], x[^1]), new(GuardedQuotient, x[0], x[1], x[2]),
        new(EqualsOrExceeds, x[0], k - 1, x[1], x[2]), new(Mod(k), new Gate(Plus, x[0], x[1])), new(Power(k - 1), x[0]),
        new(Abs, new Gate(Minus, x[0], 1)), new(Ceil, new Gate(Negative, x[0])),
    ];

    private static Gen<StructureTerm> Gates(StructureTerm[] earlier, int count, bool negations) => count == 0 ? Gen.Constant(earlier[^1]) :
        from others in Gen.Choose(1, 3).SelectMany(n => Gen.Elements(earlier).ArrayOf(n))
        let x = others.Append(earlier[^(1 + count % 2)]).ToArray()
        from gate in Gen.Elements(
            new Gate(Min, x), new Gate(Max, x), new Gate(Min, x[0], x[^1]), new Gate(Max, x[0], x[^1]), new Gate(AtLeast(2), x),
            negations ? new Gate(Negation, x[^1]) : x[^1])
        from root in Gates([.. earlier, gate], count - 1, negations)
        select root;

    // The last link carries nothing, but makes sure that the source and the sink exist.
    private static Gen<StructureTerm> Flow(StructureTerm[] capacities)
    {
        var node = Gen.Elements(Nodes[..Math.Clamp(capacities.Length / 2 + 1, 2, Nodes.Length)]);
        var pipe = from a in node
                   from b in node
                   from kind in Gen.Elements(RandomLinkKind.OneWay, RandomLinkKind.TwoWay, RandomLinkKind.TwoWay, RandomLinkKind.TwoWay, RandomLinkKind.Node)
                   select new RandomLink(kind, a, kind == RandomLinkKind.Node ? a : b);
        return from pipes in pipe.ArrayOf(capacities.Length)
               from second in Gen.Elements(true, false, false)
               select (StructureTerm)new StructureTerm.Flow(
                   [.. pipes, new(RandomLinkKind.OneWay, StructureTerm.Flow.Sink, "s")],
                   second && pipes.Any(one => one.From == "a") ? ["s", "a"] : ["s"],
                   [.. capacities, 1]);
    }

    private static StructureTerm Input(int place) => new StructureTerm.Input(place);
}
