using ReliabilityDsl.Engine.MaximumFlow;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>Evaluates one gate for an <see cref="IncrementalEvaluator"/>. At first, all operands are zero.</summary>
internal abstract class GateEvaluator
{
    /// <summary>Receives the change of an operand since the last commit.</summary>
    public virtual void OnOperandChanged(int operand, long before, long after)
    {
    }

    /// <summary>
    /// Returns the gate's code if only this operand changed, or null if no quick method gives it. It changes no state.
    /// The evaluator already holds the operand's new code.
    /// </summary>
    public virtual long? TryEvaluateWith(
        IncrementalEvaluator evaluator, int gateId, int operand, long before, long after) => null;

    /// <summary>Returns the gate's code after the received changes, and then commits or discards them.</summary>
    public abstract long Evaluate(IncrementalEvaluator evaluator, bool commit);
}

/// <summary>Evaluates one or more gates by compiled code. It has no state, so threads share it.</summary>
internal sealed class CompiledGateEvaluator(Func<long[], int[], long> function, Gate[] operands) : GateEvaluator
{
    private readonly int[] operandIds = Array.ConvertAll(operands, operand => operand.Id);

    public Gate[] Operands => operands;

    public override long? TryEvaluateWith(
        IncrementalEvaluator evaluator, int gateId, int operand, long before, long after) =>
        function(evaluator.Codes, operandIds);

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit) => function(evaluator.Codes, operandIds);
}

/// <summary>Evaluates a sum by adding the change of each operand.</summary>
internal sealed class SumGateEvaluator(long[] factors) : GateEvaluator
{
    private long committedSum, sum;

    public override void OnOperandChanged(int operand, long before, long after) =>
        sum += (after - before) * factors[operand];

    public override long? TryEvaluateWith(
        IncrementalEvaluator evaluator, int gateId, int operand, long before, long after) =>
        sum + (after - before) * factors[operand];

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit)
    {
        var value = sum;
        sum = committedSum = commit ? sum : committedSum;
        return value;
    }
}

/// <summary>Evaluates a k-out-of-n gate with Boolean operands. This includes AND and OR gates.</summary>
internal sealed class VotingGateEvaluator(int k) : GateEvaluator
{
    private long committedVotes, votes;

    public override void OnOperandChanged(int operand, long before, long after) => votes += after - before;

    public override long? TryEvaluateWith(
        IncrementalEvaluator evaluator, int gateId, int operand, long before, long after) =>
        votes + after - before >= k ? 1 : 0;

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit)
    {
        var value = votes >= k ? 1 : 0;
        votes = committedVotes = commit ? votes : committedVotes;
        return value;
    }
}

/// <summary>Evaluates the maximum flow of a network, whose operands are the capacities of its links.</summary>
internal sealed class MaxFlowGateEvaluator(FlowGraph graph, long[] factors) : GateEvaluator
{
    private readonly IncrementalMaxFlow flow = new(graph, factors.Length);

    public override void OnOperandChanged(int operand, long before, long after) =>
        flow.StageCapacity(operand, ToCapacity(operand, after));

    public override long? TryEvaluateWith(
        IncrementalEvaluator evaluator, int gateId, int operand, long before, long after) =>
        flow.IsUnaffectedBy(operand, ToCapacity(operand, after)) ? evaluator.Codes[gateId] : null;

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit)
    {
        var value = commit ? flow.Commit() : flow.EvaluateTrial();
        evaluator.Steps += flow.TakeSteps();
        return value;
    }

    // A negative capacity is a domain error, which the error gate reports.
    private long ToCapacity(int operand, long code) => Math.Max(code, 0) * factors[operand];
}

/// <summary>Evaluates the connectivity of a network, whose operands are the capacities of its links.</summary>
internal sealed class ConnectivityGateEvaluator(ConnectivityGraph graph) : GateEvaluator
{
    private readonly IncrementalConnectivity connectivity = new(graph);

    public override void OnOperandChanged(int operand, long before, long after) =>
        connectivity.Stage(operand, after > 0);

    public override long? TryEvaluateWith(
        IncrementalEvaluator evaluator, int gateId, int operand, long before, long after) =>
        connectivity.IsUnaffectedBy(operand, after > 0) ? evaluator.Codes[gateId] : null;

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit)
    {
        var isConnected = commit ? connectivity.Commit() : connectivity.EvaluateTrial();
        evaluator.Steps += connectivity.TakeSteps();
        return isConnected ? 1 : 0;
    }
}

/// <summary>Evaluates a gate in rational arithmetic, where integer arithmetic would not be exact.</summary>
internal sealed class RationalGateEvaluator(Gate gate) : GateEvaluator
{
    // This is a rough estimate of the cost of one operation on rationals.
    private const int StepsPerOperand = 20;

    private readonly Rational[] operands = new Rational[gate.Operands.Length];

    public override long Evaluate(IncrementalEvaluator evaluator, bool commit)
    {
        for (var index = 0; index < operands.Length; index++)
        {
            operands[index] = evaluator.ExactValueOf(gate.Operands[index]);
        }

        evaluator.Steps += StepsPerOperand * operands.Length;
        return evaluator.Encode(gate, gate.Evaluate(operands));
    }
}
