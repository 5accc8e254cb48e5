using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Frontier-based search. It builds the MDD of an <see cref="OperandAccumulator"/> from the top down, one layer at a
/// time, merging equal nodes within a layer. It then reduces the MDD from the bottom up.
/// </summary>
/// <remarks>
/// An operand is <i>active</i> from its top layer until the accumulator reads it. A node of the search is a state of
/// the accumulator together with a <i>context</i>, which is the list of the cofactors of the active operands. If no
/// operands overlap and each is a single variable, a layer has only one context.
/// </remarks>
internal sealed class FrontierConstruction(MddManager manager, MddOperand[] operands, OperandAccumulator accumulator)
{
    // The search starts with a layer of one node and one edge, in which the leading constant operands are read.
    private const int StartLayer = -1;

    private const int UnknownStateCount = -1;

    // Estimates of the temporary memory for one layer.
    private const int BytesPerEdge = KeyIndex.BytesPerKey + 3 * sizeof(int);
    private const long BytesPerCofactor = 8;
    private const long BytesPerContext = 64;

    private readonly List<int> activeOperands = [];
    private List<int[]> contexts = [[]];

    // The nodes of the current layer.
    private int[] contextOfNode = [0];
    private int[] stateOfNode = [0];
    private int nextOperand;

    /// <summary>Returns the handle of the result, or <see cref="MddManager.NoHandle"/> if the steps run out.</summary>
    public int Run()
    {
        using var memory = new MemoryLease(manager.Memory.Budget);
        var nonConstant = Enumerable.Range(0, operands.Length).Where(i => !operands[i].IsConstant);
        var inactive = new Queue<int>(nonConstant.OrderBy(i => operands[i].TopLayer));
        var layers = new List<(int Layer, int[] Children)> { (StartLayer, ExpandLayer(StartLayer, memory)) };
        while (stateOfNode.Length > 0)
        {
            if (manager.RemainingSteps < 0)
            {
                return MddManager.NoHandle;
            }

            var layer = FindNextLayer(inactive);
            ActivateOperands(inactive, layer);
            layers.Add((layer, ExpandLayer(layer, memory)));
            memory.Budget.Progress?.Invoke(ModuleTreeBuilder.ProgressLabel, (double)nextOperand / operands.Length);
        }

        return Reduce(layers);
    }

    private int ArityOf(int layer) => layer == StartLayer ? 1 : manager.Arity[layer];

    private int FindNextLayer(Queue<int> inactive)
    {
        var layer = inactive.TryPeek(out var operand) ? operands[operand].TopLayer : int.MaxValue;
        foreach (var context in contexts)
        {
            foreach (var cofactor in context)
            {
                layer = Math.Min(layer, manager.Layer(cofactor));
            }
        }

        return layer;
    }

    private void ActivateOperands(Queue<int> inactive, int layer)
    {
        var handles = new List<int>();
        while (inactive.TryPeek(out var operand) && operands[operand].TopLayer == layer)
        {
            activeOperands.Add(inactive.Dequeue());
            handles.Add(operands[operand].Handle);
        }

        contexts = contexts.ConvertAll<int[]>(context => [.. context, .. handles]);
    }

    // Returns the children of all nodes of the layer. A child is a terminal, or the index of a node in the next layer.
    private int[] ExpandLayer(int layer, MemoryLease memory)
    {
        var arity = ArityOf(layer);
        var branches = ListBranches(layer, arity);
        var children = memory.Allocate<int>((long)stateOfNode.Length * arity);
        var temporaryBytes = (long)children.Length * BytesPerEdge
            + branches.Length * (BytesPerCofactor * activeOperands.Count + BytesPerContext);
        memory.ReserveBytes(temporaryBytes);

        // Until the nodes of the next layer are numbered, `children` holds states of the accumulator.
        var branchOfEdge = new int[children.Length];
        for (int node = 0, edge = 0; node < stateOfNode.Length; node++)
        {
            for (var rank = 0; rank < arity; rank++, edge++)
            {
                children[edge] = stateOfNode[node];
                branchOfEdge[edge] = contextOfNode[node] * arity + rank;
            }
        }

        var stateCount = ReadDeterminedOperands(children, branchOfEdge, branches);
        manager.SpendSteps(children.Length + (long)branches.Length * activeOperands.Count);
        NumberNextNodes(children, branchOfEdge, NumberNextContexts(branches), stateCount);
        memory.ReserveBytes(-temporaryBytes);
        return children;
    }

