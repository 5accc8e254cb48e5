using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A speed or a condition: a formula over the current states of components. It refers to components by name, so two
/// components can refer to each other. A condition holds if its value is not 0, and a comparison gives 0 or 1. It is
/// immutable.
/// </summary>
public sealed class StateFormula
{
    private StateFormula(Func<DependenceResolver, StateExpression> resolve) => Resolve = resolve;

    internal Func<DependenceResolver, StateExpression> Resolve { get; }

    /// <summary>A constant.</summary>
    public static implicit operator StateFormula(double value) => Constant(value);

    /// <summary>A formula in the model's parameters.</summary>
    public static implicit operator StateFormula(ParameterFormula value)
    {
        var quantity = ParameterFormula.Read(value);
        return new(_ => new StateExpression.Constant(quantity));
    }

    /// <summary>The sum.</summary>
    public static StateFormula operator +(StateFormula left, StateFormula right) => Sum(left, right);

    /// <summary>The difference.</summary>
    public static StateFormula operator -(StateFormula left, StateFormula right) => Sum(left, -1 * right);

    /// <summary>The product.</summary>
    public static StateFormula operator *(StateFormula left, StateFormula right) =>
        Apply(StateOperator.Product, left, right);

    /// <summary>The quotient. A division by zero is an error if it can be reached.</summary>
    public static StateFormula operator /(StateFormula left, StateFormula right) =>
        Apply(StateOperator.Divide, left, right);

    /// <summary>Whether the left value is smaller.</summary>
    public static StateFormula operator <(StateFormula left, StateFormula right) =>
        Apply(StateOperator.Less, left, right);

    /// <summary>Whether the left value is larger.</summary>
    public static StateFormula operator >(StateFormula left, StateFormula right) => right < left;

    /// <summary>Whether the left value is smaller or equal.</summary>
    public static StateFormula operator <=(StateFormula left, StateFormula right) => !(right < left);

    /// <summary>Whether the left value is larger or equal.</summary>
    public static StateFormula operator >=(StateFormula left, StateFormula right) => !(left < right);

    /// <summary>Whether both conditions hold. The right one is evaluated only if the left one holds.</summary>
    public static StateFormula operator &(StateFormula left, StateFormula right) =>
        Apply(StateOperator.And, left, right);

    /// <summary>Whether either condition holds. The right one is evaluated only if the left one does not.</summary>
    public static StateFormula operator |(StateFormula left, StateFormula right) =>
        Apply(StateOperator.Or, left, right);

    /// <summary>Whether the condition does not hold.</summary>
    public static StateFormula operator !(StateFormula condition) => Apply(StateOperator.Not, condition);

    /// <summary>An exact constant, such as 1/3.</summary>
    public static StateFormula Constant(Rational value) => new(_ => new StateExpression.Constant(value));

    /// <summary>The physical value of the component with this name.</summary>
    public static StateFormula ValueOf(string component)
    {
        ArgumentException.ThrowIfNullOrEmpty(component);
        return new(resolver => new StateExpression.ValueOf(resolver.IndexOf(component)));
    }

    /// <summary>The value of a calendar at the time.</summary>
    public static StateFormula ValueOf(ModelCalendar calendar)
    {
        ArgumentNullException.ThrowIfNull(calendar);
        return new(resolver => new StateExpression.CalendarValue(resolver.IndexOf(calendar)));
    }

    /// <summary>Whether the component with this name is in this state.</summary>
    public static StateFormula IsInState(string component, string state)
    {
        ArgumentException.ThrowIfNullOrEmpty(component);
        ArgumentException.ThrowIfNullOrEmpty(state);
        return new(resolver => resolver.TestState(component, state));
    }

    /// <summary>One of two values. Only the chosen one is evaluated.</summary>
    public static StateFormula If(StateFormula condition, StateFormula ifTrue, StateFormula ifFalse) =>
        Apply(StateOperator.If, condition, ifTrue, ifFalse);

    /// <summary>The sum of any number of values.</summary>
    public static StateFormula Sum(params StateFormula[] values) => Apply(StateOperator.Sum, values);

    private static StateFormula Apply(StateOperator operation, params StateFormula[] operands)
    {
        var copy = ArgumentChecks.CopyOfItems(operands);
        return new(resolver => new StateExpression.Operation(operation, Array.ConvertAll(copy, resolver.Resolve)));
    }
}
