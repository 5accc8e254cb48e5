namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// The pairs of nodes of one module that two values of one input lead to, while all other inputs agree. Any expectation of a cost of
/// (φ(j), φ(k)) is an upward pass over them, and one set of pairs serves all inputs. Pair 0 stands for all those whose nodes are one.
/// </summary>
internal sealed class ProductMdd
{
    private readonly Mdd diagram;
    private readonly MemoryLease memory;
    private readonly KeyIndex?[] found;
    private readonly List<int>?[] numbers;

    /// <param name="diagram">The module's diagram.</param>
    /// <param name="asked">For each layer, the pairs of ranks of its input.</param>
    /// <param name="memory">Holds the pairs.</param>
    public ProductMdd(Mdd diagram, (int First, int Second)[][] asked, MemoryLease memory)
    {
        (this.diagram, this.memory) = (diagram, memory);
        (found, numbers) = (new KeyIndex?[diagram.LayerCount + 1], new List<int>?[diagram.LayerCount + 1]);
        (Pairs, Children, StartPairs) = (new int[diagram.LayerCount][], new int[diagram.LayerCount][], new int[diagram.LayerCount][]);
        for (var layer = 0; layer < diagram.LayerCount; layer++)
        {
            Seed(layer, asked[layer]);
            Expand(layer);
        }

        Terminals = new (int, int, int)[found[^1]?.Count ?? 0];
        for (var i = 0; i < Terminals.Length; i++)
        {
            var (first, second) = KeyIndex.Unpack(found[^1]!.Keys[i]);
            Terminals[i] = (numbers[^1]![i], first - diagram.FirstTerminal, second - diagram.FirstTerminal);
        }
    }

    public int PairCount { get; private set; } = 1;

    /// <summary>For each layer, the pairs whose upper node lies in it.</summary>
    public int[][] Pairs { get; }

    /// <summary>For each layer and each of its pairs in turn, the pair that each value of the input leads to.</summary>
    public int[][] Children { get; }

    /// <summary>For each layer, each asked pair of ranks in turn, and each node of the layer: the pair of its two children.</summary>
    public int[][] StartPairs { get; }

    /// <summary>The pairs of two terminals, with the ranks of the module's values there.</summary>
    public (int Pair, int First, int Second)[] Terminals { get; }

    private void Seed(int layer, (int First, int Second)[] asked)
    {
        var edges = diagram.Edges(layer);
        var (arity, next) = (diagram.Arity[layer], 0);
        var seeds = StartPairs[layer] = memory.Allocate<int>((long)asked.Length * (edges.Length / arity));
        foreach (var (first, second) in asked)
        {
            for (var edge = 0; edge < edges.Length; edge += arity)
            {
                seeds[next++] = Pair(edges[edge + first], edges[edge + second]);
            }
        }

        memory.Budget.SpendSteps(seeds.Length);
    }

    private void Expand(int layer)
    {
        var keys = found[layer] is { } index ? index.Keys : [];
        var (arity, next) = (diagram.Arity[layer], 0);
        var children = Children[layer] = memory.Allocate<int>((long)keys.Length * arity);
        foreach (var key in keys)
        {
            var (first, second) = KeyIndex.Unpack(key);
            for (var value = 0; value < arity; value++)
            {
                children[next++] = Pair(diagram.Child(first, layer, value), diagram.Child(second, layer, value));
            }
        }

        Pairs[layer] = numbers[layer]?.ToArray() ?? [];
        memory.ReserveBytes(-KeyIndex.BytesPerKey * (long)keys.Length);
        memory.Budget.SpendSteps(children.Length);
        (found[layer], numbers[layer]) = (null, null);
    }

    private int Pair(int first, int second)
    {
        if (first == second)
        {
            return 0;
        }

        var layer = diagram.LayerOf[Math.Min(first, second)];
        var place = (found[layer] ??= new()).GetOrAdd(KeyIndex.Pack(first, second));
        var list = numbers[layer] ??= [];
        if (place == list.Count)
        {
            list.Add(PairCount++);
            if (PairCount % 4096 == 0)
            {
                memory.ReserveBytes(4096 * (KeyIndex.BytesPerKey + 4));
                memory.Budget.SpendSteps(0);
            }
        }

        return list[place];
    }
}
