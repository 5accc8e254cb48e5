using System.Linq.Expressions;
using System.Reflection;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The expression tree of every gate. Going through .rel text would take longer than solving most trees.</summary>
internal sealed class GateExpressions : SuccessLogic<Expression>
{
    private static readonly ParameterExpression States = Expression.Parameter(typeof(StateVector), "x");
    private static readonly MethodInfo Indexer = typeof(StateVector).GetMethod("get_Item", [typeof(int)])!;
    private static readonly MethodInfo Min = Function(nameof(Phi.Min)), Max = Function(nameof(Phi.Max));
    private static readonly MethodInfo Vote = Function(nameof(Phi.AtLeast));
    private static readonly Expression Zero = Expression.Constant(Rational.Zero), One = Expression.Constant(Rational.One);

    private readonly Expression[] built;

    public GateExpressions(OpenPsaModel tree, OpenPsaValues values)
    {
        built = new Expression[tree.Definitions.Count];
        for (var i = 0; i < tree.BasicEvents.Count; i++)
        {
            built[tree.BasicEvents[i].Index] = Expression.Call(States, Indexer, Expression.Constant(i));
        }

        foreach (var definition in tree.TopologicalOrder)
        {
            if (definition.Kind == OpenPsaDefinitionKind.Gate)
            {
                built[definition.Index] = Read(definition.Body!);
            }
            else if (definition.Kind == OpenPsaDefinitionKind.HouseEvent)
            {
                built[definition.Index] = Constant(values.Constants[definition].Value.IsZero);
            }
        }
    }

    public Expression<Func<StateVector, Rational>> Of(OpenPsaDefinition gate) =>
        Expression.Lambda<Func<StateVector, Rational>>(built[gate.Index], States);

    protected override Expression Reference(OpenPsaDefinition target) => built[target.Index];

    protected override Expression Constant(bool value) => value ? One : Zero;

    protected override Expression Not(Expression input) => Same(input, Zero);

    protected override Expression All(List<Expression> inputs) => Expression.Call(Min, Many(inputs));

    protected override Expression Any(List<Expression> inputs) => Expression.Call(Max, Many(inputs));

    protected override Expression AtLeast(int k, List<Expression> inputs) => Expression.Call(Vote, Expression.Constant(k), Many(inputs));

    // A number of ones is even where its two halves have the same parity.
    protected override Expression Parity(List<Expression> inputs, bool isOdd)
    {
        if (inputs.Count == 1)
        {
            return isOdd ? inputs[0] : Not(inputs[0]);
        }

        var isEven = Same(Parity(inputs[..(inputs.Count / 2)], isOdd: true), Parity(inputs[(inputs.Count / 2)..], isOdd: true));
        return isOdd ? Not(isEven) : isEven;
    }

    private static MethodInfo Function(string name) => typeof(Phi).GetMethod(name)!;

    private static NewArrayExpression Many(List<Expression> inputs) => Expression.NewArrayInit(typeof(Rational), inputs);

    private static ConditionalExpression Same(Expression left, Expression right) =>
        Expression.Condition(Expression.Equal(left, right), One, Zero);
}
