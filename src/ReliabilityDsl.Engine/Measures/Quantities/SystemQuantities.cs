namespace ReliabilityDsl.Engine.Measures;

/// <summary>Whether a component moves to its next state or back to its previous state.</summary>
internal enum TransitionDirection
{
    Next,
    Previous,
}

/// <summary>
/// The basic quantities from which the measures are defined: at one time point, in the steady state, or as averages
/// over a period. They are either computed from the decision diagram or estimated by simulation.
/// </summary>
/// <remarks>
/// Components and states are given by their indices, and a level by its index in <see cref="ResolvedQuery.Levels"/>.
/// The virtual members hold for independent components, so a solver for dependent components overrides them. To hold a
/// dependent component in a state is an intervention: it is there from time 0, uses no crew or stock, and the other
/// components respond. Its entry rate counts every entry, also one into a state that it leaves in the same instant.
/// </remarks>
internal abstract class SystemQuantities(ResolvedQuery query)
{
    private double?[]? failureFrequencies;
    private double?[]? subcomponentFailureFrequencies;

    public ResolvedQuery Query { get; } = query;

    /// <summary>The length of the period, if the quantities are averages over one.</summary>
    public double PeriodLength { get; init; } = double.NaN;

    /// <summary>A relative error of every quantity, apart from the error that a coarse solution shows.</summary>
    public virtual double RelativeError => 0;

    /// <summary>The sum of <see cref="Loss"/> over all components, also those that get no rows.</summary>
    public virtual double TotalLoss => throw Unsupported(Measure.LossShare);

    /// <summary>The mean ξ of φ.</summary>
    public abstract double Mean { get; }

    /// <summary>P(φ = m), where m is given by its index in <see cref="ResolvedQuery.ProbabilityLevels"/>.</summary>
    public abstract double Probability(int level);

    /// <summary>h = P(φ ≥ m).</summary>
    public abstract double Availability(int level);

    /// <summary>Q = P(φ &lt; m). It is summed directly, and not computed as 1 − h.</summary>
    public abstract double Unavailability(int level);

    /// <summary>The probability q(j) that the component is in state j.</summary>
    public abstract double StateProbability(int component, int state);

    /// <summary>The frequency ν(j) with which the component enters state j.</summary>
    public abstract double EntryRate(int component, int state);

    /// <summary>The availability h(j) when the component is held in state j.</summary>
    public abstract double ConditionalAvailability(int component, int state, int level);

    /// <summary>The unavailability Q(j) when the component is held in state j. It is summed directly.</summary>
    public abstract double ConditionalUnavailability(int component, int state, int level);

    /// <summary>The mean ξ(j) when the component is held in state j.</summary>
    public abstract double ConditionalMean(int component, int state);

    /// <summary>The difference h(state) − h(versus).</summary>
    public abstract double AvailabilityGain(int component, int state, int versus, int level);

    /// <summary>The difference h(j) − h.</summary>
    public abstract double AvailabilityExcess(int component, int state, int level);

    /// <summary>The difference ξ(j) − ξ.</summary>
    public abstract double MeanExcess(int component, int state);

    /// <summary>The probability that φ changes if the component moves to its next or previous state.</summary>
    public abstract double ChangeProbability(int component, TransitionDirection direction);

    /// <summary>The expected absolute change in φ if the component moves to its next or previous state.</summary>
    public abstract double ExpectedAbsoluteChange(int component, TransitionDirection direction);

    /// <summary>P(φ(state) > φ(versus)), where the first state has the higher value.</summary>
    public abstract double ExceedanceProbability(int component, int state, int versus);

    /// <summary>
    /// The frequency with which this one of <see cref="ComponentType.StatePairs"/> takes φ below the level. It is read
    /// for every component, also for those that get no rows.
    /// </summary>
    public abstract double TransitionFailureFrequency(int component, int from, int to, int level);

    /// <summary>The mixed difference of ξ for this one of <see cref="ResolvedQuery.Contrasts"/>.</summary>
    public abstract double MixedDifference(int contrast);

    /// <summary>The sum of ∂q(j)/∂θ × excess(component, j) over all components and states, for a parameter θ.</summary>
    public abstract double Sensitivity(int parameter, Func<int, int, double> excess);

    /// <summary>
    /// The states in the closed class of this state, or an empty array for a transient state. It is null if the
    /// component has only one closed class.
    /// </summary>
    public abstract int[]? ClosedClassOf(int component, int state);

    /// <summary>E max(0, m − φ).</summary>
    public virtual double Shortfall(int level) => throw Unsupported(Measure.Shortfall);

