using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>A gate in a running simulation. At first it takes all its operands to be zero.</summary>
internal abstract class GateEvaluator
{
    /// <summary>Hears that an operand has changed since the last evaluation that was kept.</summary>
    public virtual void OnOperandChanged(int slot, long before, long after)
    {
    }

    /// <summary>Whether it can tell at once that this change alone, which the evaluator now holds, leaves its value as it is.</summary>
    public virtual bool IsUnaffectedBy(IncrementalEvaluator evaluator, int place, int slot, long before, long after) => false;

    /// <summary>Its value after the changes that it has heard of, which it then keeps or forgets.</summary>
    public abstract long Evaluate(IncrementalEvaluator evaluator, bool keep);
}

/// <summary>Compiled code. It has no state, so threads share it.</summary>
internal sealed class CompiledGateEvaluator(Func<long[], int[], long> code, Gate[] operands) : GateEvaluator
{
    private readonly int[] places = Array.ConvertAll(operands, operand => operand.Id);

    public Gate[] Operands => operands;

    public override bool IsUnaffectedBy(IncrementalEvaluator evaluator, int place, int slot, long before, long after) =>
        code(evaluator.Codes, places) == evaluator.Codes[place];

    public override long Evaluate(IncrementalEvaluator evaluator, bool keep) => code(evaluator.Codes, places);
}

internal sealed class SumGateEvaluator(long[] factors) : GateEvaluator
{
    private long kept, sum;

    public override void OnOperandChanged(int slot, long before, long after) => sum += (after - before) * factors[slot];

    public override long Evaluate(IncrementalEvaluator evaluator, bool keep)
    {
        var value = sum;
        sum = kept = keep ? sum : kept;
        return value;
    }
}

/// <summary>Whether at least k operands are 1, where each is 0 or 1: the gates of a fault tree.</summary>
internal sealed class VotingGateEvaluator(int k) : GateEvaluator
{
    private long kept, votes;

    public override void OnOperandChanged(int slot, long before, long after) => votes += after - before;

    public override bool IsUnaffectedBy(IncrementalEvaluator evaluator, int place, int slot, long before, long after) =>
        votes + after - before >= k == votes >= k;

    public override long Evaluate(IncrementalEvaluator evaluator, bool keep)
    {
        var value = votes >= k ? 1 : 0;
        votes = kept = keep ? votes : kept;
        return value;
    }
}

/// <summary>A gate that whole numbers cannot hold. If it has no unit either, its code only tells that its value has changed.</summary>
internal sealed class RationalGateEvaluator(Gate gate, FixedPointScales units) : GateEvaluator
{
    private readonly Rational[] operands = new Rational[gate.Operands.Length];

    public override long Evaluate(IncrementalEvaluator evaluator, bool keep)
    {
        for (var slot = 0; slot < operands.Length; slot++)
        {
            operands[slot] = evaluator.ExactValueOf(gate.Operands[slot]);
        }

        evaluator.Steps += 20 * operands.Length;
        var value = gate.Evaluate(operands);
        return units.ScaleOf(gate) is { } unit ? FixedPointScales.ToFixedPoint(value, unit) : evaluator.StoreExactValue(gate.Id, value);
    }
}
