using static ReliabilityDsl.FaultTrees.RelLogic;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The states and transitions of the components that stand for gates with memory.</summary>
internal static class GateStates
{
    public const string Waiting = "waiting";

    /// <summary>The state of a priority gate that can never fail, because its children failed out of order.</summary>
    public const string FailSafe = "failsafe";

    public const string Failed = "failed";

    public static RelExpression IsIn(DftElement gate, string state) => IsInState(RelExpression.Name(gate.Name), state);

    /// <summary>The test whether a spare gate that shares spares has this child in use.</summary>
    public static RelExpression Uses(DftElement gate, DftElement child) => IsIn(gate, GetState(child));

    /// <summary>The condition under which a waiting priority gate fails.</summary>
    public static RelExpression PriorityGateFails(DftElement gate, Func<DftElement, RelExpression> works) =>
        Not(Any(gate.Children.Take(gate.Kind == DftElementKind.PriorityOr ? 1 : int.MaxValue).Select(works)));

    public static IEnumerable<string> PrintBody(DftElement gate, Func<DftElement, RelExpression> works) =>
        gate.Kind == DftElementKind.Spare ? PrintSpareGate(gate, works) : PrintPriorityGate(gate, works);

    public static string PrintTransition(string from, string to, RelExpression condition) =>
        $"{RelExpression.Name(from).Text} -> {RelExpression.Name(to).Text} when {condition.Text}";

    private static string GetState(DftElement child) => $"uses_{child.Name}";

    private static IEnumerable<string> PrintPriorityGate(DftElement gate, Func<DftElement, RelExpression> works)
    {
        var children = gate.Children.ConvertAll(child => works(child));
        var isOutOfOrder = gate.Kind == DftElementKind.PriorityOr
            ? Not(All(children.Skip(1)))
            : Any(children.Zip(children.Skip(1), (left, right) => All(left, Not(right))));
        return
        [
            $"state {Waiting} = 1",
            $"state {FailSafe} = 1",
            $"state {Failed} = 0",
            PrintTransition(Waiting, Failed, PriorityGateFails(gate, works)),
            PrintTransition(Waiting, FailSafe, isOutOfOrder),
        ];
    }

    private static IEnumerable<string> PrintSpareGate(DftElement gate, Func<DftElement, RelExpression> works)
    {
        foreach (var child in gate.Children)
        {
            yield return $"state {RelExpression.Name(GetState(child)).Text} = 1";
        }

        yield return $"state {Failed} = 0";
        foreach (var (index, current) in gate.Children.Index())
        {
            var isLost = Not(works(current));
            foreach (var next in gate.Children.Skip(index + 1))
            {
                var isFree = Not(Any(next.SpareGates.Where(other => other != gate).Select(other => Uses(other, next))));
                yield return PrintTransition(GetState(current), GetState(next), All(isLost, works(next), isFree));
            }

            yield return PrintTransition(GetState(current), Failed, isLost);
        }
    }
}
