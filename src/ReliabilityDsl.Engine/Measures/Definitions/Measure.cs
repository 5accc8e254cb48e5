using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

/// <summary>
/// A reliability measure, such as the availability of a system or the Birnbaum importance of a component.
/// </summary>
/// <remarks>
/// In the definitions, φ is the structure function and m is a level. The availability is h = P(φ ≥ m), the
/// unavailability is Q = P(φ &lt; m), and ξ is the mean of φ. h(j), Q(j) and ξ(j) are the same quantities when one
/// component is held in its state j. Each measure has one immutable instance, so measures can be compared by reference.
/// </remarks>
public sealed partial class Measure
{
    private const MeasureKeys ComponentAndState = MeasureKeys.Component | MeasureKeys.State;
    private const MeasureKeys ComponentAndLevel = MeasureKeys.Component | MeasureKeys.Level;

    /// <summary>Sums and differences of values of φ beyond this size could overflow a double.</summary>
    private const double MaxAveragedValue = 1e300;

    private Measure(string name, MeasureKeys keys, string meaning)
    {
        Name = name;
        Keys = keys;
        Meaning = meaning;
    }

    /// <summary>All measures, always in the same order.</summary>
    public static IReadOnlyList<Measure> All => field ??=
    [
        .. SystemMeasures, .. ComponentMeasures, .. FailureCauseMeasures, .. SensitivityMeasures,
        .. CoherenceMeasures, .. StructureMeasures, .. ResourceMeasures, .. LossMeasures,
    ];

    /// <summary>The name on the command line and in results.</summary>
    public string Name { get; }

    /// <summary>A one-sentence description of the measure.</summary>
    public string Meaning { get; }

    internal MeasureKeys Keys { get; }

    /// <summary>The symbol that the literature uses, for column headings.</summary>
    internal string Symbol { get => field ?? Name; private init; }

    /// <summary>The unit that tables show for it: 1 for a time, −1 for a rate, and 0 for none.</summary>
    internal int TimeExponent { get; private init; }

    /// <summary>Whether each value is a probability, and so lies between 0 and 1.</summary>
    internal bool IsProbability { get; private init; }

    /// <summary>The quantities that <see cref="SystemFormula"/> reads.</summary>
    internal RequiredQuantities RequiredQuantities { get; private init; }

    /// <summary>Whether only the states that have a sojourn time get rows.</summary>
    internal bool RequiresSojournTime { get; private init; }

    /// <summary>
    /// Whether, for a dependent component, it is a derivative in a mean sojourn time, divided by ν(j).
    /// </summary>
    internal bool IsScaledDerivative { get; private init; }

    /// <summary>Returns the reason why a dependent component of this type gets no rows, or null if it does.</summary>
    internal Func<ComponentType, string?> NoDependentRowReason { get; private init; } = _ => null;

    /// <summary>The definition at a time point, over a period or in the steady state, if there is one.</summary>
    internal Func<SystemQuantities, ResultKey, double>? SystemFormula { get; private init; }

    /// <summary>
    /// The definition in terms of the time to the first system failure, if there is one. The last argument is the time
    /// index.
    /// </summary>
    internal Func<LifetimeQuantities, ResultKey, int, double>? LifetimeFormula { get; private init; }

    /// <summary>The definition in terms of the structure function alone, if there is one.</summary>
    internal StructureDefinition? StructureDefinition { get; private init; }

    /// <summary>Returns the reason why the measure does not apply to a query, or null if it applies.</summary>
    internal Func<ResolvedQuery, string?> NotApplicableReason { get; private init; } = _ => null;

    /// <summary>Whether the rows describe the whole system, and not a component or a parameter.</summary>
    internal bool IsOfSystem => Keys is MeasureKeys.None or MeasureKeys.Level or MeasureKeys.ProbabilityLevel;

    /// <summary>Whether every history has a value of this measure of the system over a period.</summary>
    internal bool HasQuantiles => SystemFormula is not null && IsOfSystem && this != MeanUpTime && this != MeanDownTime;

    /// <summary>Whether the rows are path, cut or critical vectors.</summary>
    internal bool ListsVectors => StructureDefinition?.CountMeasure is not null;

    /// <summary>Returns the measure with exactly this <see cref="Name"/>, or null if there is none.</summary>
    public static Measure? Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return All.FirstOrDefault(measure => measure.Name == name);
    }

    /// <summary>Returns the <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    internal bool HasAnyKey(MeasureKeys keys) => (Keys & keys) != 0;

    /// <summary>Whether <see cref="LifetimeFormula"/> is the definition that applies to this query.</summary>
    internal bool UsesLifetimeFormula(ResolvedQuery query) =>
        LifetimeFormula is not null && (SystemFormula is null || (query.When.IsSteadyState && query.IsNonRepairable));

    /// <summary>Whether the measure has a row for each of the query's times.</summary>
    internal bool HasTimeKey(ResolvedQuery query) =>
        !query.When.IsSteadyState && (SystemFormula is not null || IsMissionProbability);

    // Each method named Unless… returns a NotApplicableReason, unless the condition in its name holds.
    private static string? UnlessSteadyState(ResolvedQuery query) =>
        query.When.IsSteadyState ? null : "it is defined only in the steady state, and not at a given time";

    private static string? UnlessTimeAverage(ResolvedQuery query) =>
        query.When.IsOverPeriods ? null : UnlessSteadyState(query);

    private static string? UnlessDynamic(ResolvedQuery query) =>
        query.HasDynamics ? null : "the components have only probabilities, and no sojourn times";

    // This is for the measures that are in the unit of φ.
    private static string? UnlessInRange(ResolvedQuery query) =>
        Math.Max(-query.SystemValues[0].ToDouble(), query.SystemValues[^1].ToDouble()) <= MaxAveragedValue
            ? null
            : "the system takes values beyond 1e300, which cannot be averaged; scale them down";
}
