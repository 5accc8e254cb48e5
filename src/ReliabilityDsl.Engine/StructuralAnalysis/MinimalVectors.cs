using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;
using static ReliabilityDsl.Engine.Diagrams.Construction.MddManager;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Converts a monotone MDD into the ZDD of its minimal path vectors. This is Rauzy's algorithm for minimal solutions,
/// extended to multistate variables: the minimal vectors with the top variable at rank x are those of child x, without
/// those that already satisfy child x − 1. With the order of all values reversed, it gives the maximal cut vectors.
/// </summary>
internal sealed class MinimalVectors
{
    private const int NoTerminal = -1;
    private const int EntriesPerBudgetCheck = 1024;
    private const int StepsPerEntry = 4;

    private readonly Mdd mdd;
    private readonly int[] layerOf;
    private readonly bool findsCuts;
    private readonly MemoryLease memory;
    private readonly MddManager manager;
    private readonly int emptySet;
    private readonly int baseSet;

    // The terminal of the MDD that a vector must reach: 1 for paths and 0 for cuts.
    private readonly int targetTerminal;

    // For each node of the MDD, the ZDD of its minimal vectors.
    private readonly int[] minimalVectors;

    // The compute table and the explicit stack of the operation Without.
    private readonly KeyIndex computedKeys = new();
    private readonly Stack<Frame> frames = new();
    private int[] computedResults = [];
    private int[] resultStack = [];

    private MinimalVectors(Module module, bool findsCuts, MemoryLease memory)
    {
        mdd = module.Mdd;
        layerOf = mdd.LayerOf;
        this.findsCuts = findsCuts;
        this.memory = memory;
        (manager, emptySet, baseSet) = VectorZdd.CreateManager(mdd.Arity, memory);
        var targetRank = Array.IndexOf(module.Values, findsCuts ? Rational.Zero : Rational.One);
        targetTerminal = targetRank >= 0 ? mdd.FirstTerminal + targetRank : NoTerminal;
        minimalVectors = memory.Allocate<int>(mdd.NodeCount);
    }

    /// <summary>
    /// Returns the minimal path vectors or the maximal cut vectors of a <see cref="LevelIndicator"/>. Each module is
    /// converted on its own.
    /// </summary>
    public static VectorZdd Find(Component[] components, Module[] indicator, bool findsCuts, MemoryLease owner)
    {
        var modules = Array.ConvertAll(indicator, module =>
        {
            using var memory = new MemoryLease(owner.Budget);
            var conversion = new MinimalVectors(module, findsCuts, memory);
            return ModuleComposition.Freeze(conversion.manager, conversion.BuildZdd(), module.Inputs, owner);
        });
        return new VectorZdd(components, modules, baseIsBest: findsCuts);
    }

    private int BuildZdd()
    {
        for (var terminal = mdd.FirstTerminal; terminal < mdd.NodeCount; terminal++)
        {
            minimalVectors[terminal] = terminal == targetTerminal ? baseSet : emptySet;
        }

        for (var layer = mdd.LayerCount - 1; layer >= 0; layer--)
        {
            var children = new int[mdd.Arity[layer] + 1];
            children[^1] = emptySet;
            for (var node = mdd.FirstNode[layer]; node < mdd.FirstNode[layer + 1]; node++)
            {
                children[0] = minimalVectors[MddChild(node, layer, 0)];
                for (var x = 1; x < mdd.Arity[layer]; x++)
                {
                    children[x] = Without(minimalVectors[MddChild(node, layer, x)], MddChild(node, layer, x - 1));
                }

                minimalVectors[node] = GetZddNode(layer, children);
            }

            memory.Budget.SpendSteps(mdd.Edges(layer).Length);
        }

        return minimalVectors[Mdd.Root];
    }

    // Returns the child for the value that is this many ranks away from the base value.
    private int MddChild(int node, int layer, int distance) =>
        mdd.Child(node, layer, findsCuts ? mdd.Arity[layer] - 1 - distance : distance);

    // Applies the zero-suppression rule.
    private int GetZddNode(int layer, ReadOnlySpan<int> children) =>
        children[1..].ContainsAnyExcept(emptySet) ? manager.GetNode(layer, children) : children[0];

    // Returns the vectors of a ZDD that do not lead from an MDD node to the target terminal.
    private int Without(int vectors, int node)
    {
        var resultCount = 0;
        while (true)
        {
            var result = LookUp(vectors, ref node, out var tableIndex);
            if (result == NoHandle)
            {
                var layer = manager.Layer(vectors);
                frames.Push(new Frame(vectors, node, layer, tableIndex, resultCount));
                memory.EnsureLength(ref resultStack, resultCount + mdd.Arity[layer] + 1);
            }

            for (; result != NoHandle; result = PopIfComplete(ref resultCount))
            {
                if (frames.Count == 0)
                {
                    return result;
                }

                resultStack[resultCount++] = result;
            }

            var frame = frames.Peek();
            var edge = resultCount - frame.Start;
            vectors = manager.Child(frame.Vectors, edge);
            node = MddChild(frame.Node, frame.Layer, edge);
        }
    }

    // Pops the top frame and returns its result if it has all its children, and otherwise returns NoHandle.
    private int PopIfComplete(ref int resultCount)
    {
        var frame = frames.Peek();
        if (resultCount - frame.Start < mdd.Arity[frame.Layer])
        {
            return NoHandle;
        }

        resultStack[resultCount] = emptySet;
        var children = resultStack.AsSpan(frame.Start..(resultCount + 1));
        resultCount = frames.Pop().Start;
        return computedResults[frame.TableIndex] = GetZddNode(frame.Layer, children);
    }

    // Returns the result of a terminal case or from the compute table. Otherwise it returns NoHandle, and tableIndex
    // tells where to store the result. The node is moved down to the top layer of the vectors.
    private int LookUp(int vectors, ref int node, out int tableIndex)
    {
        tableIndex = -1;
        if (vectors < 0)
        {
            // The base vector satisfies no monotone function except the constant one.
            return node == targetTerminal ? emptySet : vectors;
        }

        while (layerOf[node] < manager.Layer(vectors))
        {
            node = MddChild(node, layerOf[node], 0);
        }

        if (node >= mdd.FirstTerminal || minimalVectors[node] == vectors)
        {
            return node == targetTerminal || minimalVectors[node] == vectors ? emptySet : vectors;
        }

        var oldCount = computedKeys.Count;
        tableIndex = computedKeys.GetOrAdd(KeyIndex.Pack(vectors, node));
        if (tableIndex == oldCount && oldCount % EntriesPerBudgetCheck == 0)
        {
            memory.EnsureLength(ref computedResults, oldCount + EntriesPerBudgetCheck);
            memory.ReserveBytes(EntriesPerBudgetCheck * KeyIndex.BytesPerKey);
            memory.Budget.SpendSteps(oldCount == 0 ? 0 : StepsPerEntry * EntriesPerBudgetCheck);
        }

        return computedResults[tableIndex];
    }

    /// <summary>One pending call of Without. Its children are collected in the result stack from Start.</summary>
    private readonly record struct Frame(int Vectors, int Node, int Layer, int TableIndex, int Start);
}
