using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A part of a <see cref="FlowNetwork"/> or a <see cref="ConnectivityNetwork"/> that has a capacity: an edge or a node.
/// It is immutable.
/// </summary>
/// <remarks>Nodes are identified by their names, and need no declaration.</remarks>
public sealed class Link
{
    private Link(LinkKind kind, string from, string to)
    {
        Kind = kind;
        From = from;
        To = to;
    }

    internal LinkKind Kind { get; }

    internal string From { get; }

    internal string To { get; }

    /// <summary>An edge that carries flow in one direction.</summary>
    public static Link OneWay(string from, string to) =>
        new(LinkKind.OneWay, ArgumentChecks.NonEmptyName(from), ArgumentChecks.NonEmptyName(to));

    /// <summary>An edge that carries flow, up to its capacity, in either direction.</summary>
    public static Link TwoWay(string one, string other) =>
        new(LinkKind.TwoWay, ArgumentChecks.NonEmptyName(one), ArgumentChecks.NonEmptyName(other));

    /// <summary>A limit on the flow through a node, even a source or a sink. The smallest limit applies.</summary>
    public static Link Node(string node) => new(LinkKind.Node, ArgumentChecks.NonEmptyName(node), node);

    /// <summary>The distinct nodes of the links, in the order in which they first occur.</summary>
    internal static string[] NodesOf(Link[] links) =>
        [.. links.SelectMany(link => new[] { link.From, link.To }).Distinct()];
}

/// <summary>What a <see cref="Link"/> stands for.</summary>
internal enum LinkKind
{
    OneWay,
    TwoWay,
    Node,
}
