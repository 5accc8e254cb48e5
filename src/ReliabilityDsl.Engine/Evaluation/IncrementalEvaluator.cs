using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// Keeps the structure function φ up to date on one thread while components change state. Stage new inputs, and then
/// either <see cref="Commit"/> them or <see cref="EvaluateTrial"/>. A change is propagated from gate to gate, and stops
/// at gates whose value stays the same.
/// </summary>
internal sealed class IncrementalEvaluator
{
    private const int StepsPerGate = 2;

    private readonly CompiledGateGraph graph;
    private readonly CompiledInput[] inputs;
    private readonly FlatJaggedArray<(int GateId, int Operand)> consumers;
    private readonly GateEvaluator?[] gateEvaluators;
    private readonly Gate root;
    private readonly Gate? errorGate;
    private readonly bool rootHasScale;
    private readonly LevelThresholds thresholds;
    private readonly PendingGateQueue pending;

    // The values of the gates that have no fixed-point scale, by gate id. It is empty if all gates have a scale.
    private readonly Rational[] exactValues;
    private Rational committedExactValue;

    // The gates that the current or last change reached, and their values before that change.
    private readonly int[] reachedGates;
    private readonly long[] previousCodes;
    private readonly List<(int GateId, Rational Value)> previousExactValues = [];
    private int assignedCount, reachedCount;

    /// <param name="graph">The structure function.</param>
    /// <param name="levels">The levels with which φ will be compared, in ascending order.</param>
    public IncrementalEvaluator(CompiledGateGraph graph, Rational[] levels)
    {
        this.graph = graph;
        inputs = graph.Inputs;
        consumers = graph.Consumers;
        gateEvaluators = graph.CreateGateEvaluators();
        root = graph.Structure.Root;
        errorGate = graph.Structure.DomainErrors.ErrorGate;
        rootHasScale = graph.Scales.HasScale(root);
        thresholds = new LevelThresholds(graph, levels);
        pending = new PendingGateQueue(graph.GateCount);
        exactValues = new Rational[graph.Gates.TrueForAll(graph.Scales.HasScale) ? 0 : graph.GateCount];
        reachedGates = new int[graph.GateCount];
        previousCodes = new long[graph.GateCount];
        Codes = new long[graph.GateCount];
        foreach (var gate in graph.Gates)
        {
            if (gate.IsConstant)
            {
                Assign(gate.Id, Encode(gate, gate.Value));
            }
            else if (gateEvaluators[gate.Id] is not null)
            {
                pending.Enqueue(gate.Id);
            }
        }
    }

    /// <summary>
    /// The committed value of φ, as a multiple of <see cref="CompiledGateGraph.OutputScale"/>. If φ has no scale, the
    /// value is rounded. Its comparisons with <see cref="LevelThresholds"/> and with trial values are still exact.
    /// </summary>
    public double Value { get; private set; }

    /// <summary>
    /// The code of each gate, by gate id. For a gate with a scale, the code is its fixed-point value. For any other
    /// gate, it is a counter that changes whenever the value changes.
    /// </summary>
    public long[] Codes { get; }

    /// <summary>The work so far, in steps of about one gate. It is the same on every machine.</summary>
    public long Steps { get; set; }

    /// <summary>The gates that the last change reached. Its result depends only on them and their operands.</summary>
    public ReadOnlySpan<int> ReachedGates => reachedGates.AsSpan(0, reachedCount);

    public Rational ExactValueOf(Gate gate) =>
        graph.Scales.ScaleOf(gate) is { } scale ? scale * Codes[gate.Id] : exactValues[gate.Id];

    /// <summary>
    /// Stages the value with this rank for a component. A component may be staged at most once before each commit or
    /// trial. Before the first commit, all components must be staged.
    /// </summary>
    public void StageInput(int component, int rank)
    {
        ref readonly var input = ref inputs[component];
        if (input.IsUsed)
        {
            var code = input.Codes?[rank] ?? StoreExactValue(input.GateId, input.Values![rank]);
            if (code != Codes[input.GateId])
            {
                Assign(input.GateId, code);
            }
        }
    }

    /// <summary>Keeps the staged inputs, and returns the new <see cref="Value"/>.</summary>
    /// <exception cref="ModelException">φ is undefined for these inputs.</exception>
    public double Commit()
    {
        Value = Propagate(commit: true);
        if (exactValues.Length > 0)
        {
            committedExactValue = ExactValueOf(root);
            previousExactValues.Clear();
        }

        return Value;
    }

