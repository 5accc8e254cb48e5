namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// Evaluates φ for one vector of physical values, in exact rationals and without an MDD. It is thread-safe.
/// </summary>
internal sealed class StructureFunctionEvaluator(StructureGraph structure)
{
    private readonly List<Gate> gates = GateFactory.TopologicalOrder(structure.Root);
    private readonly List<Gate> errorGates =
        structure.DomainErrors.ErrorGate is { } errorGate ? GateFactory.TopologicalOrder(errorGate) : [];

    /// <exception cref="ModelException">The values cause a domain error.</exception>
    public Rational Evaluate(Rational[] values)
    {
        if (errorGates.Count > 0 && EvaluateRoot(errorGates, values) is { IsZero: false } errorCode)
        {
            throw structure.DomainErrors.FromCode(errorCode).ToException(" in these states");
        }

        return EvaluateRoot(gates, values);
    }

    private static Rational EvaluateRoot(List<Gate> gates, Rational[] componentValues)
    {
        var gateValues = new Rational[gates[^1].Id + 1];
        Converter<Gate, Rational> valueOf = operand => gateValues[operand.Id];
        foreach (var gate in gates)
        {
            gateValues[gate.Id] = gate.Kind == GateKind.Component
                ? componentValues[gate.Index]
                : gate.Evaluate(Array.ConvertAll(gate.Operands, valueOf));
        }

        return gateValues[^1];
    }
}
