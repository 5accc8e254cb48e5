namespace ReliabilityDsl;

/// <summary>A model is wrong, in one or more places. The message shows them all.</summary>
public sealed class InvalidModelException : ModelException
{
    internal InvalidModelException(Diagnostic[] diagnostics)
        : base(string.Join<Diagnostic>('\n', diagnostics)) => Diagnostics = diagnostics;

    /// <summary>Every error that was found, and the warnings beside them.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>If the model is sound, the asked measures that have no meaning for it: one for each diagnostic.</summary>
    internal Measure[] NotApplicableMeasures { get; init; } = [];

    /// <summary>What to throw for diagnostics of which at least one is fatal.</summary>
    internal static Exception FromDiagnostics(params Diagnostic[] diagnostics) => Array.Exists(diagnostics, found => found.Severity == Severity.Limit)
        ? new ModelLimitException(diagnostics)
        : new InvalidModelException(diagnostics);
}

/// <summary>A limit that was reached at a place in a model.</summary>
internal sealed class ModelLimitException(Diagnostic[] diagnostics) : LimitException(string.Join<Diagnostic>('\n', diagnostics))
{
    public IReadOnlyList<Diagnostic> Diagnostics { get; } = diagnostics;
}
