using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Reads the gates of a circuit as an engineer would draw them: a + b + c is one sum, and 2 × a is one block.</summary>
internal sealed class GateBranches
{
    /// <summary>Past this many inputs a run of one operation is left nested, which keeps the work linear.</summary>
    private const int LongestRun = 64;

    private readonly Dictionary<Gate, Branch> branches = [];
    private readonly Shading shading;
    private int networks;

    /// <param name="shading">Of the components.</param>
    /// <param name="gates">Each after its operands.</param>
    public GateBranches(Shading shading, List<Gate> gates)
    {
        this.shading = shading;
        gates.ForEach(gate => branches[gate] = Read(gate));
    }

    public Branch Of(Gate gate) => branches[gate];

    private Branch Read(Gate gate) => gate switch
    {
        { Kind: GateKind.Constant } => new(Digits.Of(gate.Value)),
        { Kind: GateKind.Component } => shading.Leaf(gate.Index),
        { Kind: GateKind.Product, Operands: [{ Kind: GateKind.Component } one, { IsConstant: true } factor] } =>
            Of(one) with { Label = $"{Digits.Of(factor.Value)} × {Of(one).Label}" },
        { Kind: GateKind.MaxFlow } => Over($"network {++networks}", gate) with { Inputs = [], Detail = "maximum flow" },
        { Kind: GateKind.Min or GateKind.Max or GateKind.Sum or GateKind.Product } =>
            Branch.Over(Name(gate), [.. gate.Operands.SelectMany(operand => Run(gate, operand))]) with
            {
                IsSeries = gate.Kind == GateKind.Min,
            },
        _ when Circuit.Negated(gate) is { } negated => Branch.Over("not", [Of(negated)]),
        { Kind: GateKind.Less or GateKind.LessOrEqual, Operands: [{ IsConstant: true } bound, var tested] } =>
            Branch.Over($"{(gate.Kind == GateKind.Less ? ">" : "≥")} {Of(bound).Label}", [Of(tested)]),
        { Operands: [var first, { IsConstant: true } second], Kind: not (GateKind.AtLeast or GateKind.Call) } =>
            Branch.Over($"{Name(gate)} {Of(second).Label}", [Of(first)]),
        { Kind: GateKind.If } => Roles(gate, "if", "then", "else"),
        { Operands.Length: 2, Kind: not (GateKind.AtLeast or GateKind.Equal or GateKind.Call) } => Roles(gate, "a", "b"),
        _ => Over(Name(gate), gate),
    };

    private Branch Over(string label, Gate gate) => Branch.Over(label, Array.ConvertAll(gate.Operands, Of));

    // A drawing does not keep the order of inputs, so where it matters each is named.
    private Branch Roles(Gate gate, params string[] roles) => Branch.Over(
        gate.Kind == GateKind.If ? "choice" : $"a {Name(gate)} b",
        [.. gate.Operands.Zip(roles, (operand, role) => Branch.Over(role, [Of(operand)]))]);

    private Branch[] Run(Gate gate, Gate operand) =>
        operand.Kind == gate.Kind && Of(operand).Inputs is { Length: > 0 and <= LongestRun } inputs ? inputs : [Of(operand)];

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
