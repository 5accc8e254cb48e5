using System.Linq.Expressions;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine;

/// <summary>Finds the variables of φ that a function reads. It visits a shared subexpression once.</summary>
internal sealed class VariableFinder : ExpressionVisitor
{
    private readonly HashSet<Expression> visited = [];
    private readonly Stack<Expression> deferred = [];
    private readonly SortedSet<int> variables = [];

    /// <summary>Returns their indices in <see cref="MultistateSystem.Variables"/>, in ascending order.</summary>
    public static int[] Find(LambdaExpression function)
    {
        var finder = new VariableFinder();
        finder.deferred.Push(function.Body);
        while (finder.deferred.TryPop(out var node))
        {
            finder.Visit(node);
        }

        return [.. finder.variables];
    }

    public override Expression? Visit(Expression? node)
    {
        if (node is VariableExpression variable)
        {
            variables.Add(variable.Index);
        }
        else if (node is MethodCallExpression { Object: { } vector } call
            && call.Arguments is [ConstantExpression { Value: int index }]
            && vector.Type == typeof(StateVector))
        {
            variables.Add(index);
        }
        else if (node is not null && !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            deferred.Push(node);
        }
        else if (node is not null && visited.Add(node))
        {
            base.Visit(node);
        }

        return node;
    }
}
