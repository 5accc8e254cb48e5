namespace ReliabilityDsl.RandomModels;

/// <summary>A part of a structure function. A part that is used twice is one object, and stays so as it shrinks.</summary>
internal abstract record Term(Term[] Operands)
{
    public static IEqualityComparer<Term> Identity => ReferenceEqualityComparer.Instance;

    public static implicit operator Term(int value) => new Number(value);

    /// <summary>Each distinct part, before its operands.</summary>
    public List<Term> Parts()
    {
        List<Term> parts = [];
        Fold<int>((term, _) =>
        {
            parts.Add(term);
            return 0;
        });
        parts.Reverse();
        return parts;
    }

    /// <summary>Works from the leaves up, once for each distinct part.</summary>
    public T Fold<T>(Func<Term, T[], T> combine)
    {
        var known = new Dictionary<Term, T>(Identity);
        T Visit(Term term) =>
            known.TryGetValue(term, out var result) ? result : known[term] = combine(term, Array.ConvertAll(term.Operands, Visit));
        return Visit(this);
    }

    /// <summary>Replaces each part for which the function gives another.</summary>
    public Term Replace(Func<Term, Term?> replacement) => Fold<Term>((term, operands) =>
        replacement(term) ?? (operands.SequenceEqual(term.Operands, Identity) ? term : term with { Operands = operands }));

    internal sealed record Input(int Place) : Term([]);

    /// <summary>It is never negative.</summary>
    internal sealed record Number(Rational Value) : Term([]);

    internal sealed record Gate(Operation Operation, params Term[] Operands) : Term(Operands);

    /// <summary>The maximum flow to the node <see cref="Sink"/>. The operands are the capacities of the links.</summary>
    internal sealed record Flow(Pipe[] Pipes, string[] Sources, Term[] Operands) : Term(Operands)
    {
        public const string Sink = "t";

        public FlowNetwork Network => new(Pipes.Select(pipe => pipe.Link), Sources, [Sink]);
    }
}

internal enum PipeKind
{
    OneWay,
    TwoWay,
    Node,
}

/// <summary>A link of a network. The limit on a node has that node at both ends.</summary>
internal sealed record Pipe(PipeKind Kind, string From, string To)
{
    public Link Link => Kind switch
    {
        PipeKind.OneWay => Link.OneWay(From, To),
        PipeKind.TwoWay => Link.TwoWay(From, To),
        _ => Link.Node(From),
    };
}
