namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// Finds the dominator of each gate: the lowest gate whose value alone determines it, because every path from a
/// component to the gate passes through it. The dominator of <c>min(a + b, 5) ≥ 3</c> is the sum. A gate whose operands
/// have different dominators is its own dominator.
/// </summary>
internal static class Dominators
{
    /// <summary>Returns the dominators, indexed by gate id. The gates must be in topological order.</summary>
    public static Gate[] Find(List<Gate> gates)
    {
        var dominators = new Gate[gates[^1].Id + 1];
        Func<Gate, Gate> dominatorOf = operand => dominators[operand.Id];
        foreach (var gate in gates)
        {
            dominators[gate.Id] = FindCommon(gate.Operands, dominatorOf) ?? gate;
        }

        return dominators;
    }

    /// <summary>Returns the dominator that all non-constant operands share, or null if there is none.</summary>
    public static Gate? FindCommon(Gate[] operands, Func<Gate, Gate> dominatorOf)
    {
        Gate? common = null;
        foreach (var operand in operands)
        {
            if (operand.IsConstant)
            {
                continue;
            }

            var dominator = dominatorOf(operand);
            common ??= dominator;
            if (dominator != common)
            {
                return null;
            }
        }

        return common;
    }
}
