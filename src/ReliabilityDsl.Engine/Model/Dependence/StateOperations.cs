using System.Diagnostics;

namespace ReliabilityDsl.Engine;

/// <summary>The operator of a <see cref="StateExpression.Operation"/>.</summary>
internal enum StateOperator
{
    /// <summary>Any number of operands, in any order.</summary>
    Sum,

    /// <summary>Any number of operands, in any order.</summary>
    Product,

    /// <summary>One operand or more, in any order. The maximum has k = 1, and the minimum has k = n.</summary>
    KthLargest,
    Divide,
    Modulo,
    Power,
    Abs,
    Floor,
    Less,
    Equal,
    Not,

    /// <summary>1 if no operand is 0. The operands after the first 0 are not evaluated.</summary>
    And,

    /// <summary>1 if some operand is not 0. The operands after that one are not evaluated.</summary>
    Or,

    /// <summary>A condition and two values, of which only the chosen one is evaluated.</summary>
    If,

    /// <summary>The maximum flow or the connectivity of a network, with one capacity for each link.</summary>
    Network,
}

/// <summary>The exact meaning of each <see cref="StateOperator"/>.</summary>
internal static class StateOperations
{
    /// <exception cref="ModelException">The operation has no value for these operands.</exception>
    public static Quantity Apply(StateExpression.Operation node, Func<StateExpression, Quantity> evaluate)
    {
        switch (node.Operator)
        {
            case StateOperator.If:
                var condition = evaluate(node.Operands[0]);
                return Quantity.Piece.Where(evaluate(node.Operands[condition.Value.IsZero ? 2 : 1]), condition);
            case StateOperator.And or StateOperator.Or:
                return Connect(node.Operands.Select(evaluate), stopsAt: node.Operator == StateOperator.Or);
            default:
                var operands = Array.ConvertAll(node.Operands, evaluate.Invoke);
                return FindDomainError(node.Operator, operands) is { } error
                    ? throw new ModelException(error, node)
                    : Compute(node, operands);
        }
    }

    private static Quantity Connect(IEnumerable<Quantity> operands, bool stopsAt)
    {
        var conditions = new List<Quantity>();
        var result = !stopsAt;
        foreach (var operand in operands)
        {
            conditions.Add(operand);
            if (operand.Value.IsZero != stopsAt)
            {
                result = stopsAt;
                break;
            }
        }

        return conditions.Aggregate(QuantityMath.FromTruth(result), Quantity.Piece.Where);
    }

    private static string? FindDomainError(StateOperator operation, Quantity[] x) => operation switch
    {
        StateOperator.Divide or StateOperator.Modulo when x[1].Value.IsZero => "division by zero",
        StateOperator.Power when !x[1].Value.IsInteger => $"the exponent {x[1].Value} is not a whole number",
        StateOperator.Power when x[0].Value.IsZero && x[1].Value.Sign < 0 => "zero has no negative power",
        StateOperator.Network when Array.Exists(x, capacity => capacity.Value.Sign < 0) => "a capacity is negative",
        _ => null,
    };

    private static Quantity Compute(StateExpression.Operation node, Quantity[] x) => node.Operator switch
    {
        StateOperator.Sum => x.Aggregate(QuantityMath.Zero, (sum, term) => sum + term),
        StateOperator.Product => x.Aggregate(QuantityMath.One, (product, factor) => product * factor),
        StateOperator.KthLargest => QuantityMath.KthLargest(node.K, x),
        StateOperator.Divide => x[0] / x[1],
        StateOperator.Modulo => QuantityMath.Modulo(x[0], x[1]),
        StateOperator.Power => Quantity.Power(x[0], x[1]),
        StateOperator.Abs => QuantityMath.Abs(x[0]),
        StateOperator.Floor => QuantityMath.Floor(x[0]),
        StateOperator.Less => QuantityMath.WhileOrdered(x[0], x[1], QuantityMath.FromTruth(x[0].Value < x[1].Value)),
        StateOperator.Equal => QuantityMath.WhileOrdered(x[0], x[1], QuantityMath.FromTruth(x[0].Value == x[1].Value)),
        StateOperator.Not => Quantity.Piece.Where(QuantityMath.FromTruth(x[0].Value.IsZero), x[0]),

        // Capacities are structural, so a network has no derivative in a parameter of one.
        StateOperator.Network => x.Aggregate(
            Quantity.Constant(node.Network!.Evaluate(Array.ConvertAll(x, capacity => capacity.Value))),
            Quantity.Piece.KinkAt),
        _ => throw new UnreachableException(),
    };
}
