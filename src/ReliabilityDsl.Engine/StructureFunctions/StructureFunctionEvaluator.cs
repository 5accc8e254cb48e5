namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>φ at one vector of physical values, in exact rationals and with no diagram. Safe to share between threads.</summary>
internal sealed class StructureFunctionEvaluator(StructureGraph structure)
{
    private readonly List<Gate> gates = GateFactory.TopologicalOrder(structure.Root);
    private readonly List<Gate> alarm = structure.DomainErrors.ErrorGate is { } root ? GateFactory.TopologicalOrder(root) : [];

    /// <exception cref="ModelException">The vector reaches a hazard.</exception>
    public Rational Evaluate(Rational[] values)
    {
        if (alarm.Count > 0 && Last(alarm, values) is { IsZero: false } ringing)
        {
            throw structure.DomainErrors.FromCode(ringing).ToException(" in these states");
        }

        return Last(gates, values);
    }

    private static Rational Last(List<Gate> gates, Rational[] values)
    {
        var known = new Rational[gates[^1].Id + 1];
        Converter<Gate, Rational> valueOf = operand => known[operand.Id];
        foreach (var gate in gates)
        {
            known[gate.Id] = gate.Kind == GateKind.Component ? values[gate.Index] : gate.Evaluate(Array.ConvertAll(gate.Operands, valueOf));
        }

        return known[^1];
    }
}
