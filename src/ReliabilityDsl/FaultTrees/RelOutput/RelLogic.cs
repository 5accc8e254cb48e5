namespace ReliabilityDsl.FaultTrees;

/// <summary>Builds Boolean expressions of the .rel language, and simplifies constant operands away.</summary>
internal static class RelLogic
{
    public static RelExpression True { get; } = new("1");

    public static RelExpression False { get; } = new("0");

    public static RelExpression All(params IEnumerable<RelExpression> operands) =>
        Connect("and", operands, neutral: True, absorbing: False);

    public static RelExpression Any(params IEnumerable<RelExpression> operands) =>
        Connect("or", operands, neutral: False, absorbing: True);

    public static RelExpression Not(RelExpression operand) => operand.Text switch
    {
        "1" => False,
        "0" => True,
        _ => operand.NegatedOperand ?? RelExpression.Not(operand),
    };

    public static RelExpression AtLeast(int count, IEnumerable<RelExpression> operands)
    {
        var open = operands.Where(operand => operand != False).ToList();
        count -= open.RemoveAll(operand => operand == True);
        return count switch
        {
            <= 0 => True,
            1 => Any(open),
            _ when count > open.Count => False,
            _ when count == open.Count => All(open),
            _ => RelExpression.Call("atleast", open.Prepend(RelExpression.Number(count))),
        };
    }

    public static RelExpression If(RelExpression condition, RelExpression whenTrue, RelExpression whenFalse)
    {
        if (condition == True || condition == False || whenTrue == whenFalse)
        {
            return condition == True ? whenTrue : whenFalse;
        }

        return condition.NegatedOperand is { } opposite
            ? If(opposite, whenFalse, whenTrue)
            : new(
                $"if {condition.Text} then {whenTrue.AsOperand(RelPrecedence.Logic)} else {whenFalse.Text}",
                RelPrecedence.If);
    }

    /// <summary>The test whether a component is in a state.</summary>
    public static RelExpression IsInState(RelExpression component, string state) =>
        new($"{component.Text} is {RelExpression.Name(state).Text}", RelPrecedence.Comparison);

    private static RelExpression Connect(
        string symbol, IEnumerable<RelExpression> operands, RelExpression neutral, RelExpression absorbing)
    {
        var open = operands.Where(operand => operand != neutral).Distinct().ToList();
        return open switch
        {
            [] => neutral,
            [var only] => only,
            _ => open.Contains(absorbing) ? absorbing : RelExpression.Join(symbol, RelPrecedence.Logic, open),
        };
    }
}
