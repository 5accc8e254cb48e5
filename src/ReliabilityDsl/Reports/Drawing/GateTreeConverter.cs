using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Reads the gates of a circuit as an engineer would draw them: a + b + c is one sum, and 2 × a is one block.</summary>
internal sealed class GateTreeConverter
{
    /// <summary>Past this many inputs a run of one operation is left nested, which keeps the work linear.</summary>
    private const int LongestRun = 64;

    private readonly Dictionary<Gate, StructureTree> branches = [];
    private readonly ImportanceShading shading;
    private int networks;

    /// <param name="shading">Of the components.</param>
    /// <param name="gates">Each after its operands.</param>
    public GateTreeConverter(ImportanceShading shading, List<Gate> gates)
    {
        this.shading = shading;
        gates.ForEach(gate => branches[gate] = Read(gate));
    }

    public StructureTree GetTree(Gate gate) => branches[gate];

    private StructureTree Read(Gate gate) => gate switch
    {
        { Kind: GateKind.Constant } => new(NumberFormat.Format(gate.Value)),
        { Kind: GateKind.Component } => shading.CreateLeaf(gate.Index),
        { Kind: GateKind.Product, Operands: [{ Kind: GateKind.Component } one, { IsConstant: true } factor] } =>
            GetTree(one) with { Label = $"{NumberFormat.Format(factor.Value)} × {GetTree(one).Label}" },
        { Kind: GateKind.MaxFlow } => Over($"network {++networks}", gate) with { Inputs = [], Detail = "maximum flow" },
        { Kind: GateKind.Min or GateKind.Max or GateKind.Sum or GateKind.Product } =>
            StructureTree.Operation(Name(gate), [.. gate.Operands.SelectMany(operand => Run(gate, operand))]) with
            {
                IsSeries = gate.Kind == GateKind.Min,
            },
        _ when GateFactory.OperandOfNot(gate) is { } negated => StructureTree.Operation("not", [GetTree(negated)]),
        { Kind: GateKind.Less or GateKind.LessOrEqual, Operands: [{ IsConstant: true } bound, var tested] } =>
            StructureTree.Operation($"{(gate.Kind == GateKind.Less ? ">" : "≥")} {GetTree(bound).Label}", [GetTree(tested)]),
        { Operands: [var first, { IsConstant: true } second], Kind: not (GateKind.AtLeast or GateKind.Call) } =>
            StructureTree.Operation($"{Name(gate)} {GetTree(second).Label}", [GetTree(first)]),
        { Kind: GateKind.If } => Roles(gate, "if", "then", "else"),
        { Operands.Length: 2, Kind: not (GateKind.AtLeast or GateKind.Equal or GateKind.Call) } => Roles(gate, "a", "b"),
        _ => Over(Name(gate), gate),
    };

    private StructureTree Over(string label, Gate gate) => StructureTree.Operation(label, Array.ConvertAll(gate.Operands, GetTree));

    // A drawing does not keep the order of inputs, so where it matters each is named.
    private StructureTree Roles(Gate gate, params string[] roles) => StructureTree.Operation(
        gate.Kind == GateKind.If ? "choice" : $"a {Name(gate)} b",
        [.. gate.Operands.Zip(roles, (operand, role) => StructureTree.Operation(role, [GetTree(operand)]))]);

    private StructureTree[] Run(Gate gate, Gate operand) =>
        operand.Kind == gate.Kind && GetTree(operand).Inputs is { Length: > 0 and <= LongestRun } inputs ? inputs : [GetTree(operand)];

    private static string Name(Gate gate) => gate.Kind switch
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
        _ => "function",
    };
}
