using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// The links, sources and sinks of a flow network. It is immutable.
/// <see cref="Phi.MaxFlow"/> gives each link its capacity, in the order of the links.
/// </summary>
public sealed class FlowNetwork : INetwork
{
    /// <summary>A network of these links, from any of the sources to any of the sinks.</summary>
    /// <exception cref="ModelException">
    /// There is no source or no sink, one of them is on no link, or a node is both a source and a sink.
    /// </exception>
    public FlowNetwork(IEnumerable<Link> links, IEnumerable<string> sources, IEnumerable<string> sinks)
    {
        Links = ArgumentChecks.CopyOfItems(links);
        Sources = ArgumentChecks.CopyOfItems(sources);
        Sinks = ArgumentChecks.CopyOfItems(sinks);
        if (Sources.Length == 0 || Sinks.Length == 0)
        {
            throw new ModelException("a flow needs a source and a sink");
        }

        if (Sources.Concat(Sinks).Except(Link.NodesOf(Links)).FirstOrDefault() is { } unknown)
        {
            throw new ModelException($"the network has no node {unknown}");
        }

        if (Sources.Intersect(Sinks).FirstOrDefault() is { } both)
        {
            throw new ModelException($"{both} is both a source and a sink, so the flow has no bound");
        }
    }

    internal Link[] Links { get; }

    internal string[] Sources { get; }

    internal string[] Sinks { get; }

    internal FlowGraph Graph => LazyInitializer.EnsureInitialized(ref field, () => FlowGraph.FromNetwork(this));

    Link[] INetwork.Links => Links;

    Rational INetwork.Evaluate(ReadOnlySpan<Rational> capacities) => EdmondsKarp.MaxFlow(Graph, capacities);
}
