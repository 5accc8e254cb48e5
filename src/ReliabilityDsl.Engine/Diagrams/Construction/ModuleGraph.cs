using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>The gates of one module.</summary>
/// <param name="Gates">Its inputs, constants and own gates, each after its operands. The last is its root.</param>
/// <param name="Operands">For each gate, the places of its operands in <paramref name="Gates"/>; none for an input.</param>
/// <param name="Dominators">For each gate, the place of its head; see <see cref="Engine.StructureFunctions.Dominators"/>.</param>
internal sealed record ModuleGraph(Gate[] Gates, int[][] Operands, int[] Dominators)
{
    public Gate Root => Gates[^1];

    public bool HasFlow => Enumerable.Range(0, Gates.Length).Any(IsFlow);

    /// <summary>Whether some gate other than a constant is used twice; a tree has one operand for each gate but its root.</summary>
    public bool HasSharedGates =>
        Operands.Sum(operands => operands.Count(operand => !Gates[operand].IsConstant)) >= Gates.Count(gate => !gate.IsConstant);

    public bool IsInput(int place) => Operands[place].Length == 0 && !Gates[place].IsConstant;

    public bool IsFlow(int place) => Gates[place].Kind == GateKind.MaxFlow && !IsInput(place);
}
