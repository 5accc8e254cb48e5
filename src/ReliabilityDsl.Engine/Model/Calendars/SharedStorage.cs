using System.Linq.Expressions;

namespace ReliabilityDsl.Engine;

using StructureFunction = Expression<Func<StateVector, Rational>>;

/// <summary>
/// A buffer between a supply and a demand, such as a tank. Its content changes at the <see cref="NetInflow"/>, and
/// stays between 0 and the capacity. Its variable in φ says only whether it has content. What it delivers is a
/// function of that variable, the supply and the demand, and that function is a part of φ (<see cref="Deliver"/>).
/// </summary>
/// <param name="Name">The name under which results are reported.</param>
/// <param name="Supply">A function of the variables of φ. It can read other storages, but there is no cycle.</param>
/// <param name="Demand">The same. Both lambdas have one parameter object.</param>
/// <param name="Capacity">The maximum content, as flow × time. It is above zero.</param>
/// <param name="Start">The content at time 0, from 0 to the capacity.</param>
/// <param name="MaxRate">The limit on filling and on draining, which is above zero, or null for none.</param>
internal sealed record SharedStorage(
    string Name,
    StructureFunction Supply,
    StructureFunction Demand,
    Quantity Capacity,
    Quantity Start,
    Rational? MaxRate)
{
    /// <summary>The variable of every storage. A state is its rank and its value.</summary>
    public static StateSpace Space { get; } = new([new State("empty", 0, []), new State("filled", 1, [])]);

    /// <summary>Supply less demand, within the rate limit: the slope of the content between its bounds.</summary>
    public StructureFunction NetInflow => field ??= Expression.Lambda<Func<StateVector, Rational>>(
        Clamp(Expression.Subtract(Supply.Body, Demand.Body)), Supply.Parameters);

    /// <summary>The variables of φ that its supply and its demand read, in ascending order.</summary>
    public int[] Variables => field ??= VariableFinder.Find(NetInflow);

    /// <summary>The expression for what a storage delivers, given its variable, which is 0 or 1.</summary>
    public static Expression Deliver(Expression supply, Expression demand, Expression variable, Rational? maxRate)
    {
        var isEmpty = Expression.Equal(variable, Expression.Constant(Rational.Zero));
        return maxRate is { } rate
            ? Call(nameof(Phi.Min), demand, Expression.Add(
                supply, Expression.Multiply(variable, Expression.Constant(rate))))
            : Expression.Condition(isEmpty, Call(nameof(Phi.Min), demand, supply), demand);
    }

    /// <summary>Returns the argument that is out of range and the reason, or null if all are valid.</summary>
    public static (string Argument, string Reason)? FindError(Rational capacity, Rational start, Rational? maxRate)
    {
        if (capacity.Sign <= 0)
        {
            return ("capacity", $"the capacity of a storage must be above zero, but is {capacity}");
        }

        if (start.Sign < 0 || start > capacity)
        {
            return ("start", $"the start of a storage must lie between 0 and its capacity {capacity}, but is {start}");
        }

        return maxRate is { Sign: <= 0 }
            ? ("rate", $"the rate of a storage must be above zero, but is {maxRate}")
            : null;
    }

    /// <summary>The same with each quantity replaced.</summary>
    /// <exception cref="ModelException">The capacity or the start is then out of range.</exception>
    public SharedStorage Map(Func<Quantity, Quantity> map)
    {
        var mapped = this with { Capacity = map(Capacity), Start = map(Start) };
        return FindError(mapped.Capacity.Value, mapped.Start.Value, MaxRate) is { } error
            ? throw new ModelException(error.Reason)
            : mapped;
    }

    private static MethodCallExpression Call(string function, params Expression[] operands) =>
        Expression.Call(typeof(Phi).GetMethod(function)!, Expression.NewArrayInit(typeof(Rational), operands));

    private Expression Clamp(Expression flow) => MaxRate is { } rate
        ? Call(nameof(Phi.Max), Expression.Constant(-rate), Call(nameof(Phi.Min), Expression.Constant(rate), flow))
        : flow;
}
