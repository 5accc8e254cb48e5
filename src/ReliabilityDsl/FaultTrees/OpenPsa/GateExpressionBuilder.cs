using System.Linq.Expressions;
using System.Reflection;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Builds the structure function of each gate as an expression tree. It does not use the .rel text, because printing
/// and parsing that text would take longer than solving most trees.
/// </summary>
internal sealed class GateExpressionBuilder : SuccessTreeBuilder<Expression>
{
    private static readonly ParameterExpression States = Expression.Parameter(typeof(StateVector), "x");
    private static readonly MethodInfo Indexer = typeof(StateVector).GetMethod("get_Item", [typeof(int)])!;
    private static readonly MethodInfo MinMethod = typeof(Phi).GetMethod(nameof(Phi.Min))!;
    private static readonly MethodInfo MaxMethod = typeof(Phi).GetMethod(nameof(Phi.Max))!;
    private static readonly MethodInfo AtLeastMethod = typeof(Phi).GetMethod(nameof(Phi.AtLeast))!;
    private static readonly Expression Zero = Expression.Constant(Rational.Zero);
    private static readonly Expression One = Expression.Constant(Rational.One);

    // The expression of each event, by the index of its definition.
    private readonly Expression[] expressions;

    public GateExpressionBuilder(OpenPsaModel tree, OpenPsaValues values)
    {
        expressions = new Expression[tree.Definitions.Count];
        for (var i = 0; i < tree.BasicEvents.Count; i++)
        {
            expressions[tree.BasicEvents[i].Index] = Expression.Call(States, Indexer, Expression.Constant(i));
        }

        foreach (var definition in tree.TopologicalOrder)
        {
            if (definition.Kind == OpenPsaDefinitionKind.Gate)
            {
                expressions[definition.Index] = Build(definition.Body!);
            }
            else if (definition.Kind == OpenPsaDefinitionKind.HouseEvent)
            {
                expressions[definition.Index] = Constant(values.Constants[definition].Value.IsZero);
            }
        }
    }

    public Expression<Func<StateVector, Rational>> GetStructureFunction(OpenPsaDefinition gate) =>
        Expression.Lambda<Func<StateVector, Rational>>(expressions[gate.Index], States);

    protected override Expression Reference(OpenPsaDefinition target) => expressions[target.Index];

    protected override Expression Constant(bool value) => value ? One : Zero;

    protected override Expression Not(Expression input) => AreEqual(input, Zero);

    protected override Expression All(List<Expression> inputs) => Expression.Call(MinMethod, NewArray(inputs));

    protected override Expression Any(List<Expression> inputs) => Expression.Call(MaxMethod, NewArray(inputs));

    protected override Expression AtLeast(int k, List<Expression> inputs) =>
        Expression.Call(AtLeastMethod, Expression.Constant(k), NewArray(inputs));

    // The number of ones is even if the two halves of the list have the same parity.
    protected override Expression Parity(List<Expression> inputs, bool isOdd)
    {
        if (inputs.Count == 1)
        {
            return isOdd ? inputs[0] : Not(inputs[0]);
        }

        var middle = inputs.Count / 2;
        var isEven = AreEqual(Parity(inputs[..middle], isOdd: true), Parity(inputs[middle..], isOdd: true));
        return isOdd ? Not(isEven) : isEven;
    }

    private static NewArrayExpression NewArray(List<Expression> inputs) =>
        Expression.NewArrayInit(typeof(Rational), inputs);

    private static ConditionalExpression AreEqual(Expression left, Expression right) =>
        Expression.Condition(Expression.Equal(left, right), One, Zero);
}
