using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// φ for one thread, kept up to date as components move. Stage new values, then <see cref="Commit"/> them or only <see cref="EvaluateTrial"/> them.
/// A change is followed from gate to gate only as far as it changes anything.
/// </summary>
internal sealed class IncrementalEvaluator
{
    private readonly CompiledGateGraph compiled;
    private readonly CompiledGateGraph.Input[] inputs;
    private readonly FlatJaggedArray<(int Place, int Slot)> consumers;
    private readonly GateEvaluator?[] nodes;
    private readonly Rational[] exact;
    private readonly Gate root;
    private readonly Gate? alarm;
    private readonly bool rootIsWhole;
    private readonly LevelThresholds marks;
    private readonly PendingGateQueue agenda;

    // The places that the last change reached, and what they held before it.
    private readonly int[] reached;
    private readonly long[] before;
    private readonly List<(int Place, Rational Value)> exactBefore = [];
    private int staged, reachedCount;
    private Rational exactValue;

    /// <param name="compiled">The circuit.</param>
    /// <param name="levels">Rising: those with which φ will be compared.</param>
    public IncrementalEvaluator(CompiledGateGraph compiled, Rational[] levels)
    {
        (this.compiled, marks) = (compiled, new LevelThresholds(compiled, levels));
        (inputs, consumers, nodes) = (compiled.Inputs, compiled.Consumers, compiled.CreateGateEvaluators());
        (root, alarm) = (compiled.Structure.Root, compiled.Structure.DomainErrors.ErrorGate);
        rootIsWhole = compiled.Scales.ScaleOf(root) is not null;
        (Codes, before, reached) = (new long[compiled.GateCount], new long[compiled.GateCount], new int[compiled.GateCount]);
        exact = new Rational[compiled.Gates.TrueForAll(gate => compiled.Scales.ScaleOf(gate) is not null) ? 0 : compiled.GateCount];
        agenda = new PendingGateQueue(compiled.GateCount);
        foreach (var gate in compiled.Gates)
        {
            if (gate.IsConstant)
            {
                Assign(gate.Id, compiled.Scales.ScaleOf(gate) is { } unit ? FixedPointScales.ToFixedPoint(gate.Value, unit) : StoreExactValue(gate.Id, gate.Value));
            }
            else if (nodes[gate.Id] is not null)
            {
                agenda.Enqueue(gate.Id);
            }
        }
    }

    /// <summary>
    /// φ, in multiples of <see cref="CompiledGateGraph.OutputScale"/>. Where φ has no unit this is rounded, but still compares as φ does with the
    /// <see cref="LevelThresholds"/> and with what <see cref="EvaluateTrial"/> gives.
    /// </summary>
    public double Value { get; private set; }

    /// <summary>What each place holds.</summary>
    public long[] Codes { get; }

    /// <summary>The steps taken so far, each about one gate. Unlike time, it is the same on every machine.</summary>
    public long Steps { get; set; }

    /// <summary>The places that the last change reached. What it gave depends on nothing but these and their operands.</summary>
    public ReadOnlySpan<int> ReachedGates => reached.AsSpan(0, reachedCount);

    public Rational ExactValueOf(Gate gate) => compiled.Scales.ScaleOf(gate) is { } unit ? unit * Codes[gate.Id] : exact[gate.Id];

    /// <summary>
    /// Gives a component the value of this rank; at most once before each commit or trial. The first commit needs them all.
    /// </summary>
    public void StageInput(int component, int rank)
    {
        ref readonly var input = ref inputs[component];
        if (input.IsUsed && (input.Codes?[rank] ?? StoreExactValue(input.Place, input.Exact![rank])) is var code && code != Codes[input.Place])
        {
            Assign(input.Place, code);
        }
    }

    /// <exception cref="ModelException">φ has no value here.</exception>
    public double Commit()
    {
        Value = Propagate(keep: true);
        if (exact.Length > 0)
        {
            exactValue = ExactValueOf(root);
            exactBefore.Clear();
        }

        return Value;
    }

    /// <summary>φ with the staged values, which are then taken back.</summary>
    public double EvaluateTrial()
    {
        var value = Propagate(keep: false);
        if (!rootIsWhole && value == Value)
        {
            value = Beside(value, exact[root.Id].CompareTo(exactValue));
        }

        for (var i = 0; i < reachedCount; i++)
        {
            Codes[reached[i]] = before[i];
        }

        if (exactBefore.Count > 0)
        {
            exactBefore.ForEach(entry => exact[entry.Place] = entry.Value);
            exactBefore.Clear();
        }

        return value;
    }

    /// <summary>Whether the gates that read the component can tell at once that this value of it would change none of them.</summary>
    public bool IsUnaffectedBy(int component, int rank)
    {
        ref readonly var input = ref inputs[component];
        if (!input.CanAsk)
        {
            return false;
        }

        var (old, code, ignored) = (Codes[input.Place], input.Codes![rank], true);
        Codes[input.Place] = code;
        foreach (var (consumer, slot) in consumers[input.Place])
        {
            ignored = ignored && nodes[consumer]!.IsUnaffectedBy(this, consumer, slot, old, code);
            Steps++;
        }

        Codes[input.Place] = old;
        return ignored;
    }

    /// <summary>Stores a value that has no unit, and gives a code that differs from the last one if the value does.</summary>
    public long StoreExactValue(int place, Rational value)
    {
        if (value == exact[place])
        {
            return Codes[place];
        }

        exactBefore.Add((place, exact[place]));
        exact[place] = value;
        return Codes[place] + 1;
    }

    private static double Beside(double value, int side) =>
        side > 0 ? Math.BitIncrement(value) : side < 0 ? Math.BitDecrement(value) : value;

    private void Assign(int place, long code)
    {
        var old = Codes[place];
        (reached[staged], before[staged]) = (place, old);
        staged++;
        if (code != old)
        {
            Codes[place] = code;
            foreach (var (consumer, slot) in consumers[place])
            {
                nodes[consumer]!.OnOperandChanged(slot, old, code);
                agenda.Enqueue(consumer);
            }
        }
    }

    private double Propagate(bool keep)
    {
        while (agenda.TryDequeue(out var place))
        {
            Assign(place, nodes[place]!.Evaluate(this, keep));
        }

        Steps += 2 * staged;
        (reachedCount, staged) = (staged, 0);
        return alarm is null && rootIsWhole ? Codes[root.Id] : CheckedValue();
    }

    private double CheckedValue()
    {
        if (alarm is not null && ExactValueOf(alarm) is { IsZero: false } ringing)
        {
            throw compiled.Structure.DomainErrors.FromCode(ringing).ToException(", in states that the simulation reached");
        }

        return rootIsWhole ? Codes[root.Id] : marks.Round(exact[root.Id]);
    }
}
