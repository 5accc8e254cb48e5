namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Frontier-based search. It builds the MDD of an <see cref="OperandAccumulator"/> from the top down, one layer at a
/// time, merging equal nodes within a layer. The result is an <see cref="UnreducedMdd"/>.
/// </summary>
/// <remarks>
/// An operand is <i>active</i> from its top layer until the accumulator reads it. A node of the search is a state of
/// the accumulator together with a <i>context</i>, which is the list of the cofactors of the active operands. If no
/// operands overlap and each is a single variable, a layer has only one context.
/// </remarks>
internal sealed class FrontierConstruction(MddManager manager, MddOperand[] operands, OperandAccumulator accumulator)
{
    private const int UnknownStateCount = -1;

    // Estimates of the temporary memory for one layer.
    private const long BytesPerCofactor = 8;
    private const long BytesPerContext = 64;

    private readonly UnreducedMdd result = new(manager);
    private readonly List<int> activeOperands = [];
    private List<int[]> contexts = [[]];
    private int nextOperand;

    // The nodes of the current layer, as pairs (context, state). If there is only one context, the pairs are not
    // stored, and node i has state i.
    private KeyIndex? nodes;
    private int nodeCount = 1;

    // Reused for all layers.
    private KeyIndex? pairs;
    private long[] pairOfEdge = [];
    private int[] rankOfEdge = [];

    /// <summary>Returns the MDD, or null if the steps run out.</summary>
    public UnreducedMdd? Run()
    {
        using var memory = new MemoryLease(manager.Memory.Budget);
        var nonConstant = Enumerable.Range(0, operands.Length).Where(i => !operands[i].IsConstant);
        var inactive = new Queue<int>(nonConstant.OrderBy(i => operands[i].TopLayer));

        // The first row has no variable. It reads the leading constant operands.
        ExpandLayer(UnreducedMdd.StartLayer, memory);
        while (nodeCount > 0)
        {
            if (manager.RemainingSteps < 0)
            {
                result.Release();
                return null;
            }

            var layer = FindNextLayer(inactive);
            ActivateOperands(inactive, layer);
            ExpandLayer(layer, memory);
            memory.Budget.Progress?.Invoke(ModuleTreeBuilder.ProgressLabel, (double)nextOperand / operands.Length);
        }

        return result;
    }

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

    // Finds the children of all nodes of the layer, which become the nodes of the next layer.
    private void ExpandLayer(int layer, MemoryLease memory)
    {
        var arity = result.ArityOf(layer);
        var temporaryBytes = (long)contexts.Count * arity * (BytesPerCofactor * activeOperands.Count + BytesPerContext);
        memory.ReserveBytes(temporaryBytes);
        var branches = ListBranches(layer, arity);

        // Until the nodes of the next layer are numbered, `children` holds states of the accumulator.
        var children = result.AddRow(layer, nodeCount);
        var keys = nodes is null ? [] : nodes.Keys;
        for (int node = 0, edge = 0; node < nodeCount; node++)
        {
            var state = keys.IsEmpty ? node : KeyIndex.Unpack(keys[node]).Low;
            for (var rank = 0; rank < arity; rank++)
            {
                children[edge++] = state;
            }
        }

        memory.EnsureLength(ref rankOfEdge, children.Length);
        var stateCount = ReadDeterminedOperands(children, arity, branches);
        manager.SpendSteps(children.Length + (long)branches.Length * activeOperands.Count);
        var contextOfBranch = NumberNextContexts(branches);
        if (contexts.Count == 1 && stateCount != UnknownStateCount)
        {
            nodes = null;
            nodeCount = stateCount;
        }
        else
        {
            NumberNextNodes(children, arity, contextOfBranch, memory);
        }

        memory.ReserveBytes(-temporaryBytes);
    }

    // Gives each edge of the layer the number that its branch has.
    private void CopyToEdges(int[] numberOfBranch, int arity, int[] numberOfEdge)
    {
        var keys = nodes is null ? [] : nodes.Keys;
        for (int node = 0, edge = 0; node < nodeCount; node++)
        {
            var context = keys.IsEmpty ? 0 : KeyIndex.Unpack(keys[node]).High;
            foreach (var number in numberOfBranch.AsSpan(context * arity, arity))
            {
                numberOfEdge[edge++] = number;
            }
        }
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
    private int ReadDeterminedOperands(int[] states, int arity, int[][] branches)
    {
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
            CopyToEdges(rankInBranch, arity, rankOfEdge);
            stateCount = accumulator.Advance(nextOperand, states, rankOfEdge);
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
        var distinct = new SequenceIndex();
        var indices = Array.ConvertAll(
            branches, branch => distinct.GetOrAdd(Array.ConvertAll(keptPositions, position => branch[position])));
        contexts.Clear();
        while (contexts.Count < distinct.Count)
        {
            contexts.Add(distinct[contexts.Count]);
        }

        return indices;
    }

    // Replaces each state in `children` by the index of the node (context, state).
    private void NumberNextNodes(int[] children, int arity, int[] contextOfBranch, MemoryLease memory)
    {
        var contextOfEdge = rankOfEdge;
        CopyToEdges(contextOfBranch, arity, contextOfEdge);
        memory.EnsureLength(ref pairOfEdge, children.Length);
        for (var edge = 0; edge < children.Length; edge++)
        {
            pairOfEdge[edge] = KeyIndex.Pack(contextOfEdge[edge], children[edge]);
        }

        nodes = pairs ??= new KeyIndex(memory);
        nodes.Reset(keyLength: 1, nodeCount);
        nodes.GetOrAddAll(pairOfEdge, children);
        nodeCount = nodes.Count;
    }
}
