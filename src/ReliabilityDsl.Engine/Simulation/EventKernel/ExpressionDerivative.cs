namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// Differentiates speeds and conditions in one parameter, at their current values (forward-mode automatic
/// differentiation). The result is NaN at a kink or a step, such as a comparison of two equal values that move apart.
/// </summary>
internal sealed class ExpressionDerivative(ExpressionNode[] nodes, Rational[] values)
{
    private readonly Dictionary<int, double> known = [];

    public double Of(int id)
    {
        if (!nodes[id].HasDerivative || nodes[id].Source is not StateExpression.Operation operation)
        {
            return nodes[id].Derivative;
        }

        return known.TryGetValue(id, out var derivative) ? derivative : known[id] = OfOperation(id, operation.Operator);
    }

    // A piecewise constant function has the derivative 0, unless its argument moves and is at a step.
    private static double OfStep(bool isAtStep, double slope) =>
        double.IsNaN(slope) || (isAtStep && slope != 0) ? double.NaN : 0;

    private double OfOperation(int id, StateOperator operation)
    {
        var operands = nodes[id].Operands;
        var x = operands[0];
        var y = operands[^1];
        return operation switch
        {
            StateOperator.Sum => operands.Sum(Of),
            StateOperator.Product => operands.Select((_, factor) => OfFactor(operands, factor)).Sum(),
            StateOperator.Divide => (Of(x) - ValueOf(id) * Of(y)) / ValueOf(y),
            StateOperator.Modulo => Of(x) - (values[x] / values[y]).Floor().ToDouble() * Of(y)
                + OfStep(values[id].IsZero, Of(x) * ValueOf(y) - ValueOf(x) * Of(y)),
            StateOperator.Power => OfStep(isAtStep: true, Of(y))
                + (values[y].IsZero ? 0 : ValueOf(y) * Math.Pow(ValueOf(x), ValueOf(y) - 1) * Of(x)),
            StateOperator.Abs => OfTruth(x) + values[x].Sign * Of(x),
            StateOperator.Floor => OfStep(values[x].IsInteger, Of(x)),
            StateOperator.Less or StateOperator.Equal => OfStep(values[x] == values[y], Of(x) - Of(y)),
            StateOperator.Not => OfTruth(x),
            StateOperator.If => OfTruth(x) + Of(operands[values[x].IsZero ? 2 : 1]),
            StateOperator.And => OfConnective(operands, stopsAtZero: true),
            StateOperator.Or => OfConnective(operands, stopsAtZero: false),
            StateOperator.KthLargest =>
                operands.Where(operand => values[operand] == values[id]).Select(Of).Distinct().ToList() is [var only]
                    ? only
                    : double.NaN,
            _ => operands.Sum(operand => OfStep(isAtStep: true, Of(operand))),
        };
    }

    private double ValueOf(int id) => values[id].ToDouble();

    private double OfTruth(int id) => OfStep(values[id].IsZero, Of(id));

    private double OfFactor(int[] operands, int factor) => Of(operands[factor]) is not 0 and var slope
        ? operands.Where((_, other) => other != factor).Aggregate(slope, (product, id) => product * ValueOf(id))
        : 0;

    private double OfConnective(int[] operands, bool stopsAtZero)
    {
        var last = Array.FindIndex(operands, operand => values[operand].IsZero == stopsAtZero);
        return operands.Take(last < 0 ? operands.Length : last + 1).Sum(OfTruth);
    }
}
