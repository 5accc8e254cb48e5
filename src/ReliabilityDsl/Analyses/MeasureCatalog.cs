using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Analyses;

/// <summary>Lists the measures that each kind of analysis supports.</summary>
internal static class MeasureCatalog
{
    /// <summary>The measures that need probabilities. They can be computed or simulated.</summary>
    public static Measure[] Probabilistic => field ??=
        [.. Measure.All.Where(measure => measure.SystemFormula is not null || measure.LifetimeFormula is not null)];

    /// <summary>The measures for which a closed-form formula can be derived.</summary>
    public static Measure[] WithClosedForm => field ??= [.. Measure.All.Where(Derivation.HasClosedForm)];
}
