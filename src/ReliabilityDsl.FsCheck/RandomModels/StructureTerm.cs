namespace ReliabilityDsl.RandomModels;

/// <summary>
/// A subexpression of a random structure function. A subexpression that is used twice is one object, and it stays one
/// object when the model shrinks.
/// </summary>
internal abstract record StructureTerm(StructureTerm[] Operands)
{
    public static IEqualityComparer<StructureTerm> ByReference => ReferenceEqualityComparer.Instance;

    public static implicit operator StructureTerm(int value) => new Number(value);

    /// <summary>Returns this term and all distinct terms in it. Each term comes before its operands.</summary>
    public List<StructureTerm> Subterms()
    {
        List<StructureTerm> subterms = [];
        Fold<int>((term, _) =>
        {
            subterms.Add(term);
            return 0;
        });
        subterms.Reverse();
        return subterms;
    }

    /// <summary>Computes a result from the leaves upwards. Each distinct term is visited once.</summary>
    public T Fold<T>(Func<StructureTerm, T[], T> combine)
    {
        var results = new Dictionary<StructureTerm, T>(ByReference);
        T Visit(StructureTerm term) => results.TryGetValue(term, out var result)
            ? result
            : results[term] = combine(term, Array.ConvertAll(term.Operands, Visit));
        return Visit(this);
    }

    /// <summary>Replaces each subterm for which the function does not return null.</summary>
    public StructureTerm Replace(Func<StructureTerm, StructureTerm?> replacement) =>
        Fold<StructureTerm>((term, operands) => replacement(term) ?? term.WithOperands(operands));

    private StructureTerm WithOperands(StructureTerm[] operands) =>
        operands.SequenceEqual(Operands, ByReference) ? this : this with { Operands = operands };

    /// <summary>The physical value of the component with this index.</summary>
    internal sealed record Input(int Index) : StructureTerm([]);

    /// <summary>A constant that is not negative.</summary>
    internal sealed record Number(Rational Value) : StructureTerm([]);

    /// <summary>An operation that is applied to other terms.</summary>
    internal sealed record Gate(GateOperation Operation, params StructureTerm[] Operands) : StructureTerm(Operands);

    /// <summary>The maximum flow to <see cref="Sink"/>. The operands are the capacities of the links.</summary>
    internal sealed record Flow(RandomLink[] Links, string[] Sources, StructureTerm[] Operands)
        : StructureTerm(Operands)
    {
        public const string Sink = "t";

        public FlowNetwork Network => new(Links.Select(link => link.Build()), Sources, [Sink]);
    }
}

/// <summary>Tells whether a link is a directed edge, an undirected edge or the capacity of a node.</summary>
internal enum RandomLinkKind
{
    OneWay,
    TwoWay,
    Node,
}

/// <summary>A link of a random network. The capacity of a node has that node at both ends.</summary>
internal sealed record RandomLink(RandomLinkKind Kind, string From, string To)
{
    public Link Build() => Kind switch
    {
        RandomLinkKind.OneWay => Link.OneWay(From, To),
        RandomLinkKind.TwoWay => Link.TwoWay(From, To),
        _ => Link.Node(From),
    };
}
