using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

/// <summary>
/// Something that can be measured of a system. Each is defined once, here: its name, keys, meaning and formula.
/// In the meanings φ is the system's state, h = P(φ ≥ m), Q = P(φ &lt; m), ξ = E φ, and (j) holds a component in state j.
/// There is one immutable instance of each, so they can be compared by reference.
/// </summary>
public sealed partial class Measure
{
    private Measure(string name, MeasureKeys keys, string meaning) => (Name, Keys, Meaning) = (name, keys, meaning);

    /// <summary>Every measure, in the order of the manual.</summary>
    public static IReadOnlyList<Measure> All =>
        field ??= [.. SystemMeasures, .. ComponentMeasures, .. FailureCauseMeasures, .. SensitivityMeasures, .. CoherenceMeasures, .. StructureMeasures];

    /// <summary>The name on the command line and in results.</summary>
    public string Name { get; }

    /// <summary>What it tells, in a sentence.</summary>
    public string Meaning { get; }

    internal MeasureKeys Keys { get; }

    /// <summary>The field's symbol, for column heads.</summary>
    internal string Symbol { get => field ?? Name; private init; }

    internal RequiredQuantities RequiredQuantities { get; private init; }

    /// <summary>Whether only states that have a mean stay get rows.</summary>
    internal bool RequiresSojournTime { get; private init; }

    /// <summary>Its definition at a time or in the long run.</summary>
    internal Func<SystemQuantities, ResultKey, double>? SystemFormula { get; private init; }

    /// <summary>Its definition by the time to first failure; the last argument is the place of the time, if it has one.</summary>
    internal Func<LifetimeQuantities, ResultKey, int, double>? LifetimeFormula { get; private init; }

    /// <summary>Why it has no meaning for this question and system, or null.</summary>
    internal Func<ResolvedQuery, string?> NotApplicableReason { get; private init; } = _ => null;

    /// <summary>The measure with exactly this <see cref="Name"/>, or null if there is none.</summary>
    public static Measure? Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return All.FirstOrDefault(measure => measure.Name == name);
    }

    /// <summary>Its <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    /// <summary>Whether it has any of these keys.</summary>
    internal bool HasAnyKey(MeasureKeys keys) => (Keys & keys) != 0;

    /// <summary>Whether <see cref="LifetimeFormula"/> is the definition that applies.</summary>
    internal bool UsesLifetimeFormula(ResolvedQuery scope) => LifetimeFormula is not null && (SystemFormula is null || (scope.When.IsSteadyState && scope.IsNonRepairable));

    /// <summary>Whether it has a row for each of the question's times, rather than one.</summary>
    internal bool HasTimeKey(ResolvedQuery scope) => !scope.When.IsSteadyState && (SystemFormula is not null || this == Reliability);

    private static string? UnlessSteadyState(ResolvedQuery scope) => scope.When.IsSteadyState ? null : "it exists only in the long run, not at a time";

    // For the measures that are in the unit of φ.
    private static string? UnlessInRange(ResolvedQuery scope) => Math.Max(-scope.SystemValues[0].ToDouble(), scope.SystemValues[^1].ToDouble()) <= 1e300
        ? null
        : "the system takes values beyond 1e300, which cannot be averaged; scale them down";

    private static string? UnlessDynamic(ResolvedQuery scope) => scope.HasDynamics ? null : "no component has waiting times, only probabilities";
}
