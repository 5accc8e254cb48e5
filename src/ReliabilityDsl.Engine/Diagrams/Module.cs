using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// A part of φ that shares no component with the rest. It acts as a component whose states are its values.
/// </summary>
internal sealed record Module
{
    private readonly Mdd? mdd;

    public Module(int[] inputs, Mdd mdd, Rational[] values)
    {
        Inputs = inputs;
        this.mdd = mdd;
        Values = values;
    }

    public Module(int[] inputs, ImplicitSum sum, Rational[] values)
    {
        Inputs = inputs;
        Sum = sum;
        Values = values;
    }

    /// <summary>For each layer of the MDD, its variable (see <see cref="SystemMdd"/>).</summary>
    public int[] Inputs { get; init; }

    /// <summary>
    /// The function. Edge r stands for the value of rank r, and terminal t for <c>Values[t]</c>. Read it from
    /// the result of <see cref="SystemMdd.StoreNodes"/>, or else a <see cref="Sum"/> is built with the default limits.
    /// </summary>
    public Mdd Mdd => mdd ?? Sum!.StoreNodes(new ResourceBudget());

    /// <summary>The form of a large sum in which the passes need no nodes. It is null for other modules.</summary>
    public ImplicitSum? Sum { get; }

    /// <summary>All values that the module can take, in ascending order.</summary>
    public Rational[] Values { get; }

    /// <summary>The number of nodes for which a pass keeps a value.</summary>
    public int StoredNodeCount => mdd?.NodeCount ?? 0;

    /// <summary>The monotonicity in the components, as inferred from the gates.</summary>
    public Monotonicity Monotonicity { get; init; } = Monotonicity.Mixed;

    public void Deconstruct(out int[] inputs, out Mdd mdd, out Rational[] values)
    {
        inputs = Inputs;
        mdd = Mdd;
        values = Values;
    }

    /// <summary>Returns the rank of the module's value, given the ranks by variable.</summary>
    public int Evaluate(int[] ranks)
    {
        if (mdd is null)
        {
            return Sum!.Evaluate(Inputs, ranks);
        }

        var node = Mdd.Root;
        while (node < mdd.FirstTerminal)
        {
            var layer = mdd.LayerOf[node];
            node = mdd.Child(node, layer, ranks[Inputs[layer]]);
        }

        return node - mdd.FirstTerminal;
    }

    /// <summary>Finds a path from the root to a node, and writes the rank of each variable on that path.</summary>
    public void AssignPathTo(int node, int[] ranks)
    {
        // Every node except the root has a parent, so the path can be found from the bottom up.
        for (var layer = Mdd.LayerCount - 1; layer >= 0; layer--)
        {
            if (Mdd.Edges(layer).LastIndexOf(node) is >= 0 and var edge)
            {
                node = Mdd.FirstNode[layer] + edge / Mdd.Arity[layer];
                ranks[Inputs[layer]] = edge % Mdd.Arity[layer];
            }
        }
    }
}
