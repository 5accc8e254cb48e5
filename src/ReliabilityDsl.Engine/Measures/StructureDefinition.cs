namespace ReliabilityDsl.Engine.Measures;

/// <summary>How a measure of structure alone is found.</summary>
/// <param name="CreateRows">The rows for one cell: one, or one for each vector or order.</param>
internal sealed record StructureDefinition(Func<StructureQuantities, ResultKey, IEnumerable<Result>> CreateRows)
{
    /// <summary>Why it has no meaning for this structure, or null.</summary>
    public Func<StructureQuantities, string?> NotApplicableReason { get; init; } = _ => null;

    /// <summary>For a list of vectors, the measure that counts them all.</summary>
    public Measure? CountMeasure { get; init; }
}
