using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// The accumulator for the connectivity of a network with one-way links. Its state is the reachability relation of the
/// links read so far: for each vertex in the frontier, the set of its <i>ancestors</i> in the frontier, as bits by
/// position. A vertex that the root reaches has the special set <see cref="Reached"/>.
/// </summary>
/// <remarks>
/// After the sets of the positions come those of the terminal vertices that are not yet reached, even if they have left
/// the frontier. Only the minimal ones among these matter. They are sorted, and padded with empty sets.
/// </remarks>
internal sealed class ReachabilityAccumulator : PackedStateAccumulator
{
    private const uint Reached = 1u << 31;
    private const int SetsPerWord = sizeof(long) / sizeof(uint);

    private readonly ConnectivityPlan plan;
    private readonly int rootEntry;
    private readonly Dictionary<int, int> lastIncomingLinks = [];
    private readonly Dictionary<int, int> lastOutgoingLinks = [];

    public ReachabilityAccumulator(ConnectivityPlan plan, MemoryLease memory)
        : base(new long[WordsFor(plan.Width)], memory)
    {
        this.plan = plan;
        rootEntry = Array.FindIndex(plan.Steps, step => Array.Exists(step.Ends, end => end.Vertex == plan.Root));
        for (var link = 0; link < plan.Steps.Length; link++)
        {
            var (from, to, isTwoWay, _) = plan.Steps[link];
            lastOutgoingLinks[from.Vertex] = lastIncomingLinks[to.Vertex] = link;
            if (isTwoWay)
            {
                lastOutgoingLinks[to.Vertex] = lastIncomingLinks[from.Vertex] = link;
            }
        }
    }

    protected override LinkTransition CreateTransition(int link, MemoryLease temporary)
    {
        var ends = plan.Steps[link].Ends;
        bool HasNoMore(Dictionary<int, int> lastLinks, LinkEnd end) => lastLinks.GetValueOrDefault(end.Vertex) <= link;

        var entering = Array.FindAll(ends, end => end.Enters);
        var oldSetCount = CountUsedSets();
        var update = new Update(
            link,
            oldSetCount,
            WordsFor(oldSetCount + entering.Count(end => end.IsTerminal)),
            entering,
            [.. ends.Where(end => HasNoMore(lastOutgoingLinks, end)).Select(end => end.Position)],
            ends.Where(end => HasNoMore(lastIncomingLinks, end)).Aggregate(0u, (bits, end) => bits | BitOf(end)));
        return new(update.KeyLength, () => (states, ranks, keys) => Advance(update, states, ranks, keys));
    }

    private static int WordsFor(int setCount) => (setCount + SetsPerWord - 1) / SetsPerWord;

    private static uint BitOf(LinkEnd end) => 1u << end.Position;

    // Whatever the head of the arc reaches gains the ancestors of its tail.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddArc(Span<uint> sets, LinkEnd tail, LinkEnd head)
    {
        var gained = sets[tail.Position];
        var kept = gained == Reached ? 0 : uint.MaxValue;
        foreach (ref var set in sets)
        {
            set = (set & BitOf(head)) != 0 ? (set & kept) | gained : set;
        }
    }

    // Keeps the minimal sets among those that are not reached, in ascending order, and returns their number.
    private static int KeepMinimalSets(Span<uint> sets)
    {
        // A subset is a lower number, so it comes first.
        sets.Sort();
        var count = 0;
        foreach (var set in sets)
        {
            var isImplied = set == Reached;
            foreach (var smaller in sets[..count])
            {
                isImplied |= (smaller & ~set) == 0;
            }

            if (!isImplied)
            {
                sets[count++] = set;
            }
        }

        sets[count..].Clear();
        return count;
    }

