using ReliabilityDsl.Engine.Circuits;

namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// A circuit made ready for simulation, shared by all threads. A gate's value is held at the place of its <see cref="Gate.Id"/>:
/// as a whole number of its unit where it has one, and otherwise as a rational.
/// </summary>
internal sealed class CompiledCircuit
{
    // Up to here one formula for all of φ is quicker than following a change from gate to gate.
    private const int MostOperandsInOneFormula = 40;
    private const int WideGate = 6;

    private readonly Func<Node>?[] nodes;

    public CompiledCircuit(StructureCircuit circuit)
    {
        Circuit = circuit;
        var alarm = circuit.Hazards.Alarm;
        Gates = alarm is null
            ? Circuits.Circuit.Below(circuit.Root)
            : [.. Circuits.Circuit.Below(circuit.Root).Union(Circuits.Circuit.Below(alarm)).OrderBy(gate => gate.Id)];
        Count = Gates[^1].Id + 1;
        Units = new GateUnits(Gates, Count);
        Inputs = new Input[circuit.Circuit.Components.Length];
        nodes = new Func<Node>?[Count];
        var consumers = new List<(int Place, int Slot)>?[Count];
        void Wire(Gate gate, Gate[] operands, Func<Node> node)
        {
            nodes[gate.Id] = node;
            for (var slot = 0; slot < operands.Length; slot++)
            {
                (consumers[operands[slot].Id] ??= []).Add((gate.Id, slot));
            }
        }

        var inner = Gates.FindAll(gate => gate.Operands.Length > 0);
        var compiler = new FormulaCompiler(Units);
        if (alarm is null && inner.Sum(gate => gate.Operands.Length) is > 0 and <= MostOperandsInOneFormula && inner.TrueForAll(IsPlain))
        {
            var formula = compiler.Compile(inner);
            Wire(circuit.Root, formula.Operands, () => formula);
        }
        else
        {
            inner.ForEach(gate => Wire(gate, gate.Operands, NodeOf(gate, compiler)));
        }

        Consumers = new(consumers);
        var codes = new Dictionary<ComponentKind, long[]?>();
        foreach (var gate in Gates.FindAll(gate => gate.Kind == GateKind.Component))
        {
            var kind = circuit.Circuit.Components[gate.Index].Kind;
            if (!codes.TryGetValue(kind, out var whole))
            {
                codes[kind] = whole = Units.Of(gate) is { } unit
                    ? Array.ConvertAll(kind.Values, value => GateUnits.Whole(value, unit))
                    : null;
            }

            var readers = consumers[gate.Id] ?? [];
            var once = readers.Count == 1 || readers.DistinctBy(reader => reader.Place).Count() == readers.Count;
            Inputs[gate.Index] = new Input(gate.Id, whole, kind.Values, whole is not null && once && gate != circuit.Root);
        }
    }

    public StructureCircuit Circuit { get; }

    /// <summary>Each after its operands.</summary>
    public List<Gate> Gates { get; }

    /// <summary>The number of places.</summary>
    public int Count { get; }

    public GateUnits Units { get; }

    /// <summary>By component.</summary>
    public Input[] Inputs { get; }

    /// <summary>For each place, the nodes that read it, and as which operand.</summary>
    public Jagged<(int Place, int Slot)> Consumers { get; }

    /// <summary>What 1 stands for in <see cref="Evaluator.Value"/>.</summary>
    public Rational Unit => Units.Of(Circuit.Root) ?? Rational.One;

    public bool Uses(int component) => Inputs[component].IsUsed;

    public Node?[] NewNodes() => Array.ConvertAll(nodes, node => node?.Invoke());

    private bool IsPlain(Gate gate) => Units.IsWhole(gate) && gate.Kind != GateKind.MaxFlow
        && (gate.Kind != GateKind.AtLeast || gate.Operands.Length <= WideGate);

    private Func<Node> NodeOf(Gate gate, FormulaCompiler compiler)
    {
        if (!Units.IsWhole(gate))
        {
            return () => new RationalNode(gate, Units);
        }

        var factors = Units.Factors(gate);
        var k = gate.Kind == GateKind.Min ? factors.Length : gate.Kind == GateKind.Max ? 1 : gate.Index;
        switch (gate.Kind)
        {
            case GateKind.Min or GateKind.Max or GateKind.AtLeast when Array.TrueForAll(gate.Operands, operand => operand.IsBoolean):
                return () => new VoteNode(k);
            case GateKind.Min or GateKind.Max or GateKind.AtLeast when factors.Length > WideGate:
                return () => new OrderNode(k, factors);
            case GateKind.Sum:
                return () => new SumNode(factors);
            case GateKind.MaxFlow:
                return () => new FlowNode(gate.Graph!, factors);
            default:
                var formula = compiler.Compile([gate]);
                return () => formula;
        }
    }

    /// <param name="Place">Where the component's value is held.</param>
    /// <param name="Codes">Its values in its unit, if it has one.</param>
    /// <param name="Exact">Its values; null if φ does not use it.</param>
    /// <param name="CanAsk">Whether a change in it comes to φ only as one whole operand of each node that reads it.</param>
    internal readonly record struct Input(int Place, long[]? Codes, Rational[]? Exact, bool CanAsk)
    {
        public bool IsUsed => Exact is not null;
    }
}
