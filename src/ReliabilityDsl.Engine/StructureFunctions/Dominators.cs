namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// A gate's <i>head</i> is the lowest gate whose value alone decides it, and itself if there is no other: the head of
/// <c>min(a + b, 5) ≥ 3</c> is the sum.
/// </summary>
internal static class Dominators
{
    /// <summary>The heads, by id, of a root and all that it uses, given each after its operands.</summary>
    public static Gate[] Find(List<Gate> gates)
    {
        var heads = new Gate[gates[^1].Id + 1];
        Func<Gate, Gate> headOf = operand => heads[operand.Id];
        foreach (var gate in gates)
        {
            heads[gate.Id] = FindCommon(gate.Operands, headOf) ?? gate;
        }

        return heads;
    }

    /// <summary>The head of all the operands that are not constants, if they have the same.</summary>
    public static Gate? FindCommon(Gate[] operands, Func<Gate, Gate> headOf)
    {
        Gate? shared = null;
        foreach (var operand in operands)
        {
            if (!operand.IsConstant && headOf(operand) is var head && (shared ??= head) != head)
            {
                return null;
            }
        }

        return shared;
    }
}