    // A branch is a context with the variable of the layer fixed at one rank.
    private int[][] ListBranches(int layer, int arity)
    {
        var branches = new int[contexts.Count * arity][];
        for (var branch = 0; branch < branches.Length; branch++)
        {
            var rank = branch % arity;
            branches[branch] = Array.ConvertAll(contexts[branch / arity], mdd => manager.Cofactor(mdd, layer, rank));
        }

        return branches;
    }

    // Passes the next operands to the accumulator, for as long as they are terminals in every branch.
    // Returns the number of states, or UnknownStateCount if no operand was read.
    private int ReadDeterminedOperands(int[] states, int[] branchOfEdge, int[][] branches)
    {
        var ranks = new int[states.Length];
        var stateCount = UnknownStateCount;
        for (; nextOperand < operands.Length && IsDetermined(nextOperand, branches); nextOperand++)
        {
            var operand = operands[nextOperand];
            var position = activeOperands.IndexOf(nextOperand);
            var rankInBranch = Array.ConvertAll(branches, branch =>
            {
                var terminal = operand.IsConstant ? operand.Handle : branch[position];
                return Array.BinarySearch(operand.Values, manager.TerminalValue(terminal));
            });
            for (var edge = 0; edge < ranks.Length; edge++)
            {
                ranks[edge] = rankInBranch[branchOfEdge[edge]];
            }

            stateCount = accumulator.Advance(nextOperand, states, ranks);
            manager.SpendSteps(states.Length);
        }

        return stateCount;
    }

    private bool IsDetermined(int operand, int[][] branches) =>
        operands[operand].IsConstant
        || (activeOperands.IndexOf(operand) is >= 0 and var position
            && Array.TrueForAll(branches, branch => branch[position] < 0));

    // Removes the operands that have been read, and returns the index of the remaining context of each branch.
    private int[] NumberNextContexts(int[][] branches)
    {
        int[] keptPositions =
            [.. Enumerable.Range(0, activeOperands.Count).Where(i => activeOperands[i] >= nextOperand)];
        activeOperands.RemoveAll(operand => operand < nextOperand);
        var indices = new Dictionary<int[], int>(new ContextComparer());
        contexts = [];
        return Array.ConvertAll(branches, branch =>
        {
            var context = Array.ConvertAll(keptPositions, position => branch[position]);
            if (indices.TryAdd(context, contexts.Count))
            {
                contexts.Add(context);
            }

            return indices[context];
        });
    }

    // Replaces each state in `children` by the index of the node (context, state).
    private void NumberNextNodes(int[] children, int[] branchOfEdge, int[] contextOfBranch, int stateCount)
    {
        // With one context, the states are already the indices of the nodes.
        if (contexts.Count == 1 && stateCount != UnknownStateCount)
        {
            contextOfNode = new int[stateCount];
            stateOfNode = [.. Enumerable.Range(0, stateCount)];
            return;
        }

        var nodes = new KeyIndex();
        for (var edge = 0; edge < children.Length; edge++)
        {
            if (children[edge] >= 0)
            {
                children[edge] = nodes.GetOrAdd(KeyIndex.Pack(contextOfBranch[branchOfEdge[edge]], children[edge]));
            }
        }

        contextOfNode = new int[nodes.Count];
        stateOfNode = new int[nodes.Count];
        for (var node = 0; node < nodes.Count; node++)
        {
            (contextOfNode[node], stateOfNode[node]) = KeyIndex.Unpack(nodes.Keys[node]);
        }
    }

    // Inserts the nodes into the unique table from the bottom up, which merges equal nodes and drops redundant ones.
    private int Reduce(List<(int Layer, int[] Children)> layers)
    {
        int[] handles = [];
        for (var i = layers.Count - 1; i >= 0; i--)
        {
            var (layer, children) = layers[i];
            foreach (ref var child in children.AsSpan())
            {
                child = child < 0 ? child : handles[child];
            }

            var arity = ArityOf(layer);
            handles = new int[children.Length / arity];
            for (var node = 0; node < handles.Length; node++)
            {
                handles[node] = manager.GetNode(layer, children.AsSpan(node * arity, arity));
            }

            manager.Memory.Budget.SpendSteps(children.Length);
        }

        return handles[0];
    }

    /// <summary>Compares two contexts by their handles.</summary>
    private sealed class ContextComparer : IEqualityComparer<int[]>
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
