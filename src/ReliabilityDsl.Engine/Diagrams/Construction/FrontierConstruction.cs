using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Builds the diagram of an <see cref="OperandAccumulator"/> from the top down, and reduces it from the bottom up.
/// A node is the accumulator's state and a <i>context</i>: what is left of each operand that has been begun but not yet fed.
/// Operands that share no input make one context only; shared inputs make more.
/// </summary>
internal sealed class FrontierConstruction(MddManager store, MddOperand[] operands, OperandAccumulator accumulator)
{
    private readonly List<int> open = [];
    private List<int[]> contexts = [[]];
    private int[] contextOf = [0], stateOf = [0];
    private int fed;

    /// <summary>Gives 0 if the store's quota runs out.</summary>
    public int Run()
    {
        using var memory = new MemoryLease(store.Memory.Budget);
        var waiting = new Queue<int>(Enumerable.Range(0, operands.Length).Where(i => operands[i].Handle > 0).OrderBy(i => operands[i].TopLayer));
        var layers = new List<(int Layer, int[] Children)> { (-1, Branch(-1, 1, memory)) };
        while (stateOf.Length > 0)
        {
            if (store.RemainingSteps < 0)
            {
                return 0;
            }

            var layer = waiting.TryPeek(out var first) ? operands[first].TopLayer : int.MaxValue;
            contexts.ForEach(context => Array.ForEach(context, handle => layer = Math.Min(layer, store.Layer(handle))));
            var begun = new List<int>();
            while (waiting.TryPeek(out first) && operands[first].TopLayer == layer)
            {
                open.Add(waiting.Dequeue());
                begun.Add(operands[first].Handle);
            }

            contexts = contexts.ConvertAll<int[]>(context => [.. context, .. begun]);
            layers.Add((layer, Branch(layer, store.Arity[layer], memory)));
            memory.Budget.Progress?.Invoke("building the diagram", (double)fed / operands.Length);
        }

        return Reduce(layers);
    }

    // Gives every node its children, which become the nodes of the next layer.
    private int[] Branch(int layer, int arity, MemoryLease memory)
    {
        var branches = new int[contexts.Count * arity][];
        for (var branch = 0; branch < branches.Length; branch++)
        {
            branches[branch] = Array.ConvertAll(contexts[branch / arity], handle => store.Cofactor(handle, layer, branch % arity));
        }

        var children = memory.Allocate<int>((long)stateOf.Length * arity);
        var working = (long)children.Length * (KeyIndex.BytesPerKey + 12) + 8L * branches.Length * (open.Count + 8);
        memory.ReserveBytes(working);
        var (branchOf, ranks) = (new int[children.Length], new int[children.Length]);
        for (int node = 0, edge = 0; node < stateOf.Length; node++)
        {
            for (var value = 0; value < arity; value++, edge++)
            {
                (children[edge], branchOf[edge]) = (stateOf[node], contextOf[node] * arity + value);
            }
        }

        var stateCount = -1;
        for (; fed < operands.Length && IsSettled(fed, branches); fed++)
        {
            var (operand, place) = (operands[fed], open.IndexOf(fed));
            var rankOf = Array.ConvertAll(
                branches, branch => Array.BinarySearch(operand.Values, store.TerminalValue(place < 0 ? operand.Handle : branch[place])));
            for (var edge = 0; edge < ranks.Length; edge++)
            {
                ranks[edge] = rankOf[branchOf[edge]];
            }

            stateCount = accumulator.Advance(fed, children, ranks);
            store.SpendSteps(children.Length);
        }

        store.SpendSteps(children.Length + (long)branches.Length * open.Count);
        NumberNodes(children, branchOf, NextContexts(branches), stateCount);
        memory.ReserveBytes(-working);
        return children;
    }

    private bool IsSettled(int operand, int[][] branches) =>
        operands[operand].Handle < 0
            || (open.IndexOf(operand) is >= 0 and var place && Array.TrueForAll(branches, branch => branch[place] < 0));

    // Drops the operands that have been fed, and gives each branch the number of what is left.
    private int[] NextContexts(int[][] branches)
    {
        int[] kept = [.. Enumerable.Range(0, open.Count).Where(place => open[place] >= fed)];
        open.RemoveAll(operand => operand < fed);
        var numbers = new Dictionary<int[], int>(new SameHandles());
        contexts = [];
        return Array.ConvertAll(branches, branch =>
        {
            var context = Array.ConvertAll(kept, place => branch[place]);
            if (numbers.TryAdd(context, contexts.Count))
            {
                contexts.Add(context);
            }

            return numbers[context];
        });
    }

    private void NumberNodes(int[] children, int[] branchOf, int[] contextOfBranch, int stateCount)
    {
        if (contexts.Count == 1 && stateCount >= 0)
        {
            (contextOf, stateOf) = (new int[stateCount], [.. Enumerable.Range(0, stateCount)]);
            return;
        }

        var nodes = new KeyIndex();
        for (var edge = 0; edge < children.Length; edge++)
        {
            children[edge] = children[edge] < 0
                ? children[edge]
                : nodes.GetOrAdd(KeyIndex.Pack(contextOfBranch[branchOf[edge]], children[edge]));
        }

        (contextOf, stateOf) = (new int[nodes.Count], new int[nodes.Count]);
        for (var node = 0; node < nodes.Count; node++)
        {
            (contextOf[node], stateOf[node]) = KeyIndex.Unpack(nodes.Keys[node]);
        }
    }

    private int Reduce(List<(int Layer, int[] Children)> layers)
    {
        int[] below = [];
        for (var i = layers.Count - 1; i >= 0; i--)
        {
            var (layer, children) = layers[i];
            foreach (ref var child in children.AsSpan())
            {
                child = child < 0 ? child : below[child];
            }

            var arity = layer < 0 ? 1 : store.Arity[layer];
            below = new int[children.Length / arity];
            for (var node = 0; node < below.Length; node++)
            {
                below[node] = store.GetNode(layer, children.AsSpan(node * arity, arity));
            }

            store.Memory.Budget.SpendSteps(children.Length);
        }

        return below[0];
    }

    private sealed class SameHandles : IEqualityComparer<int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] handles)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(handles.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
