using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// Keeps track of whether a <see cref="ConnectivityGraph"/> is connected while its links fail and are repaired. At
/// first no link works. Stage some changes, and then either <see cref="Commit"/> them or <see cref="EvaluateTrial"/>.
/// </summary>
/// <remarks>
/// The vertices that the root reaches form a tree, in which each vertex has a greater depth than its parent. Only the
/// failure of a tree arc needs work. Its head then takes another parent of smaller depth, which cannot be one of its
/// descendants. If there is none, the vertex leaves the tree, and its children try the same. Finally the tree grows
/// again by breadth-first search.
/// </remarks>
internal sealed class IncrementalConnectivity
{
    private const int NoLink = -1;
    private const long Unreached = long.MaxValue;

    private readonly VertexLink[] links;
    private readonly FlatJaggedArray<Arc> outgoing, incoming;
    private readonly int root;
    private readonly bool[] works, isTerminal;
    private readonly int[] failedNodeLinks;
    private readonly TreeEntry[] tree;
    private readonly List<int> changedLinks = [], orphans = [], candidates = [];
    private readonly List<(int Vertex, TreeEntry Before)> undoLog = [];
    private int unreachedTerminals;
    private long steps;

    public IncrementalConnectivity(ConnectivityGraph graph)
    {
        links = graph.Links;
        outgoing = new(graph.OutgoingArcs);
        incoming = new(graph.IncomingArcs);
        root = graph.Root;
        works = new bool[links.Length];
        isTerminal = new bool[graph.VertexCount];
        Array.ForEach(graph.Terminals, terminal => isTerminal[terminal] = true);
        failedNodeLinks = new int[graph.VertexCount];
        Array.ForEach(links, link => failedNodeLinks[link.From] += link.Kind == LinkKind.Node ? 1 : 0);
        tree = new TreeEntry[graph.VertexCount];
        Array.Fill(tree, TreeEntry.Outside);
        unreachedTerminals = graph.Terminals.Length;
        candidates.Add(root);
        Commit();
    }

    /// <summary>Stages whether a link works.</summary>
    public void Stage(int link, bool isWorking)
    {
        if (works[link] != isWorking)
        {
            Toggle(link);
            changedLinks.Add(link);
        }
    }

    /// <summary>Keeps the staged changes, and returns whether the graph is connected.</summary>
    public bool Commit()
    {
        UpdateTree();
        changedLinks.Clear();
        undoLog.Clear();
        return unreachedTerminals == 0;
    }

    /// <summary>Returns whether the graph is connected with the staged changes, and then discards them.</summary>
    public bool EvaluateTrial()
    {
        UpdateTree();
        var isConnected = unreachedTerminals == 0;
        for (var i = undoLog.Count - 1; i >= 0; i--)
        {
            Store(undoLog[i].Vertex, undoLog[i].Before);
        }

        foreach (var link in changedLinks)
        {
            Toggle(link);
        }

        changedLinks.Clear();
        undoLog.Clear();
        return isConnected;
    }

    /// <summary>Whether the tree shows that this one change would not change the result.</summary>
    public bool IsUnaffectedBy(int link, bool isWorking)
    {
        if (works[link] == isWorking || isWorking == (unreachedTerminals == 0))
        {
            return true;
        }

        var (kind, from, to) = links[link];
        if (kind == LinkKind.Node)
        {
            return !isWorking && !IsReached(from);
        }

        return isWorking ? IsReached(from) == IsReached(to) : CanDoWithout(link, from) && CanDoWithout(link, to);
    }

    /// <summary>Returns the number of vertices that were visited since the last call.</summary>
    public long TakeSteps()
    {
        var taken = steps;
        steps = 0;
        return taken;
    }

    private bool IsReached(int vertex) => tree[vertex].Depth != Unreached;

    // A neighbour of the same depth is not a descendant either.
    private bool CanDoWithout(int link, int vertex) =>
        tree[vertex].Link != link || FindParent(vertex, excludedLink: link).Depth <= tree[vertex].Depth;

    private void Toggle(int link)
    {
        works[link] = !works[link];
        if (links[link].Kind == LinkKind.Node)
        {
            failedNodeLinks[links[link].From] += works[link] ? -1 : 1;
        }
    }

    private void UpdateTree()
    {
        foreach (var link in changedLinks)
        {
            NoteChangeAt(links[link].From, link);
            NoteChangeAt(links[link].To, link);
        }

        // Both lists grow while they are read.
        for (var i = 0; i < orphans.Count; i++)
        {
            ReattachOrRemove(orphans[i]);
        }

        for (var i = 0; i < candidates.Count; i++)
        {
            TryAttach(candidates[i]);
        }

        steps += orphans.Count + candidates.Count;
        orphans.Clear();
        candidates.Clear();
    }

    private void NoteChangeAt(int vertex, int link)
    {
        if (!IsReached(vertex))
        {
            candidates.Add(vertex);
        }
        else if (failedNodeLinks[vertex] > 0 || (tree[vertex].Link == link && !works[link]))
        {
            orphans.Add(vertex);
        }
    }

    // The new parent may itself be an orphan. If it leaves the tree later, this vertex becomes an orphan again.
    private void ReattachOrRemove(int vertex)
    {
        var depth = tree[vertex].Depth;
        if (depth == Unreached)
        {
            return;
        }

        if (FindParent(vertex, NoLink) is var parent && parent.Depth < depth)
        {
            Change(vertex, new(parent.Link, depth));
            return;
        }

        Change(vertex, TreeEntry.Outside);
        candidates.Add(vertex);
        foreach (var arc in outgoing[vertex])
        {
            if (tree[arc.To].Link == arc.Link)
            {
                orphans.Add(arc.To);
            }
        }
    }

    private void TryAttach(int vertex)
    {
        if (IsReached(vertex) || FindParent(vertex, NoLink) is not { Depth: not Unreached } parent)
        {
            return;
        }

        Change(vertex, new(parent.Link, parent.Depth + 1));
        foreach (var arc in outgoing[vertex])
        {
            if (works[arc.Link] && !IsReached(arc.To))
            {
                candidates.Add(arc.To);
            }
        }
    }

    /// <summary>Returns the working link from the neighbour of the smallest depth, with that depth.</summary>
    private TreeEntry FindParent(int vertex, int excludedLink)
    {
        var best = TreeEntry.Outside;
        if (failedNodeLinks[vertex] > 0)
        {
            return best;
        }

        if (vertex == root)
        {
            return new(NoLink, 0);
        }

        foreach (var arc in incoming[vertex])
        {
            if (works[arc.Link] && tree[arc.From].Depth < best.Depth && arc.Link != excludedLink)
            {
                best = new(arc.Link, tree[arc.From].Depth);
            }
        }

        return best;
    }

    private void Change(int vertex, TreeEntry entry)
    {
        undoLog.Add((vertex, tree[vertex]));
        Store(vertex, entry);
    }

    private void Store(int vertex, TreeEntry entry)
    {
        if (isTerminal[vertex])
        {
            unreachedTerminals += (IsReached(vertex) ? 1 : 0) - (entry.Depth != Unreached ? 1 : 0);
        }

        tree[vertex] = entry;
    }

    /// <summary>The link from the parent of a vertex, and a depth.</summary>
    private readonly record struct TreeEntry(int Link, long Depth)
    {
        public static TreeEntry Outside => new(NoLink, Unreached);
    }
}
