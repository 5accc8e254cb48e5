namespace ReliabilityDsl.Engine.Measures;

/// <summary>The definition of a measure that depends on the structure function alone.</summary>
/// <param name="CreateRows">Returns the rows for one key: a single row, or one for each vector or order.</param>
internal sealed record StructureDefinition(Func<StructureQuantities, ResultKey, IEnumerable<Result>> CreateRows)
{
    /// <summary>Returns the reason why the measure does not apply to a structure, or null if it applies.</summary>
    public Func<StructureQuantities, string?> NotApplicableReason { get; init; } = _ => null;

    /// <summary>For a measure that lists vectors, the measure that counts them all.</summary>
    public Measure? CountMeasure { get; init; }
}
