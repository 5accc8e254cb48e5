using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>How often each gate of a <see cref="CompiledGateGraph"/> is used, and the symmetries that follow.</summary>
internal sealed class GateUses
{
    private readonly int[] counts;
    private readonly Gate?[] lastConsumers;
    private readonly int[] valueSets;

    public GateUses(CompiledGateGraph graph)
    {
        counts = new int[graph.GateCount];
        lastConsumers = new Gate?[graph.GateCount];
        foreach (var gate in graph.Gates)
        {
            foreach (var operand in gate.Operands)
            {
                counts[operand.Id]++;
                lastConsumers[operand.Id] = gate;
            }
        }

        CountUseAsOutput(graph.Structure.Root);
        CountUseAsOutput(graph.Structure.DomainErrors.ErrorGate);
        var numbers = new Dictionary<Rational[], int>(EqualityComparer<Rational[]>.Create(
            (a, b) => a.SequenceEqual(b), values => values.Aggregate(0, HashCode.Combine)));
        valueSets = Array.ConvertAll(graph.Structure.Factory.Variables, variable =>
            numbers.TryAdd(variable.Values, numbers.Count) ? numbers.Count - 1 : numbers[variable.Values]);
        Classes = FindClasses(graph);
    }

    /// <summary>
    /// For each component, the number of its class of exchangeable components. They have the same values, and enter
    /// one symmetric gate in the same way, so φ stays the same if two of them swap their current values.
    /// </summary>
    public int[] Classes { get; }

    /// <summary>Returns the number of operands that are this gate. A use as an output counts too.</summary>
    public int CountOf(Gate gate) => counts[gate.Id];

    /// <summary>Returns a number that is the same for all components with the same values.</summary>
    public int ValueSetOf(int component) => valueSets[component];

    private void CountUseAsOutput(Gate? output)
    {
        if (output is not null)
        {
            counts[output.Id]++;
        }
    }

    private Gate? OnlyConsumerOf(Gate gate) => counts[gate.Id] == 1 ? lastConsumers[gate.Id] : null;

    private int[] FindClasses(CompiledGateGraph graph)
    {
        var keys = new SequenceIndex();
        int[] classes = [.. Enumerable.Range(0, valueSets.Length).Select(component => keys.GetOrAdd(component))];
        foreach (var input in graph.Gates.Where(gate => gate.Kind == GateKind.Component))
        {
            // An operation with a constant, as in 50 × x or x ≥ 1, is a part of the way in which x enters.
            List<int> key = [valueSets[input.Index]];
            var gate = input;
            while (OnlyConsumerOf(gate) is { Operands: [var a, var b], Kind: not GateKind.Call, IsNetwork: false } next
                && (a.IsConstant || b.IsConstant))
            {
                key.AddRange((int)next.Kind, a.IsConstant ? a.Id : -1, b.IsConstant ? b.Id : -1);
                gate = next;
            }

            if (OnlyConsumerOf(gate) is
                { Kind: GateKind.Sum or GateKind.Product or GateKind.Min or GateKind.Max or GateKind.AtLeast } consumer)
            {
                classes[input.Index] = keys.GetOrAdd([consumer.Id, .. key]);
            }
        }

        return classes;
    }
}
