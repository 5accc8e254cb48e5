using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// A part of φ that shares no component with the rest. It acts as a component whose states are its values.
/// </summary>
/// <param name="Inputs">For each layer of the MDD, its variable (see <see cref="SystemMdd"/>).</param>
/// <param name="Mdd">The function. Edge r stands for the value of rank r, and terminal t for <c>Values[t]</c>.</param>
/// <param name="Values">All values that the module can take, in ascending order.</param>
internal sealed record Module(int[] Inputs, Mdd Mdd, Rational[] Values)
{
    /// <summary>The monotonicity in the components, as inferred from the gates.</summary>
    public Monotonicity Monotonicity { get; init; } = Monotonicity.Mixed;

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
