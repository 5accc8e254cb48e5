using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// The minimal path vectors of one module of a <see cref="LevelIndicator"/>, or, with all order reversed, its maximal cut vectors.
/// The minimal vectors with the top input at x are the minimal ones of the child at x that are not yet enough in the child at x − 1.
/// </summary>
internal sealed class MinimalVectors
{
    private readonly Mdd diagram;
    private readonly bool cuts;
    private readonly MemoryLease memory;
    private readonly MddManager store;

    // The diagram's terminal that a vector must lead to, or −1; and the store's empty family, and that of the base vector alone.
    private readonly int goal, none, unit;

    // For each node of the diagram, its layer, and the family of its minimal vectors.
    private readonly int[] layerOf, minimal;
    private readonly KeyIndex asked = new();
    private readonly Stack<Frame> frames = new();
    private int[] answers = [], results = [];

    private MinimalVectors(Module module, bool cuts, MemoryLease memory)
    {
        (diagram, this.cuts, this.memory) = (module.Mdd, cuts, memory);
        (store, none, unit) = VectorZdd.CreateManager(diagram.Arity, memory);
        goal = Array.IndexOf(module.Values, cuts ? Rational.Zero : Rational.One) is >= 0 and var rank ? diagram.FirstTerminal + rank : -1;
        (layerOf, minimal) = (diagram.LayerOf, memory.Allocate<int>(diagram.NodeCount));
    }

    /// <summary>A vector of the whole is one of the top module, with each module that it names replaced by one of its own.</summary>
    public static VectorZdd Find(Component[] components, Module[] level, bool cuts, MemoryLease keeper)
    {
        var parts = Array.ConvertAll(level, module =>
        {
            using var memory = new MemoryLease(keeper.Budget);
            var vectors = new MinimalVectors(module, cuts, memory);
            return ModuleComposition.Freeze(vectors.store, vectors.Build(), module.Inputs, keeper);
        });
        return new VectorZdd(components, parts, fromBest: cuts);
    }

    private int Build()
    {
        for (var terminal = diagram.FirstTerminal; terminal < diagram.NodeCount; terminal++)
        {
            minimal[terminal] = terminal == goal ? unit : none;
        }

        for (var layer = diagram.LayerCount - 1; layer >= 0; layer--)
        {
            var children = new int[diagram.Arity[layer] + 1];
            children[^1] = none;
            for (var node = diagram.FirstNode[layer]; node < diagram.FirstNode[layer + 1]; node++)
            {
                children[0] = minimal[Child(node, layer, 0)];
                for (var x = 1; x < diagram.Arity[layer]; x++)
                {
                    children[x] = Without(minimal[Child(node, layer, x)], Child(node, layer, x - 1));
                }

                minimal[node] = Node(layer, children);
            }

            memory.Budget.SpendSteps(diagram.Edges(layer).Length);
        }

        return minimal[Mdd.Root];
    }

    private int Child(int node, int layer, int x) => diagram.Child(node, layer, cuts ? diagram.Arity[layer] - 1 - x : x);

    private int Node(int layer, ReadOnlySpan<int> children) =>
        children[1..].ContainsAnyExcept(none) ? store.GetNode(layer, children) : children[0];

    // The vectors of a family that do not lead from a node to the goal.
    private int Without(int family, int node)
    {
        var top = 0;
        while (true)
        {
            var result = Known(family, ref node, out var question);
            if (result == 0)
            {
                var layer = store.Layer(family);
                frames.Push(new Frame(family, node, layer, question, top));
                memory.EnsureLength(ref results, top + diagram.Arity[layer] + 1);
            }

            for (; result != 0; result = Close(ref top))
            {
                if (frames.Count == 0)
                {
                    return result;
                }

                results[top++] = result;
            }

            var frame = frames.Peek();
            (family, node) = (store.Child(frame.Family, top - frame.Start), Child(frame.Node, frame.Layer, top - frame.Start));
        }
    }

    // The top frame's node once all its children are there, and otherwise 0.
    private int Close(ref int top)
    {
        var frame = frames.Peek();
        if (top - frame.Start < diagram.Arity[frame.Layer])
        {
            return 0;
        }

        results[top] = none;
        var children = results.AsSpan(frame.Start..(top + 1));
        top = frames.Pop().Start;
        return answers[frame.Question] = Node(frame.Layer, children);
    }

    // The result if it needs no walk, and otherwise 0 with the number under which to remember it.
    private int Known(int family, ref int node, out int question)
    {
        question = -1;
        if (family < 0)
        {
            // A monotone function that is not constant is not met by the empty vector.
            return node == goal ? none : family;
        }

        while (layerOf[node] < store.Layer(family))
        {
            node = Child(node, layerOf[node], 0);
        }

        if (node >= diagram.FirstTerminal || minimal[node] == family)
        {
            return node == goal || minimal[node] == family ? none : family;
        }

        const int Batch = 1024;
        var known = asked.Count;
        question = asked.GetOrAdd(KeyIndex.Pack(family, node));
        if (question == known && known % Batch == 0)
        {
            memory.EnsureLength(ref answers, known + Batch);
            memory.ReserveBytes(Batch * KeyIndex.BytesPerKey);
            memory.Budget.SpendSteps(known == 0 ? 0 : 4 * Batch);
        }

        return answers[question];
    }

    private readonly record struct Frame(int Family, int Node, int Layer, int Question, int Start);
}
