using ReliabilityDsl.Symbolic;

namespace ReliabilityDsl.Analyses;

/// <summary>The measures that each kind of question can give.</summary>
internal static class MeasureCatalog
{
    /// <summary>Those with a value at a time, in the long run or over a life.</summary>
    public static Measure[] Probabilistic =>
        field ??= [.. Measure.All.Where(measure => measure.SystemFormula is not null || measure.LifetimeFormula is not null)];

    public static Measure[] WithClosedForm => field ??= [.. Measure.All.Where(Derivation.Supports)];
}
