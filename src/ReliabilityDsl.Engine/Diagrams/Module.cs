using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>A part of φ that shares no component with the rest, and so acts as a component whose states are its values.</summary>
/// <param name="Inputs">For each layer of the diagram, its variable.</param>
/// <param name="Mdd">Edge x of a node stands for the x-th lowest value of its input, and terminal t for <c>Values[t]</c>.</param>
/// <param name="Values">All the values that it can take, rising.</param>
internal sealed record Module(int[] Inputs, Mdd Mdd, Rational[] Values)
{
    /// <summary>What raising a physical value may do to it, as far as its form shows.</summary>
    public Monotonicity Monotonicity { get; init; } = Monotonicity.Mixed;

    /// <summary>Sets, by variable, the ranks of the inputs on one path to a node.</summary>
    public void AssignPathTo(int node, int[] ranks)
    {
        // Every node but the root has a parent, so a path can be followed upwards.
        for (var layer = Mdd.LayerCount - 1; layer >= 0; layer--)
        {
            if (Mdd.Edges(layer).LastIndexOf(node) is >= 0 and var edge)
            {
                (node, ranks[Inputs[layer]]) = (Mdd.FirstNode[layer] + edge / Mdd.Arity[layer], edge % Mdd.Arity[layer]);
            }
        }
    }
}
