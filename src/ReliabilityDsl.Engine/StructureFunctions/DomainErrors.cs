using System.Linq.Expressions;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>A place in an expression tree where evaluation can fail, and what would be wrong.</summary>
internal sealed record DomainError(Expression Site, string Description)
{
    /// <summary>Whether the site has a value, but one that no capacity may have. A quotient can be the site of either fault.</summary>
    public bool IsNegativeCapacity { get; init; }

    public ModelException ToException(string circumstances) => new(Description + circumstances, Site) { IsNegativeCapacity = IsNegativeCapacity };
}

/// <summary>
/// Tracks the operations that may have no value. Beside each gate runs an alarm: a gate that is 0 unless evaluation, with its guards,
/// reaches a hazard, and otherwise tells which. A null alarm never rings, which is all that most models need.
/// </summary>
internal sealed class DomainErrors(GateFactory circuit)
{
    // An alarm's value counts down from here, so that the maximum is the hazard that was read first: the cause, not a consequence.
    private const int First = int.MaxValue;

    private readonly List<DomainError> hazards = [];

    /// <summary>The alarm of the whole structure.</summary>
    public Gate? ErrorGate { get; set; }

    public DomainError FromCode(Rational alarm) => hazards[(int)(First - alarm.Numerator)];

    public Gate? RaiseIf(Gate condition, Expression site, string problem) => RaiseIf(condition, new DomainError(site, problem));

    public Gate? RaiseIf(Gate condition, DomainError hazard)
    {
        if (condition.IsConstant && condition.Value.IsZero)
        {
            return null;
        }

        hazards.Add(hazard);
        return circuit.If(condition, circuit.Constant(First - hazards.Count + 1), circuit.Constant(0));
    }

    public Gate? Combine(params ReadOnlySpan<Gate?> alarms)
    {
        List<Gate>? live = null;
        foreach (var alarm in alarms)
        {
            if (alarm is not null)
            {
                (live ??= []).Add(alarm);
            }
        }

        return live is null ? null : circuit.Nary(GateKind.Max, [.. live]);
    }

    public Gate? Conditional(Gate condition, Gate? then, Gate? otherwise) =>
        then is null && otherwise is null ? null : circuit.If(condition, then ?? circuit.Constant(0), otherwise ?? circuit.Constant(0));
}
