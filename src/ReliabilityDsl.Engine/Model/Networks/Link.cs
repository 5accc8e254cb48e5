using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>Something in a <see cref="FlowNetwork"/> that has a capacity: an edge, or a limit on a node. Immutable.</summary>
/// <remarks>Nodes are known by their names, and need no declaration.</remarks>
public sealed class Link
{
    private Link(LinkKind kind, string from, string to) => (Kind, From, To) = (kind, from, to);

    internal LinkKind Kind { get; }

    internal string From { get; }

    internal string To { get; }

    /// <summary>An edge that carries flow in one direction.</summary>
    public static Link OneWay(string from, string to) => new(LinkKind.OneWay, ArgumentChecks.NonEmptyName(from), ArgumentChecks.NonEmptyName(to));

    /// <summary>An edge that carries flow, up to its capacity, in either direction.</summary>
    public static Link TwoWay(string one, string other) => new(LinkKind.TwoWay, ArgumentChecks.NonEmptyName(one), ArgumentChecks.NonEmptyName(other));

    /// <summary>A limit on the flow through a node, be it a source or a sink. Of several limits the least holds.</summary>
    public static Link Node(string node) => new(LinkKind.Node, ArgumentChecks.NonEmptyName(node), node);
}

internal enum LinkKind
{
    OneWay,
    TwoWay,
    Node,
}
