using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Loading;

/// <summary>
/// The systems and parameters that a model declares. This base class serves a model that is built in code. Each file
/// format has a subclass, which adds source locations to the diagnostics.
/// </summary>
/// <param name="systems">The systems; the first is the default. There are none if there are errors.</param>
/// <param name="parameters">Every parameter, in the order of declaration.</param>
/// <param name="diagnostics">The errors and warnings from reading the model.</param>
internal class ModelDeclarations(MultistateSystem[] systems, Quantity.Parameter[] parameters, Diagnostic[] diagnostics)
{
    public MultistateSystem[] Systems { get; private set; } = systems;

    public Quantity.Parameter[] Parameters { get; private set; } = parameters;

    public Diagnostic[] Diagnostics { get; } = diagnostics;

    /// <summary>Whether φ has a value in all states by the rules of the format, so that this needs no check.</summary>
    public virtual bool IsFreeOfDomainErrors => false;

    /// <summary>Whether a φ that is not monotone gets the minimal cut sets of its coherent approximation.</summary>
    public virtual bool ApproximatesCutSets => false;

    /// <summary>Checks on parameters that are not part of a time or a probability. Each must keep a value.</summary>
    public Quantity[] Conditions { get; protected set; } = [];

    /// <summary>A copy with other values of parameters, or null if they need a new evaluation of the model.</summary>
    public virtual ModelDeclarations? TryBind(IReadOnlyDictionary<string, Rational> values)
    {
        if (ParameterBinding.TryCreate(Systems, Parameters, values, Conditions) is not { } binding)
        {
            return null;
        }

        var copy = (ModelDeclarations)MemberwiseClone();
        copy.Systems = binding.Systems;
        copy.Parameters = binding.Parameters;
        copy.Conditions = binding.Conditions;
        return copy;
    }

    /// <summary>Throws if data is missing, probably by mistake, even though some queries do not need it.</summary>
    public virtual void RequireComplete()
    {
    }

    /// <summary>Throws if the answer to a query of probabilities would mislead the users of this format.</summary>
    public virtual void ValidateQuery(CompiledSystem system, AnalysisQuery query, bool takesTimes)
    {
    }

    /// <summary>The engine's error as a diagnostic, at the location of its origin.</summary>
    public virtual Diagnostic Locate(MultistateSystem system, ModelException error) =>
        new(Severity.Error, error.Message);

    /// <summary>A limit that the engine reached, as a diagnostic at the system's location.</summary>
    public virtual Diagnostic Locate(MultistateSystem system, LimitException limit) =>
        new(Severity.Limit, limit.Message);

    public virtual Diagnostic ConstantSystemWarning(MultistateSystem system, Rational value) =>
        new(Severity.Warning, $"the system '{system.Name}' is always {value}");

    public virtual Diagnostic[] IrrelevantComponentWarnings(MultistateSystem system, int[] components) =>
        Array.ConvertAll(components, index => new Diagnostic(
            Severity.Warning, $"{system.Components[index]} is irrelevant to the system '{system.Name}'"));
}
