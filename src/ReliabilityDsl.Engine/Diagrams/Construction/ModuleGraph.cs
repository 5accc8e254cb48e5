using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>The gate graph of one module. A gate is identified by its index in <paramref name="Gates"/>.</summary>
/// <param name="Gates">The inputs, constants and inner gates, in topological order. The last one is the root.</param>
/// <param name="Operands">For each gate, the indices of its operands. An input has none.</param>
/// <param name="Dominators">For each gate, the index of its dominator within the module.</param>
/// <seealso cref="StructureFunctions.Dominators"/>
internal sealed record ModuleGraph(Gate[] Gates, int[][] Operands, int[] Dominators)
{
    public Gate Root => Gates[^1];

    public bool HasFlow => Enumerable.Range(0, Gates.Length).Any(IsFlow);

    /// <summary>Whether a non-constant gate is used twice. A tree has fewer edges than gates.</summary>
    public bool HasSharedGates =>
        Operands.Sum(operands => operands.Count(operand => !Gates[operand].IsConstant))
        >= Gates.Count(gate => !gate.IsConstant);

    /// <summary>Returns whether a gate is a variable of the module: a component or the root of a submodule.</summary>
    public bool IsInput(int gate) => Operands[gate].Length == 0 && !Gates[gate].IsConstant;

    /// <summary>Returns whether a gate is a maximum flow or a connectivity that is built in this module.</summary>
    public bool IsFlow(int gate) => Gates[gate].IsNetwork && !IsInput(gate);
}
