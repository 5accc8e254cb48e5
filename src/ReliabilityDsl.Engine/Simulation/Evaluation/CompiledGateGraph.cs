using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// A circuit made ready for simulation, shared by all threads. A gate's value is held at the place of its <see cref="Gate.Id"/>:
/// as a whole number of its unit where it has one, and otherwise as a rational.
/// </summary>
internal sealed class CompiledGateGraph
{
    // Up to here one formula for all of φ is quicker than following a change from gate to gate.
    private const int MostOperandsInOneFormula = 40;
    private const int WideGate = 6;

    private readonly Func<GateEvaluator>?[] nodes;

    public CompiledGateGraph(StructureGraph circuit)
    {
        Structure = circuit;
        var alarm = circuit.DomainErrors.ErrorGate;
        Gates = alarm is null
            ? Engine.StructureFunctions.GateFactory.TopologicalOrder(circuit.Root)
            : [.. Engine.StructureFunctions.GateFactory.TopologicalOrder(circuit.Root).Union(Engine.StructureFunctions.GateFactory.TopologicalOrder(alarm)).OrderBy(gate => gate.Id)];
        GateCount = Gates[^1].Id + 1;
        Scales = new FixedPointScales(Gates, GateCount);
        Inputs = new Input[circuit.Factory.Components.Length];
        nodes = new Func<GateEvaluator>?[GateCount];
        var consumers = new List<(int Place, int Slot)>?[GateCount];
        void Wire(Gate gate, Gate[] operands, Func<GateEvaluator> node)
        {
            nodes[gate.Id] = node;
            for (var slot = 0; slot < operands.Length; slot++)
            {
                (consumers[operands[slot].Id] ??= []).Add((gate.Id, slot));
            }
        }

        var inner = Gates.FindAll(gate => gate.Operands.Length > 0);
        var compiler = new GateCodeCompiler(Scales);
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
        var codes = new Dictionary<ComponentType, long[]?>();
        foreach (var gate in Gates.FindAll(gate => gate.Kind == GateKind.Component))
        {
            var kind = circuit.Factory.Components[gate.Index].Type;
            if (!codes.TryGetValue(kind, out var whole))
            {
                codes[kind] = whole = Scales.ScaleOf(gate) is { } unit
                    ? Array.ConvertAll(kind.Values, value => FixedPointScales.ToFixedPoint(value, unit))
                    : null;
            }

            var readers = consumers[gate.Id] ?? [];
            var once = readers.Count == 1 || readers.DistinctBy(reader => reader.Place).Count() == readers.Count;
            Inputs[gate.Index] = new Input(gate.Id, whole, kind.Values, whole is not null && once && gate != circuit.Root);
        }
    }

    public StructureGraph Structure { get; }

    /// <summary>Each after its operands.</summary>
    public List<Gate> Gates { get; }

    /// <summary>The number of places.</summary>
    public int GateCount { get; }

    public FixedPointScales Scales { get; }

    /// <summary>By component.</summary>
    public Input[] Inputs { get; }

    /// <summary>For each place, the nodes that read it, and as which operand.</summary>
    public FlatJaggedArray<(int Place, int Slot)> Consumers { get; }

    /// <summary>What 1 stands for in <see cref="IncrementalEvaluator.Value"/>.</summary>
    public Rational OutputScale => Scales.ScaleOf(Structure.Root) ?? Rational.One;

    public bool Uses(int component) => Inputs[component].IsUsed;

    public GateEvaluator?[] CreateGateEvaluators() => Array.ConvertAll(nodes, node => node?.Invoke());

    private bool IsPlain(Gate gate) => Scales.IsIntegerGate(gate) && gate.Kind != GateKind.MaxFlow
        && (gate.Kind != GateKind.AtLeast || gate.Operands.Length <= WideGate);

    private Func<GateEvaluator> NodeOf(Gate gate, GateCodeCompiler compiler)
    {
        if (!Scales.IsIntegerGate(gate))
        {
            return () => new RationalGateEvaluator(gate, Scales);
        }

        var factors = Scales.OperandFactors(gate);
        var k = gate.Kind == GateKind.Min ? factors.Length : gate.Kind == GateKind.Max ? 1 : gate.Index;
        switch (gate.Kind)
        {
            case GateKind.Min or GateKind.Max or GateKind.AtLeast when Array.TrueForAll(gate.Operands, operand => operand.IsBoolean):
                return () => new VotingGateEvaluator(k);
            case GateKind.Min or GateKind.Max or GateKind.AtLeast when factors.Length > WideGate:
                return () => new OrderStatisticEvaluator(k, factors);
            case GateKind.Sum:
                return () => new SumGateEvaluator(factors);
            case GateKind.MaxFlow:
                return () => new MaxFlowGateEvaluator(gate.Graph!, factors);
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
