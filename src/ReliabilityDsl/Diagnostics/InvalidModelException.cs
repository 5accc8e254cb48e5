namespace ReliabilityDsl;

/// <summary>The exception for a model that has one or more errors. Its message lists all of them.</summary>
public sealed class InvalidModelException : ModelException
{
    internal InvalidModelException(Diagnostic[] diagnostics)
        : base(string.Join<Diagnostic>('\n', diagnostics)) => Diagnostics = diagnostics;

    /// <summary>All errors and warnings that were found.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>For a valid model, the requested measures that do not apply to it, one for each diagnostic.</summary>
    internal Measure[] NotApplicableMeasures { get; init; } = [];

    /// <summary>Creates the exception for one error that has no location in a text.</summary>
    internal static InvalidModelException FromMessage(string message, string? file = null) =>
        new([new Diagnostic(Severity.Error, message, file)]);

    /// <summary>Creates the exception for diagnostics that include an error. A limit takes precedence.</summary>
    internal static Exception FromDiagnostics(params Diagnostic[] diagnostics) =>
        Array.Exists(diagnostics, diagnostic => diagnostic.Severity == Severity.Limit)
            ? new ModelLimitException(diagnostics)
            : new InvalidModelException(diagnostics);
}

/// <summary>A <see cref="LimitException"/> with diagnostics that say where the model exceeds the limit.</summary>
internal sealed class ModelLimitException(Diagnostic[] diagnostics)
    : LimitException(string.Join<Diagnostic>('\n', diagnostics))
{
    public IReadOnlyList<Diagnostic> Diagnostics { get; } = diagnostics;
}
