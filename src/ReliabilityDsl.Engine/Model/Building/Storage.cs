using System.Linq.Expressions;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A buffer between a supply and a demand, such as a tank. A surplus fills it until it is full, and a deficit is made
/// up from it until it is empty. A structure function reads what it delivers as <c>x[storage]</c>. It is immutable.
/// </summary>
public sealed class Storage
{
    /// <summary>Creates a storage.</summary>
    /// <param name="name">The name under which results are reported.</param>
    /// <param name="supply">The flow that arrives. It is written as a structure function is.</param>
    /// <param name="demand">The flow that is asked for.</param>
    /// <param name="capacity">The maximum content, as flow × time.</param>
    /// <param name="start">The content at time 0, or null if it starts full.</param>
    /// <param name="rate">The limit on filling and on draining, or null for none.</param>
    /// <exception cref="ModelException">The capacity, the start or the rate is out of range.</exception>
    public Storage(
        string name,
        Expression<Func<StateVector, Rational>> supply,
        Expression<Func<StateVector, Rational>> demand,
        ParameterFormula capacity,
        ParameterFormula? start = null,
        Rational? rate = null)
    {
        ArgumentNullException.ThrowIfNull(supply);
        ArgumentNullException.ThrowIfNull(demand);
        ArgumentNullException.ThrowIfNull(capacity);
        start ??= capacity;
        Definition = SharedStorage.FindError(capacity.Value, start.Value, rate) is { } error
            ? throw new ModelException(error.Reason)
            : new(ArgumentChecks.NonEmptyName(name), supply, demand, capacity.Quantity, start.Quantity, rate);
    }

    /// <summary>The storage with the caller's lambdas, in which calendars and storages are objects.</summary>
    internal SharedStorage Definition { get; }
}
