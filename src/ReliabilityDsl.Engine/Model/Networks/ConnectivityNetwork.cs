using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// The links and terminals of a network, for k-terminal or all-terminal reliability. It is immutable.
/// <see cref="Phi.Connected"/> gives each link its capacity, in the order of the links.
/// </summary>
public sealed class ConnectivityNetwork : INetwork
{
    /// <summary>A network in which the first node of the first link must reach all other nodes.</summary>
    /// <exception cref="ModelException">There is no link.</exception>
    public ConnectivityNetwork(IEnumerable<Link> links)
    {
        Links = ArgumentChecks.CopyOfItems(links);
        Terminals = Links.Length > 0 ? Link.NodesOf(Links) : throw new ModelException("the network has no nodes");
    }

    /// <summary>A network in which the first terminal must reach all other terminals.</summary>
    /// <param name="links">The links.</param>
    /// <param name="terminals">The names of nodes. A name that is repeated counts once.</param>
    /// <exception cref="ModelException">There is no terminal, or a terminal is on no link.</exception>
    public ConnectivityNetwork(IEnumerable<Link> links, IEnumerable<string> terminals)
    {
        Links = ArgumentChecks.CopyOfItems(links);
        Terminals = [.. ArgumentChecks.CopyOfItems(terminals).Distinct()];
        if (Terminals.Length == 0)
        {
            throw new ModelException("connectivity needs at least one node");
        }

        if (Terminals.Except(Link.NodesOf(Links)).FirstOrDefault() is { } unknown)
        {
            throw new ModelException($"the network has no node {unknown}");
        }
    }

    internal Link[] Links { get; }

    internal string[] Terminals { get; }

    internal ConnectivityGraph Graph => LazyInitializer.EnsureInitialized(
        ref field, () => ConnectivityGraph.FromNetwork(this));

    Link[] INetwork.Links => Links;

    Rational INetwork.Evaluate(ReadOnlySpan<Rational> capacities) => Graph.IsConnected(capacities) ? 1 : 0;
}
