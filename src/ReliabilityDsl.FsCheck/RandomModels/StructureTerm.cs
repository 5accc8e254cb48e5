namespace ReliabilityDsl.RandomModels;

/// <summary>A part of a structure function. A part that is used twice is one object, and stays so as it shrinks.</summary>
internal abstract record StructureTerm(StructureTerm[] Operands)
{
    public static IEqualityComparer<StructureTerm> Identity => ReferenceEqualityComparer.Instance;

    public static implicit operator StructureTerm(int value) => new Number(value);

    /// <summary>Each distinct part, before its operands.</summary>
    public List<StructureTerm> Parts()
    {
        List<StructureTerm> parts = [];
        Fold<int>((term, _) =>
        {
            parts.Add(term);
            return 0;
        });
        parts.Reverse();
        return parts;
    }

    /// <summary>Works from the leaves up, once for each distinct part.</summary>
    public T Fold<T>(Func<StructureTerm, T[], T> combine)
    {
        var known = new Dictionary<StructureTerm, T>(Identity);
        T Visit(StructureTerm term) =>
            known.TryGetValue(term, out var result) ? result : known[term] = combine(term, Array.ConvertAll(term.Operands, Visit));
        return Visit(this);
    }

    /// <summary>Replaces each part for which the function gives another.</summary>
    public StructureTerm Replace(Func<StructureTerm, StructureTerm?> replacement) => Fold<StructureTerm>((term, operands) =>
        replacement(term) ?? (operands.SequenceEqual(term.Operands, Identity) ? term : term with { Operands = operands }));

    internal sealed record Input(int Place) : StructureTerm([]);

    /// <summary>It is never negative.</summary>
    internal sealed record Number(Rational Value) : StructureTerm([]);

    internal sealed record Gate(GateOperation Operation, params StructureTerm[] Operands) : StructureTerm(Operands);

    /// <summary>The maximum flow to the node <see cref="Sink"/>. The operands are the capacities of the links.</summary>
    internal sealed record Flow(RandomLink[] Pipes, string[] Sources, StructureTerm[] Operands) : StructureTerm(Operands)
    {
        public const string Sink = "t";

        public FlowNetwork Network => new(Pipes.Select(pipe => pipe.Link), Sources, [Sink]);
    }
}

internal enum RandomLinkKind
{
    OneWay,
    TwoWay,
    Node,
}

/// <summary>A link of a network. The limit on a node has that node at both ends.</summary>
internal sealed record RandomLink(RandomLinkKind Kind, string From, string To)
{
    public Link Link => Kind switch
    {
        RandomLinkKind.OneWay => Link.OneWay(From, To),
        RandomLinkKind.TwoWay => Link.TwoWay(From, To),
        _ => Link.Node(From),
    };
}