    // The highest number of sets in a state, without the padding.
    private int CountUsedSets()
    {
        var sets = MemoryMarshal.Cast<long, uint>(States.Keys);
        var setsPerKey = SetsPerWord * States.KeyLength;
        var count = plan.Width;
        for (var first = 0; first < sets.Length; first += setsPerKey)
        {
            while (count < setsPerKey && sets[first + count] != 0)
            {
                count++;
            }
        }

        return count;
    }

    private void Advance(Update update, Span<int> states, ReadOnlySpan<int> ranks, Span<long> keys)
    {
        var (from, to, isTwoWay, linkStates) = plan.Steps[update.Link];
        for (var i = 0; i < states.Length; i++)
        {
            if (states[i] < 0)
            {
                continue;
            }

            if (linkStates[ranks[i]] == LinkState.CutsOffTerminal)
            {
                states[i] = plan.Disconnected;
                continue;
            }

            var key = MemoryMarshal.Cast<long, uint>(keys.Slice(i * update.KeyLength, update.KeyLength));
            var sets = Enter(update, states[i], key);
            if (linkStates[ranks[i]] == LinkState.Working)
            {
                AddArc(sets, from, to);
                if (isTwoWay)
                {
                    AddArc(sets, to, from);
                }
            }

            states[i] = Normalize(update, sets) ?? states[i];
        }
    }

    // Removes what cannot affect the result. Returns the terminal of the MDD if the result is certain.
    private int? Normalize(Update update, Span<uint> sets)
    {
        foreach (var position in update.WithoutOutgoingLinks)
        {
            sets[position] = 0;
        }

        // A vertex that no later link enters can only be reached through its ancestors, which are in the set too.
        foreach (ref var set in sets)
        {
            set &= ~update.WithoutIncomingLinks;
        }

        var ancestors = sets[..plan.Width];
        var unreached = sets.Slice(plan.Width, KeepMinimalSets(sets[plan.Width..]));
        var hasAllTerminals = update.Link >= plan.LastTerminalEntry;
        if (unreached.IsEmpty && hasAllTerminals)
        {
            return plan.Connected;
        }

        if (unreached is [0, ..] || (update.Link >= rootEntry && !ancestors.Contains(Reached)))
        {
            return plan.Disconnected;
        }

        // To reach any ancestor of the last terminal decides the result, so the paths from there do not matter.
        if (hasAllTerminals && unreached is [var deciding])
        {
            for (var position = 0; position < ancestors.Length; position++)
            {
                ancestors[position] &= (deciding >> position & 1) == 1 ? 0 : ~deciding;
            }
        }

        return null;
    }

    // Copies a state into the key, adds the new vertices, and returns the sets without the padding.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<uint> Enter(Update update, int state, Span<uint> key)
    {
        var old = MemoryMarshal.Cast<long, uint>(States.Keys[(state * States.KeyLength)..])[..update.OldSetCount];
        old.CopyTo(key);
        key[old.Length..].Clear();
        var count = old.Length;
        while (count > plan.Width && key[count - 1] == 0)
        {
            count--;
        }

        foreach (var end in update.Entering)
        {
            key[end.Position] = end.Vertex == plan.Root ? Reached : BitOf(end);
            if (end.IsTerminal)
            {
                key[count++] = key[end.Position];
            }
        }

        return key[..count];
    }

    /// <summary>What one link does to every state.</summary>
    /// <param name="Link">The index of the link.</param>
    /// <param name="OldSetCount">The highest number of sets in a state before the link.</param>
    /// <param name="KeyLength">The number of words in a key after the link.</param>
    /// <param name="Entering">The ends whose first link this is.</param>
    /// <param name="WithoutOutgoingLinks">The positions of the ends that no later link leaves.</param>
    /// <param name="WithoutIncomingLinks">The bits of the ends that no later link enters.</param>
    private sealed record Update(
        int Link,
        int OldSetCount,
        int KeyLength,
        LinkEnd[] Entering,
        int[] WithoutOutgoingLinks,
        uint WithoutIncomingLinks);
}
