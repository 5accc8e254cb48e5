namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// The product of a module's MDD with itself. Its nodes are the pairs of nodes that two evaluations reach when they
/// differ in one variable only. The expectation of any function of (φ(j), φ(k)) is one bottom-up pass over the pairs,
/// and the same pairs serve all variables.
/// </summary>
internal sealed class ProductMdd
{
    // All pairs of two equal nodes share this number, because the two evaluations agree from there on.
    private const int DiagonalPair = 0;

    private const int PairsPerBudgetCheck = 4096;

    private readonly Mdd mdd;
    private readonly MemoryLease memory;

    // For each layer that is not yet expanded, the pairs found so far, and their numbers in the same order.
    private readonly KeyIndex?[] pendingPairs;
    private readonly List<int>?[] pendingNumbers;

    /// <param name="mdd">The MDD of the module.</param>
    /// <param name="rankPairs">For each layer, the pairs of ranks of its variable that are to be compared.</param>
    /// <param name="memory">The lease that pays for the pairs.</param>
    public ProductMdd(Mdd mdd, (int First, int Second)[][] rankPairs, MemoryLease memory)
    {
        this.mdd = mdd;
        this.memory = memory;
        pendingPairs = new KeyIndex?[mdd.LayerCount + 1];
        pendingNumbers = new List<int>?[mdd.LayerCount + 1];
        Pairs = new int[mdd.LayerCount][];
        Children = new int[mdd.LayerCount][];
        StartPairs = new int[mdd.LayerCount][];
        for (var layer = 0; layer < mdd.LayerCount; layer++)
        {
            AddStartPairs(layer, rankPairs[layer]);
            Expand(layer);
        }

        Terminals = new (int, int, int)[pendingPairs[^1]?.Count ?? 0];
        for (var i = 0; i < Terminals.Length; i++)
        {
            var (first, second) = KeyIndex.Unpack(pendingPairs[^1]!.Keys[i]);
            Terminals[i] = (pendingNumbers[^1]![i], first - mdd.FirstTerminal, second - mdd.FirstTerminal);
        }
    }

    /// <summary>The number of pairs. Pair 0 stands for all pairs of two equal nodes.</summary>
    public int PairCount { get; private set; } = DiagonalPair + 1;

    /// <summary>For each layer, the pairs whose upper node lies in that layer.</summary>
    public int[][] Pairs { get; }

    /// <summary>For each layer and each of its pairs in turn, the child pair for each value of the variable.</summary>
    public int[][] Children { get; }

    /// <summary>
    /// The pairs at which the two evaluations separate. For each layer, each pair of ranks in turn, and each node of
    /// the layer, it holds the pair of the node's two children for those ranks.
    /// </summary>
    public int[][] StartPairs { get; }

    /// <summary>The pairs of two different terminals, with the ranks of the two values of the module.</summary>
    public (int Pair, int First, int Second)[] Terminals { get; }

    private void AddStartPairs(int layer, (int First, int Second)[] rankPairs)
    {
        var edges = mdd.Edges(layer);
        var arity = mdd.Arity[layer];
        var startPairs = StartPairs[layer] = memory.Allocate<int>((long)rankPairs.Length * (edges.Length / arity));
        var next = 0;
        foreach (var (first, second) in rankPairs)
        {
            for (var edge = 0; edge < edges.Length; edge += arity)
            {
                startPairs[next++] = GetPair(edges[edge + first], edges[edge + second]);
            }
        }

        memory.Budget.SpendSteps(startPairs.Length);
    }

    private void Expand(int layer)
    {
        var keys = pendingPairs[layer] is { } pending ? pending.Keys : [];
        var arity = mdd.Arity[layer];
        var children = Children[layer] = memory.Allocate<int>((long)keys.Length * arity);
        var next = 0;
        foreach (var key in keys)
        {
            var (first, second) = KeyIndex.Unpack(key);
            for (var rank = 0; rank < arity; rank++)
            {
                children[next++] = GetPair(mdd.Child(first, layer, rank), mdd.Child(second, layer, rank));
            }
        }

        Pairs[layer] = pendingNumbers[layer]?.ToArray() ?? [];
        memory.ReserveBytes(-KeyIndex.BytesPerKey * (long)keys.Length);
        memory.Budget.SpendSteps(children.Length);
        pendingPairs[layer] = null;
        pendingNumbers[layer] = null;
    }

    private int GetPair(int first, int second)
    {
        if (first == second)
        {
            return DiagonalPair;
        }

        var layer = mdd.LayerOf[Math.Min(first, second)];
        var index = (pendingPairs[layer] ??= new()).GetOrAdd(KeyIndex.Pack(first, second));
        var numbers = pendingNumbers[layer] ??= [];
        if (index == numbers.Count)
        {
            numbers.Add(PairCount++);
            if (PairCount % PairsPerBudgetCheck == 0)
            {
                memory.ReserveBytes(PairsPerBudgetCheck * (KeyIndex.BytesPerKey + sizeof(int)));
                memory.Budget.SpendSteps(0);
            }
        }

        return numbers[index];
    }
}
