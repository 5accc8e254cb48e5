using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// A gate graph that is prepared for <see cref="IncrementalEvaluator"/>. It is immutable, so all threads share it.
/// </summary>
internal sealed class CompiledGateGraph
{
    // Up to this size, one compiled function for all of φ is faster than propagating a change from gate to gate.
    private const int MaxOperandsInSingleFunction = 40;

    // Up to this size, compiled code for a minimum, maximum or k-out-of-n gate is faster than a table of counts.
    private const int MaxOperandsInCompiledOrderStatistic = 6;

    private readonly Func<GateEvaluator>?[] evaluatorFactories;

    public CompiledGateGraph(StructureGraph structure)
    {
        Structure = structure;
        Gates = GateFactory.TopologicalOrder(structure.Root);
        if (structure.DomainErrors.ErrorGate is { } errorGate)
        {
            Gates = [.. Gates.Union(GateFactory.TopologicalOrder(errorGate)).OrderBy(gate => gate.Id)];
        }

        GateCount = Gates[^1].Id + 1;
        Scales = new FixedPointScales(Gates, GateCount);
        evaluatorFactories = new Func<GateEvaluator>?[GateCount];
        var consumers = CompileGates();
        Consumers = new(consumers);
        Inputs = CompileInputs(consumers);
    }

    public StructureGraph Structure { get; }

    /// <summary>The gates of φ and of its domain errors, in topological order.</summary>
    public List<Gate> Gates { get; }

    /// <summary>One more than the highest gate id.</summary>
    public int GateCount { get; }

    public FixedPointScales Scales { get; }

    /// <summary>The input gate of each component.</summary>
    public CompiledInput[] Inputs { get; }

    /// <summary>For each gate id, the gates that read it, and the index of the operand by which they do.</summary>
    public FlatJaggedArray<(int GateId, int Operand)> Consumers { get; }

    /// <summary>The value of φ for which <see cref="IncrementalEvaluator.Value"/> is 1.</summary>
    public Rational OutputScale => Scales.ScaleOf(Structure.Root) ?? Rational.One;

    public GateUses GateUses => LazyInitializer.EnsureInitialized(ref field, () => new GateUses(this));

    public bool Uses(int component) => Inputs[component].IsUsed;

    /// <summary>Creates the gate evaluators for one thread, by gate id. Constants and inputs have none.</summary>
    public GateEvaluator?[] CreateGateEvaluators() => Array.ConvertAll(evaluatorFactories, create => create?.Invoke());

    /// <summary>Chooses an evaluator for each gate that has operands, and returns the consumers of each gate.</summary>
    private List<(int GateId, int Operand)>?[] CompileGates()
    {
        var consumers = new List<(int GateId, int Operand)>?[GateCount];
        void Connect(Gate gate, Gate[] operands, Func<GateEvaluator> factory)
        {
            evaluatorFactories[gate.Id] = factory;
            for (var index = 0; index < operands.Length; index++)
            {
                (consumers[operands[index].Id] ??= []).Add((gate.Id, index));
            }
        }

        var innerGates = Gates.FindAll(gate => gate.Operands.Length > 0);
        var compiler = new GateCodeCompiler(Scales);
        if (Structure.DomainErrors.ErrorGate is null
            && innerGates.Sum(gate => gate.Operands.Length) is > 0 and <= MaxOperandsInSingleFunction
            && innerGates.TrueForAll(IsCompilable))
        {
            var compiled = compiler.Compile(innerGates);
            Connect(Structure.Root, compiled.Operands, () => compiled);
        }
        else
        {
            innerGates.ForEach(gate => Connect(gate, gate.Operands, ChooseEvaluator(gate, compiler)));
        }

        return consumers;
    }

    private CompiledInput[] CompileInputs(List<(int GateId, int Operand)>?[] consumers)
    {
        var inputs = new CompiledInput[Structure.Factory.Variables.Length];
        var codesBySpace = new Dictionary<StateSpace, long[]?>();
        foreach (var gate in Gates.FindAll(gate => gate.Kind == GateKind.Component))
        {
            var space = Structure.Factory.Variables[gate.Index];
            if (!codesBySpace.TryGetValue(space, out var codes))
            {
                codesBySpace[space] = codes = Scales.ScaleOf(gate) is { } scale
                    ? Array.ConvertAll(space.Values, value => FixedPointScales.ToFixedPoint(value, scale))
                    : null;
            }

            var readers = consumers[gate.Id] ?? [];
            var isReadOncePerGate = readers.Count == 1 || readers.DistinctBy(x => x.GateId).Count() == readers.Count;
            var allowsQuickCheck = codes is not null && isReadOncePerGate && gate != Structure.Root;
            inputs[gate.Index] = new CompiledInput(gate.Id, codes, space.Values, allowsQuickCheck);
        }

        return inputs;
    }

    private bool IsCompilable(Gate gate) =>
        Scales.IsIntegerGate(gate)
        && !gate.IsNetwork
        && (gate.Kind != GateKind.AtLeast || gate.Operands.Length <= MaxOperandsInCompiledOrderStatistic);

    private Func<GateEvaluator> ChooseEvaluator(Gate gate, GateCodeCompiler compiler)
    {
        if (!Scales.IsIntegerGate(gate))
        {
            return () => new RationalGateEvaluator(gate);
        }

        var factors = Scales.OperandFactors(gate);

        // These three kinds of gate all give the k-th largest operand.
        var isOrderStatistic = gate.Kind is GateKind.Min or GateKind.Max or GateKind.AtLeast;
        var k = gate.Kind switch
        {
            GateKind.Min => factors.Length,
            GateKind.Max => 1,
            _ => gate.Index,
        };
        if (isOrderStatistic && Array.TrueForAll(gate.Operands, operand => operand.IsBoolean))
        {
            return () => new VotingGateEvaluator(k);
        }

        if (isOrderStatistic && factors.Length > MaxOperandsInCompiledOrderStatistic)
        {
            return () => new OrderStatisticEvaluator(k, factors);
        }

        switch (gate.Kind)
        {
            case GateKind.Sum:
                return () => new SumGateEvaluator(factors);
            case GateKind.MaxFlow:
                return () => new MaxFlowGateEvaluator(gate.Graph!, factors);
            case GateKind.Connected:
                return () => new ConnectivityGateEvaluator(gate.Connectivity!);
            default:
                var compiled = compiler.Compile([gate]);
                return () => compiled;
        }
    }
}

/// <summary>The gate through which a component enters a <see cref="CompiledGateGraph"/>.</summary>
/// <param name="GateId">The id of the gate.</param>
/// <param name="Codes">The fixed-point values of the component by rank, or null if they have no scale.</param>
/// <param name="Values">The values of the component by rank, or null if φ does not use the component.</param>
/// <param name="AllowsQuickCheck">Whether each gate that reads the component has it as one integer operand.</param>
internal readonly record struct CompiledInput(int GateId, long[]? Codes, Rational[]? Values, bool AllowsQuickCheck)
{
    public bool IsUsed => Values is not null;
}
