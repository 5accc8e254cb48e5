using System.Diagnostics;
using ReliabilityDsl.Engine.Evaluation;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// The exact current value of every speed and condition on one sample path. A change is propagated from node to node,
/// and stops where a value stays the same.
/// </summary>
/// <remarks>
/// A node can be undefined, as after a division by zero. That is an error only if the value is read, because a speed
/// counts only while its state is occupied.
/// </remarks>
internal sealed class ExpressionValues
{
    private const int Defined = -1;

    private readonly KernelModel model;
    private readonly ExpressionNode[] nodes;
    private readonly PendingGateQueue pending;
    private readonly OperandSummary?[] summaries;
    private readonly Rational[] values;
    private readonly Dictionary<int, IncrementalConnectivity> connectivities = [];

    // By node: the node at which its domain error arises, and the number of its operands that are undefined.
    private readonly int[] errors, undefinedOperands;

    public ExpressionValues(KernelModel model)
    {
        this.model = model;
        nodes = model.Nodes;
        pending = new PendingGateQueue(nodes.Length);
        summaries = Array.ConvertAll(nodes, node => OperandSummary.TryCreate(node.Source));
        values = new Rational[nodes.Length];
        errors = Array.ConvertAll(nodes, _ => Defined);
        undefinedOperands = new int[nodes.Length];
        for (var id = 0; id < nodes.Length; id++)
        {
            if (nodes[id].Source is StateExpression.Constant constant)
            {
                Assign(id, constant.Value.Value, Defined);
            }
            else if (nodes[id].Source is StateExpression.Operation)
            {
                pending.Enqueue(id);
            }
        }
    }

    /// <summary>The nodes that are speeds or conditions, and have changed since the caller cleared this list.</summary>
    public List<int> ChangedRoots { get; } = [];

    /// <summary>Whether an expression was read at a point where it has no derivative.</summary>
    public bool HasKink { get; set; }

    /// <summary>Stages the new state of a component, for the next <see cref="Propagate"/>.</summary>
    public void Stage(int component, int state)
    {
        foreach (var id in model.Leaves[component])
        {
            var value = nodes[id].Source is StateExpression.IsInState test
                ? FromTruth(test.State == state)
                : model.Components[component].Type.States[state].Value;
            Assign(id, value, Defined);
        }
    }

    /// <summary>Stages the new value of a calendar or a storage.</summary>
    public void StageInput(int input, int rank)
    {
        foreach (var id in model.InputLeaves[input])
        {
            Assign(id, model.Inputs[input].Space.Values[rank], Defined);
        }
    }

    public void Propagate()
    {
        while (pending.TryDequeue(out var id))
        {
            var error = undefinedOperands[id] > 0 ? FindUndefinedOperand(id) : Defined;
            var value = error == Defined ? Compute(id) : null;
            Assign(id, value ?? Rational.Zero, value is null && error == Defined ? id : error);
        }
    }

    /// <exception cref="ModelException">The expression is undefined in the current states.</exception>
    public Rational Read(int id) => errors[id] == Defined ? values[id] : throw CreateDomainError(errors[id]);

    /// <inheritdoc cref="Read"/>
    public bool Holds(int condition)
    {
        var holds = !Read(condition).IsZero;
        HasKink |= nodes[condition].HasDerivative && Differentiate(condition) is var slope
            && (double.IsNaN(slope) || (slope != 0 && !holds));
        return holds;
    }

    /// <summary>Returns the derivative of a defined expression in the perturbed parameter, or NaN at a kink.</summary>
    public double Differentiate(int id) =>
        nodes[id].HasDerivative ? new ExpressionDerivative(nodes, values).Of(id) : 0;

    private static Rational FromTruth(bool holds) => holds ? Rational.One : Rational.Zero;

    private void Assign(int id, Rational value, int error)
    {
        var before = values[id];
        var errorBefore = errors[id];

        // The derivative of a node can change while its value does not.
        if (value == before && error == errorBefore && !nodes[id].HasDerivative)
        {
            return;
        }

        values[id] = value;
        errors[id] = error;
        var undefinedChange = (error == Defined ? 0 : 1) - (errorBefore == Defined ? 0 : 1);
        foreach (var consumer in model.Consumers[id])
        {
            summaries[consumer]?.Replace(before, value);
            undefinedOperands[consumer] += undefinedChange;
            pending.Enqueue(consumer);
        }

        if (!model.Readers[id].IsEmpty)
        {
            ChangedRoots.Add(id);
        }
    }

    // Only the operands that the operator evaluates can make it undefined. An undefined node holds the value 0.
    private int FindUndefinedOperand(int id)
    {
        var operands = nodes[id].Operands;
        var operation = ((StateExpression.Operation)nodes[id].Source).Operator;
        if (operation == StateOperator.If && errors[operands[0]] == Defined)
        {
            return errors[operands[values[operands[0]].IsZero ? 2 : 1]];
        }

        foreach (var operand in operands)
        {
            var decides = operation == (values[operand].IsZero ? StateOperator.And : StateOperator.Or);
            if (errors[operand] != Defined || decides)
            {
                return errors[operand];
            }
        }

        return Defined;
    }

    /// <summary>Returns the value of an operation, or null if its operands are outside its domain.</summary>
    private Rational? Compute(int id)
    {
        if (summaries[id] is { } summary)
        {
            return summary.Value;
        }

        var operands = nodes[id].Operands;
        var operation = (StateExpression.Operation)nodes[id].Source;
        var x = values[operands[0]];
        var y = operands.Length > 1 ? values[operands[1]] : Rational.Zero;
        return operation.Operator switch
        {
            StateOperator.Less => FromTruth(x < y),
            StateOperator.Equal => FromTruth(x == y),
            StateOperator.Not => FromTruth(x.IsZero),
            StateOperator.If => x.IsZero ? values[operands[2]] : y,
            StateOperator.Abs => x.Abs(),
            StateOperator.Floor => x.Floor(),
            StateOperator.Divide or StateOperator.Modulo when y.IsZero => null,
            StateOperator.Divide => x / y,
            StateOperator.Modulo => Phi.Mod(x, y),
            StateOperator.Power when !y.IsInteger || (x.IsZero && y.Sign < 0) => null,
            StateOperator.Power => x.Pow(y.Numerator),
            StateOperator.Network => ComputeNetwork(id, operation.Network!, operands),
            _ => throw new UnreachableException(),
        };
    }

    private Rational? ComputeNetwork(int id, INetwork network, int[] operands)
    {
        if (Array.Exists(operands, operand => values[operand].Sign < 0))
        {
            return null;
        }

        if (network is not ConnectivityNetwork { Graph: var graph })
        {
            return network.Evaluate(Array.ConvertAll(operands, operand => values[operand]));
        }

        if (!connectivities.TryGetValue(id, out var connectivity))
        {
            connectivities[id] = connectivity = new IncrementalConnectivity(graph);
        }

        for (var link = 0; link < operands.Length; link++)
        {
            connectivity.Stage(link, !values[operands[link]].IsZero);
        }

        return FromTruth(connectivity.Commit());
    }

    private ModelException CreateDomainError(int id)
    {
        var operation = (StateExpression.Operation)nodes[id].Source;
        var cause = operation.Operator switch
        {
            StateOperator.Network => "a capacity is negative",
            StateOperator.Power when values[nodes[id].Operands[1]] is { IsInteger: false } exponent =>
                $"the exponent {exponent} is not a whole number",
            StateOperator.Power => "zero has no negative power",
            _ => "division by zero",
        };
        return new ModelException($"{cause}, in states that the simulation reached", operation);
    }
}
