using System.Linq.Expressions;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>An operation that may be undefined for some state vector, such as a division by zero.</summary>
/// <param name="Site">The operation's node in the expression tree.</param>
/// <param name="Description">The first words of the error message.</param>
internal sealed record DomainError(Expression Site, string Description)
{
    /// <summary>
    /// Whether the site has a value, but that value is a negative capacity. The site alone does not tell this, because
    /// a quotient can be both a division by zero and a negative capacity.
    /// </summary>
    public bool IsNegativeCapacity { get; init; }

    /// <summary>Creates the exception. The suffix of its message says for which states the error occurs.</summary>
    public ModelException ToException(string messageSuffix) =>
        new(Description + messageSuffix, Site) { IsNegativeCapacity = IsNegativeCapacity };
}

/// <summary>
/// Collects the possible domain errors of a structure function, and builds error gates. The error gate of an expression
/// is 0 unless evaluation, with its guards, reaches a domain error. Its value is then the code of that error. A null
/// error gate means that no error is possible, which is the case in most models.
/// </summary>
internal sealed class DomainErrors(GateFactory factory)
{
    // Codes count down, so the maximum of several codes is the error that was read first: the cause, not a consequence.
    private const int FirstCode = int.MaxValue;

    private readonly List<DomainError> errors = [];

    /// <summary>The error gate of the whole structure function.</summary>
    public Gate? ErrorGate { get; set; }

    /// <summary>Returns the error for a nonzero value of an error gate.</summary>
    public DomainError FromCode(Rational code) => errors[(int)(FirstCode - code.Numerator)];

    /// <inheritdoc cref="RaiseIf(Gate, DomainError)"/>
    public Gate? RaiseIf(Gate condition, Expression site, string description) =>
        RaiseIf(condition, new DomainError(site, description));

    /// <summary>Returns an error gate that reports the error where the condition is not 0.</summary>
    public Gate? RaiseIf(Gate condition, DomainError error)
    {
        if (condition.IsConstant && condition.Value.IsZero)
        {
            return null;
        }

        var code = FirstCode - errors.Count;
        errors.Add(error);
        return factory.If(condition, factory.Constant(code), factory.Constant(0));
    }

    /// <summary>Returns an error gate that reports the first error that any of the given gates reports.</summary>
    public Gate? Combine(params ReadOnlySpan<Gate?> errorGates)
    {
        List<Gate>? operands = null;
        foreach (var errorGate in errorGates)
        {
            if (errorGate is not null)
            {
                (operands ??= []).Add(errorGate);
            }
        }

        return operands is null ? null : factory.Nary(GateKind.Max, [.. operands]);
    }

    /// <summary>Returns an error gate that reports only the errors of the branch that the condition selects.</summary>
    public Gate? Conditional(Gate condition, Gate? then, Gate? otherwise) => then is null && otherwise is null
        ? null
        : factory.If(condition, then ?? factory.Constant(0), otherwise ?? factory.Constant(0));
}