    /// <summary>The expected Shapley value of the component in the lost output, φ(best values) − φ.</summary>
    public virtual double Loss(int component) => throw Unsupported(Measure.Loss);

    /// <summary>The mean number of a crew's members that a component holds.</summary>
    public virtual double BusyMembers(int crew) => 0;

    /// <summary>The mean number of components that wait. The crews are numbered first, and then the stocks.</summary>
    public virtual double QueueLength(int resource) => 0;

    /// <summary>∂h/∂μ(j) in the steady state.</summary>
    public virtual double AvailabilityDerivative(int component, int state, int level)
    {
        // A longer sojourn takes time only from the states of its own closed class, so it is compared with those.
        var excess = ClosedClassOf(component, state) is { } states
            ? AvailabilityExcessOver(states, component, state, level)
            : AvailabilityExcess(component, state, level);
        return EntryRate(component, state) * excess;
    }

    /// <summary>∂ξ/∂μ(j) in the steady state.</summary>
    public virtual double MeanDerivative(int component, int state)
    {
        var excess = ClosedClassOf(component, state) is { } states
            ? MeanExcessOver(states, component, state)
            : MeanExcess(component, state);
        return EntryRate(component, state) * excess;
    }

    /// <summary>∂h/∂θ.</summary>
    public virtual double AvailabilitySensitivity(int parameter, int level) =>
        Sensitivity(parameter, (component, state) => AvailabilityExcess(component, state, level));

    /// <summary>∂ξ/∂θ.</summary>
    public virtual double MeanSensitivity(int parameter) => Sensitivity(parameter, MeanExcess);

    /// <summary>P(the component is below its best value, and φ &lt; m).</summary>
    public virtual double DegradedAndDownProbability(int component, int level)
    {
        var type = Query.TypeOf(component);
        var sum = 0.0;
        for (var state = 0; state < type.States.Length; state++)
        {
            if (type.Rank[state] < type.Rank[type.BestState])
            {
                sum += StateProbability(component, state) * ConditionalUnavailability(component, state, level);
            }
        }

        return sum;
    }

    /// <summary>The failure frequency w of the system.</summary>
    public virtual double FailureFrequency(int level)
    {
        failureFrequencies ??= new double?[Query.Levels.Length];
        return failureFrequencies[level] ??=
            Enumerable.Range(0, Query.CauseCount).Sum(cause => FailureFrequency(cause, level));
    }

    /// <summary>
    /// The frequency of the system failures with this cause (<see cref="ResolvedQuery.CauseCount"/>).
    /// </summary>
    public virtual double FailureFrequency(int cause, int level) =>
        cause < Query.System.Components.Length ? FailureFrequency(cause, Query.TypeOf(cause).StatePairs, level) : 0;

    /// <summary>
    /// The frequency of the system failures that this subcomponent causes. In a dependency group, it works in one
    /// observed state and not in the next, and no other subcomponent of the group changes, unless the query counts
    /// common causes.
    /// </summary>
    public virtual double FailureFrequency(Subcomponent subcomponent, int level) =>
        FailureFrequency(subcomponent.Component, subcomponent.FailureTransitions, level);

    public virtual double FailureFrequencyOfAllSubcomponents(int level)
    {
        subcomponentFailureFrequencies ??= new double?[Query.Levels.Length];
        return subcomponentFailureFrequencies[level] ??=
            Query.Subcomponents.Sum(subcomponent => FailureFrequency(subcomponent, level));
    }

    protected virtual double FailureFrequency(int component, (int From, int To)[] transitions, int level)
    {
        var sum = 0.0;
        foreach (var (from, to) in transitions)
        {
            sum += TransitionFailureFrequency(component, from, to, level);
        }

        return sum;
    }

    private static ModelException Unsupported(Measure measure) => new($"this method does not give {measure}");

    private double AverageOverStates(int component, int[] states, Func<int, double> value)
    {
        var total = states.Sum(state => StateProbability(component, state));
        return total == 0 ? 0 : states.Sum(state => StateProbability(component, state) * value(state)) / total;
    }

    // These are separate methods, so that the usual case creates no closure.
    private double AvailabilityExcessOver(int[] states, int component, int state, int level) =>
        AverageOverStates(component, states, other => AvailabilityGain(component, state, other, level));

    private double MeanExcessOver(int[] states, int component, int state) =>
        AverageOverStates(component, states, other => MeanExcess(component, state) - MeanExcess(component, other));
}
