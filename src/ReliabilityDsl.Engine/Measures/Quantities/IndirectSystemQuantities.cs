using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>Identifies one basic quantity: a member of <see cref="SystemQuantities"/>, and its arguments.</summary>
internal readonly record struct QuantityKey(string Member, object Arguments)
{
    /// <summary>Whether it counts the failures of the system per unit of time.</summary>
    public bool IsFailureFrequency =>
        Member.Contains(nameof(SystemQuantities.FailureFrequency), StringComparison.Ordinal);

    /// <summary>Whether it is the failure frequency of the system, whatever the cause.</summary>
    public bool IsSystemFailureFrequency =>
        this is { Member: nameof(SystemQuantities.FailureFrequency), Arguments: int };
}

/// <summary>
/// Quantities that all come from one method, <see cref="Read"/>. A subclass can so treat them all alike, for example to
/// average them over time. A member that is a product of others is read as a whole, because the average of a product is
/// not the product of the averages. So every virtual member of the base class needs a line here.
/// </summary>
internal abstract class IndirectSystemQuantities(ResolvedQuery query) : SystemQuantities(query)
{
    public override double Mean => Get(0, at => at.Mean);

    public override double TotalLoss => Get(0, at => at.TotalLoss);

    public override double Probability(int level) => Get(level, at => at.Probability(level));

    public override double Availability(int level) => Get(level, at => at.Availability(level));

    public override double Unavailability(int level) => Get(level, at => at.Unavailability(level));

    public override double Shortfall(int level) => Get(level, at => at.Shortfall(level));

    public override double Loss(int component) => Get(component, at => at.Loss(component));

    public override double StateProbability(int component, int state) =>
        Get((component, state), at => at.StateProbability(component, state));

    public override double EntryRate(int component, int state) =>
        Get((component, state), at => at.EntryRate(component, state));

    public override double ConditionalAvailability(int component, int state, int level) =>
        Get((component, state, level), at => at.ConditionalAvailability(component, state, level));

    public override double ConditionalUnavailability(int component, int state, int level) =>
        Get((component, state, level), at => at.ConditionalUnavailability(component, state, level));

    public override double ConditionalMean(int component, int state) =>
        Get((component, state), at => at.ConditionalMean(component, state));

    public override double AvailabilityGain(int component, int state, int versus, int level) =>
        Get((component, state, versus, level), at => at.AvailabilityGain(component, state, versus, level));

    public override double AvailabilityExcess(int component, int state, int level) =>
        Get((component, state, level), at => at.AvailabilityExcess(component, state, level));

    public override double MeanExcess(int component, int state) =>
        Get((component, state), at => at.MeanExcess(component, state));

    public override double ChangeProbability(int component, TransitionDirection direction) =>
        Get((component, direction), at => at.ChangeProbability(component, direction));

    public override double ExpectedAbsoluteChange(int component, TransitionDirection direction) =>
        Get((component, direction), at => at.ExpectedAbsoluteChange(component, direction));

    public override double ExceedanceProbability(int component, int state, int versus) =>
        Get((component, state, versus), at => at.ExceedanceProbability(component, state, versus));

    public override double MixedDifference(int contrast) => Get(contrast, at => at.MixedDifference(contrast));

    public override double BusyMembers(int crew) => Get(crew, at => at.BusyMembers(crew));

    public override double QueueLength(int resource) => Get(resource, at => at.QueueLength(resource));

    public override double AvailabilityDerivative(int component, int state, int level) =>
        Get((component, state, level), at => at.AvailabilityDerivative(component, state, level));

    public override double MeanDerivative(int component, int state) =>
        Get((component, state), at => at.MeanDerivative(component, state));

    public override double AvailabilitySensitivity(int parameter, int level) =>
        Get((parameter, level), at => at.AvailabilitySensitivity(parameter, level));

    public override double MeanSensitivity(int parameter) => Get(parameter, at => at.MeanSensitivity(parameter));

    public override double DegradedAndDownProbability(int component, int level) =>
        Get((component, level), at => at.DegradedAndDownProbability(component, level));

    public override double TransitionFailureFrequency(int component, int from, int to, int level) =>
        Get((component, from, to, level), at => at.TransitionFailureFrequency(component, from, to, level));

    public override double FailureFrequency(int level) => Get(level, at => at.FailureFrequency(level));

    public override double FailureFrequency(int cause, int level) =>
        Get((cause, level), at => at.FailureFrequency(cause, level));

    public override double FailureFrequency(Subcomponent subcomponent, int level) =>
        Get((subcomponent, level), at => at.FailureFrequency(subcomponent, level));

    public override double FailureFrequencyOfAllSubcomponents(int level) =>
        Get(level, at => at.FailureFrequencyOfAllSubcomponents(level));

    // Only the members that are overridden above use these two.
    public override double Sensitivity(int parameter, Func<int, int, double> excess) =>
        throw new NotSupportedException();

    public override int[]? ClosedClassOf(int component, int state) => throw new NotSupportedException();

    /// <param name="key">Identifies the quantity.</param>
    /// <param name="readFrom">Reads the same quantity from other quantities of the same query.</param>
    protected abstract double Read(QuantityKey key, Func<SystemQuantities, double> readFrom);

    private double Get(
        object arguments, Func<SystemQuantities, double> readFrom, [CallerMemberName] string member = "") =>
        Read(new QuantityKey(member, arguments), readFrom);
}