    /// <summary>Returns φ for the staged inputs, and then discards them.</summary>
    public double EvaluateTrial()
    {
        var value = Propagate(commit: false);
        if (!rootHasScale && value == Value)
        {
            value = NextDouble(value, direction: exactValues[root.Id].CompareTo(committedExactValue));
        }

        for (var i = 0; i < reachedCount; i++)
        {
            Codes[reachedGates[i]] = previousCodes[i];
        }

        if (previousExactValues.Count > 0)
        {
            previousExactValues.ForEach(entry => exactValues[entry.GateId] = entry.Value);
            previousExactValues.Clear();
        }

        return value;
    }

    /// <summary>Returns φ if only this component had the value with this rank. No input may be staged.</summary>
    public double EvaluateWith(int component, int rank)
    {
        ref readonly var input = ref inputs[component];
        if (!input.AllowsQuickCheck)
        {
            StageInput(component, rank);
            return EvaluateTrial();
        }

        var gateId = input.GateId;
        var code = input.Codes![rank];
        var readers = consumers[gateId];
        Steps += readers.Length;
        if (readers.Length > 1 && AreUnaffected(readers, gateId, code))
        {
            reachedCount = 0;
            return Value;
        }

        // While each gate has one consumer, the change follows one path, and no gate needs to be changed and restored.
        while (readers is [var reader] && TryEvaluateReader(reader, gateId, code) is { } result)
        {
            NoteReached(gateId);
            gateId = reader.GateId;
            code = result;
            readers = consumers[gateId];
            if (code == Codes[gateId] || (gateId == root.Id && errorGate is null))
            {
                NoteReached(gateId);
                var endsAtFirstReader = assignedCount == 2 && code == Codes[gateId];
                Steps += endsAtFirstReader ? 0 : StepsPerGate * assignedCount;
                reachedCount = assignedCount;
                assignedCount = 0;
                return code == Codes[gateId] ? Value : code;
            }
        }

        Assign(gateId, code);
        return EvaluateTrial();
    }

    /// <summary>Returns the code for a new value of a gate, and stores the value if the gate has no scale.</summary>
    public long Encode(Gate gate, Rational value) => graph.Scales.ScaleOf(gate) is { } scale
        ? FixedPointScales.ToFixedPoint(value, scale)
        : StoreExactValue(gate.Id, value);

    private static double NextDouble(double value, int direction) => direction switch
    {
        > 0 => Math.BitIncrement(value),
        < 0 => Math.BitDecrement(value),
        _ => value,
    };

    private long StoreExactValue(int gateId, Rational value)
    {
        if (value == exactValues[gateId])
        {
            return Codes[gateId];
        }

        previousExactValues.Add((gateId, exactValues[gateId]));
        exactValues[gateId] = value;
        return Codes[gateId] + 1;
    }

    private bool AreUnaffected(ReadOnlySpan<(int GateId, int Operand)> readers, int gateId, long code)
    {
        foreach (var reader in readers)
        {
            if (TryEvaluateReader(reader, gateId, code) != Codes[reader.GateId])
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long? TryEvaluateReader((int GateId, int Operand) reader, int gateId, long code)
    {
        var before = Codes[gateId];
        Codes[gateId] = code;
        var result = gateEvaluators[reader.GateId]!.TryEvaluateWith(this, reader.GateId, reader.Operand, before, code);
        Codes[gateId] = before;
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteReached(int gateId)
    {
        reachedGates[assignedCount] = gateId;
        previousCodes[assignedCount] = Codes[gateId];
        assignedCount++;
    }

    private void Assign(int gateId, long code)
    {
        var before = Codes[gateId];
        NoteReached(gateId);
        if (code != before)
        {
            Codes[gateId] = code;
            foreach (var (consumer, operand) in consumers[gateId])
            {
                gateEvaluators[consumer]!.OnOperandChanged(operand, before, code);
                pending.Enqueue(consumer);
            }
        }
    }

    private double Propagate(bool commit)
    {
        while (pending.TryDequeue(out var gateId))
        {
            Assign(gateId, gateEvaluators[gateId]!.Evaluate(this, commit));
        }

        Steps += StepsPerGate * assignedCount;
        reachedCount = assignedCount;
        assignedCount = 0;
        return errorGate is null && rootHasScale ? Codes[root.Id] : CheckAndRoundValue();
    }

    private double CheckAndRoundValue()
    {
        if (errorGate is not null && ExactValueOf(errorGate) is { IsZero: false } errorCode)
        {
            var error = graph.Structure.DomainErrors.FromCode(errorCode);
            throw error.ToException(", in states that the simulation reached");
        }

        return rootHasScale ? Codes[root.Id] : thresholds.Round(exactValues[root.Id]);
    }
}
