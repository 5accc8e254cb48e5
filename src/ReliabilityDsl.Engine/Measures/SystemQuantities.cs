namespace ReliabilityDsl.Engine.Measures;

internal enum TransitionDirection
{
    Next,
    Previous,
}

/// <summary>The groups of members of <see cref="SystemQuantities"/>, so that a simulation records only what is asked for.</summary>
[Flags]
internal enum RequiredQuantities
{
    /// <summary>The law of φ alone: probability, availability, unavailability, mean.</summary>
    None = 0,

    /// <summary>StateProbability and EntryRate.</summary>
    StateProbabilities = 1,

    /// <summary>The conditional availabilities and unavailabilities, their gains and excesses.</summary>
    ConditionalLevels = 2,

    /// <summary>The conditional means, their gains and excesses.</summary>
    ConditionalMeans = 4,
    NextChange = 8,
    NextEffect = 16,
    PreviousChange = 32,
    PreviousEffect = 64,
    Exceedance = 128,
    FailureFrequencies = 256,
    Joint = 512,
}

/// <summary>
/// The quantities from which the measures are defined, at one time or in the long run. The diagram computes them and the simulator
/// estimates them. Components and states are indices, and a level is a place in <see cref="ResolvedQuery.Levels"/>.
/// </summary>
internal abstract class SystemQuantities(ResolvedQuery scope)
{
    private double?[]? failureFrequency;
    private double?[]? unitFailureFrequency;

    public ResolvedQuery Query { get; } = scope;

    /// <summary>ξ.</summary>
    public abstract double Mean { get; }

    /// <summary>P(φ = this one of <see cref="ResolvedQuery.ProbabilityLevels"/>).</summary>
    public abstract double Probability(int point);

    /// <summary>h.</summary>
    public abstract double Availability(int level);

    /// <summary>Q, summed on its own.</summary>
    public abstract double Unavailability(int level);

    /// <summary>q(j).</summary>
    public abstract double StateProbability(int component, int state);

    /// <summary>ν(j).</summary>
    public abstract double EntryRate(int component, int state);

    /// <summary>h(j).</summary>
    public abstract double ConditionalAvailability(int component, int state, int level);

    /// <summary>Q(j), summed on its own.</summary>
    public abstract double ConditionalUnavailability(int component, int state, int level);

    /// <summary>ξ(j).</summary>
    public abstract double ConditionalMean(int component, int state);

    /// <summary>h(state) − h(versus).</summary>
    public abstract double AvailabilityGain(int component, int state, int versus, int level);

    /// <summary>h(j) − h.</summary>
    public abstract double AvailabilityExcess(int component, int state, int level);

    /// <summary>ξ(j) − ξ.</summary>
    public abstract double MeanExcess(int component, int state);

    /// <summary>P(φ changes if the component moves to its next or previous state).</summary>
    public abstract double ChangeProbability(int component, TransitionDirection direction);

    /// <summary>The expected absolute change in φ from that move.</summary>
    public abstract double ExpectedAbsoluteChange(int component, TransitionDirection direction);

    /// <summary>P(φ(state) > φ(versus)), where the state has the higher value.</summary>
    public abstract double ExceedanceProbability(int component, int state, int versus);

    /// <summary>How often this one of <see cref="ComponentType.StatePairs"/> takes φ below the level. Asked of every component.</summary>
    public abstract double TransitionFailureFrequency(int component, int from, int to, int level);

    /// <summary>The mixed difference of ξ for this one of <see cref="ResolvedQuery.Contrasts"/>.</summary>
    public abstract double MixedDifference(int contrast);

    /// <summary>Σ over components and states of ∂q(j)/∂θ × excess(component, j), for this one of the system's parameters.</summary>
    public abstract double Sensitivity(int parameter, Func<int, int, double> excess);

    /// <summary>The states of a state's closed class, and none for a transient one. Null if the component has only one class.</summary>
    public abstract int[]? ClosedClassOf(int component, int state);

    /// <summary>w.</summary>
    public virtual double FailureFrequency(int level) => (failureFrequency ??= new double?[Query.Levels.Length])[level] ??=
        Enumerable.Range(0, Query.System.Components.Length).Sum(component => FailureFrequency(component, level));

    public double FailureFrequency(int component, int level) => FailureFrequency(component, Query.TypeOf(component).StatePairs, level);

    public double FailureFrequency(Subcomponent unit, int level) => FailureFrequency(unit.Component, unit.FailureTransitions, level);

    public virtual double FailureFrequencyOfAllSubcomponents(int level) => (unitFailureFrequency ??= new double?[Query.Levels.Length])[level] ??=
        Query.Subcomponents.Sum(unit => FailureFrequency(unit, level));

    protected virtual double FailureFrequency(int component, (int From, int To)[] jumps, int level)
    {
        var sum = 0.0;
        foreach (var (from, to) in jumps)
        {
            sum += TransitionFailureFrequency(component, from, to, level);
        }

        return sum;
    }
}
