using System.Linq.Expressions;

namespace ReliabilityDsl.Engine.Circuits;

/// <summary>A place in an expression tree where evaluation can fail, and what would be wrong.</summary>
internal sealed record Hazard(Expression Site, string Problem)
{
    /// <summary>Whether the site has a value, but one that no capacity may have. A quotient can be the site of either fault.</summary>
    public bool IsOfCapacity { get; init; }

    public ModelException Fault(string circumstances) => new(Problem + circumstances, Site) { IsNegativeCapacity = IsOfCapacity };
}

/// <summary>
/// Tracks the operations that may have no value. Beside each gate runs an alarm: a gate that is 0 unless evaluation, with its guards,
/// reaches a hazard, and otherwise tells which. A null alarm never rings, which is all that most models need.
/// </summary>
internal sealed class Hazards(Circuit circuit)
{
    // An alarm's value counts down from here, so that the maximum is the hazard that was read first: the cause, not a consequence.
    private const int First = int.MaxValue;

    private readonly List<Hazard> hazards = [];

    /// <summary>The alarm of the whole structure.</summary>
    public Gate? Alarm { get; set; }

    public Hazard Ringing(Rational alarm) => hazards[(int)(First - alarm.Numerator)];

    public Gate? When(Gate condition, Expression site, string problem) => When(condition, new Hazard(site, problem));

    public Gate? When(Gate condition, Hazard hazard)
    {
        if (condition.IsConstant && condition.Value.IsZero)
        {
            return null;
        }

        hazards.Add(hazard);
        return circuit.If(condition, circuit.Constant(First - hazards.Count + 1), circuit.Constant(0));
    }

    public Gate? Any(params ReadOnlySpan<Gate?> alarms)
    {
        List<Gate>? live = null;
        foreach (var alarm in alarms)
        {
            if (alarm is not null)
            {
                (live ??= []).Add(alarm);
            }
        }

        return live is null ? null : circuit.Fold(GateKind.Max, [.. live]);
    }

    public Gate? Guarded(Gate condition, Gate? then, Gate? otherwise) =>
        then is null && otherwise is null ? null : circuit.If(condition, then ?? circuit.Constant(0), otherwise ?? circuit.Constant(0));
}
