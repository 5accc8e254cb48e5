using System.Linq.Expressions;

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

    /// <summary>A function of a network and some of its nodes. The operands are the capacities of the links.</summary>
    internal abstract record Network(RandomLink[] Links, string[] Nodes, StructureTerm[] Operands)
        : StructureTerm(Operands)
    {
        /// <summary>Whether the nodes that the function needs are all on links.</summary>
        public abstract bool HasItsNodes { get; }

        public abstract Expression Build(Expression[] capacities);

        /// <summary>Prints the call, given the name of the network.</summary>
        public abstract string Print(string name);

        protected IEnumerable<Link> BuildLinks() => Links.Select(link => link.Build());

        protected bool HasNode(string node) => Links.Any(link => link.From == node || link.To == node);

        protected string PrintNodes() => Nodes is [var only] ? only : $"{{{string.Join(", ", Nodes)}}}";
    }

    /// <summary>The maximum flow from the nodes to <see cref="Sink"/>.</summary>
    internal sealed record Flow(RandomLink[] Links, string[] Nodes, StructureTerm[] Operands)
        : Network(Links, Nodes, Operands)
    {
        public const string Sink = "t";

        public override bool HasItsNodes => Nodes.Length > 0 && Nodes.Append(Sink).All(HasNode);

        public override Expression Build(Expression[] capacities) =>
            GateOperation.CallPhi(nameof(Phi.MaxFlow), capacities, new FlowNetwork(BuildLinks(), Nodes, [Sink]));

        public override string Print(string name) => $"maxflow({name}, {PrintNodes()}, {Sink})";
    }

    /// <summary>Whether the first of the nodes reaches the others. An empty list stands for all nodes.</summary>
    internal sealed record Connected(RandomLink[] Links, string[] Nodes, StructureTerm[] Operands)
        : Network(Links, Nodes, Operands)
    {
        public override bool HasItsNodes => Links.Length > 0 && Nodes.All(HasNode);

        public override Expression Build(Expression[] capacities)
        {
            ConnectivityNetwork network = Nodes is [] ? new(BuildLinks()) : new(BuildLinks(), Nodes);
            return GateOperation.CallPhi(nameof(Phi.Connected), capacities, network);
        }

        public override string Print(string name) =>
            Nodes is [] ? $"connected({name})" : $"connected({name}, {PrintNodes()})";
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
