using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Loading;

/// <summary>What a model declares. As it stands it serves a model built in code; a format overrides it to give places.</summary>
/// <param name="systems">The first is the default. There are none if there are errors.</param>
/// <param name="parameters">Every parameter, in the order of declaration.</param>
/// <param name="diagnostics">What reading found.</param>
internal class ModelDeclarations(MultistateSystem[] systems, Quantity.Parameter[] parameters, Diagnostic[] diagnostics)
{
    public MultistateSystem[] Systems { get; } = systems;

    public Quantity.Parameter[] Parameters { get; } = parameters;

    public Diagnostic[] Diagnostics { get; } = diagnostics;

    /// <summary>Whether the format lets no system lack a value, so that one is read only when it is asked about.</summary>
    public virtual bool IsFreeOfDomainErrors => false;

    /// <summary>Throws if data is missing by what looks like a slip, though some questions could do without it.</summary>
    public virtual void RequireComplete()
    {
    }

    /// <summary>Throws if a question of probabilities would mislead in this format.</summary>
    public virtual void ValidateQuery(CompiledSystem inspection, AnalysisQuery question, bool takesTimes)
    {
    }

    public virtual Diagnostic Locate(MultistateSystem system, ModelException fault) => new(Severity.Error, fault.Message);

    public virtual Diagnostic Locate(MultistateSystem system, LimitException limit) => new(Severity.Limit, limit.Message);

    public virtual Diagnostic ConstantSystemWarning(MultistateSystem system, Rational value) =>
        new(Severity.Warning, $"the system '{system.Name}' is always {value}");

    public virtual Diagnostic[] IrrelevantComponentWarnings(MultistateSystem system, int[] components) => Array.ConvertAll(
        components,
        component => new Diagnostic(Severity.Warning, $"{system.Components[component]} is irrelevant to the system '{system.Name}'"));
}
