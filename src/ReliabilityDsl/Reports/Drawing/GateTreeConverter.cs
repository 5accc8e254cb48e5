using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// Converts a gate graph to the trees that an engineer would draw. For example, a + b + c is one sum, and 2 × a is one
/// block.
/// </summary>
internal sealed class GateTreeConverter
{
    /// <summary>A nested operation with more inputs than this is not flattened, which keeps the time linear.</summary>
    private const int MaxFlattenedInputs = 64;

    private readonly Dictionary<Gate, StructureTree> trees = [];
    private readonly ImportanceShading shading;
    private int networkCount;

    /// <param name="shading">Creates the leaves for the components.</param>
    /// <param name="gates">The gates in topological order, each after its operands.</param>
    public GateTreeConverter(ImportanceShading shading, List<Gate> gates)
    {
        this.shading = shading;
        gates.ForEach(gate => trees[gate] = Convert(gate));
    }

    public StructureTree GetTree(Gate gate) => trees[gate];

    private static string OperatorName(Gate gate) => gate.Kind switch
    {
        GateKind.Min => "min",
        GateKind.Max => "max",
        GateKind.Sum => "sum",
        GateKind.Product => "product",
        GateKind.AtLeast => FormattableString.Invariant($"{gate.Index} of {gate.Operands.Length}"),
        GateKind.Less => "<",
        GateKind.LessOrEqual => "≤",
        GateKind.Equal => "=",
        GateKind.Divide => "÷",
        GateKind.Mod => "mod",
        GateKind.Power => "^",
        GateKind.Abs => "abs",
        GateKind.Floor => "floor",
        GateKind.MaxFlow => "maximum flow",
        GateKind.Connected => "connectivity",
        _ => "function",
    };

    private StructureTree Convert(Gate gate) => gate switch
    {
        { Kind: GateKind.Constant } => new(NumberFormat.Format(gate.Value)),
        { Kind: GateKind.Component } => shading.CreateLeaf(gate.Index),
        { Kind: GateKind.Product, Operands: [{ Kind: GateKind.Component } component, { IsConstant: true } factor] } =>
            GetTree(component) with { Label = $"{NumberFormat.Format(factor.Value)} × {GetTree(component).Label}" },
        { IsNetwork: true } => CreateOperation($"network {++networkCount}", gate.Operands) with
        {
            Inputs = [],
            Detail = OperatorName(gate),
        },
        { Kind: GateKind.Min or GateKind.Max or GateKind.Sum or GateKind.Product } => CreateFlattened(gate),
        _ when GateFactory.OperandOfNot(gate) is { } negated => CreateOperation("not", negated),
        { Kind: GateKind.Less or GateKind.LessOrEqual, Operands: [{ IsConstant: true } bound, var tested] } =>
            CreateOperation($"{(gate.Kind == GateKind.Less ? ">" : "≥")} {GetTree(bound).Label}", tested),
        { Operands: [var first, { IsConstant: true } second], Kind: not (GateKind.AtLeast or GateKind.Call) } =>
            CreateOperation($"{OperatorName(gate)} {GetTree(second).Label}", first),
        { Kind: GateKind.If } => CreateWithNamedInputs("choice", gate, "if", "then", "else"),
        { Operands.Length: 2, Kind: not (GateKind.AtLeast or GateKind.Equal or GateKind.Call) } =>
            CreateWithNamedInputs($"a {OperatorName(gate)} b", gate, "a", "b"),
        _ => CreateOperation(OperatorName(gate), gate.Operands),
    };

    private StructureTree CreateOperation(string label, params Gate[] operands) =>
        StructureTree.Operation(label, Array.ConvertAll(operands, GetTree));

    // The layout may reorder the inputs, so each input gets a name if the order matters.
    private StructureTree CreateWithNamedInputs(string label, Gate gate, params string[] names) =>
        StructureTree.Operation(
            label, [.. gate.Operands.Zip(names, (operand, name) => CreateOperation(name, operand))]);

    private StructureTree CreateFlattened(Gate gate)
    {
        StructureTree[] Flatten(Gate operand) =>
            operand.Kind == gate.Kind && GetTree(operand).Inputs is { Length: > 0 and <= MaxFlattenedInputs } inputs
                ? inputs
                : [GetTree(operand)];

        var operation = StructureTree.Operation(OperatorName(gate), [.. gate.Operands.SelectMany(Flatten)]);
        return operation with { IsSeries = gate.Kind == GateKind.Min };
    }
}
