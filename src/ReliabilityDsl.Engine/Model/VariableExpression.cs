using System.Linq.Expressions;
using System.Reflection;

namespace ReliabilityDsl.Engine;

/// <summary>
/// The node for <c>x[index]</c> in a structure function whose parameter is <see cref="Vector"/>. It is a quarter of the
/// size of a call of the indexer, and needs no reflection to create or to read.
/// </summary>
internal sealed class VariableExpression(int index) : Expression
{
    public static ParameterExpression Vector { get; } = Parameter(typeof(StateVector), "x");

    /// <summary>The index in <see cref="MultistateSystem.Variables"/>.</summary>
    public int Index => index;

    public override ExpressionType NodeType => ExpressionType.Extension;

    public override Type Type => typeof(Rational);

    public override bool CanReduce => true;

    private static MethodInfo Indexer => field ??= typeof(StateVector).GetMethod("get_Item", [typeof(int)])!;

    public override Expression Reduce() => Call(Vector, Indexer, Constant(index));
}
