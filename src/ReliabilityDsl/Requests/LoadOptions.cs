using System.Collections.ObjectModel;

namespace ReliabilityDsl;

/// <summary>Selects a system of a model and sets its parameters. This type is immutable.</summary>
public sealed record LoadOptions
{
    /// <summary>The name of the system, or null for the first system in the model.</summary>
    public string? System { get; init; }

    /// <summary>
    /// New values of parameters, by name. Each value is a constant in the model language, such as <c>10/3</c> or
    /// <c>2 days</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string> ParameterValues { get; init; } =
        ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The same as <see cref="ParameterValues"/>.</summary>
    public IReadOnlyDictionary<string, string> Set { get => ParameterValues; init => ParameterValues = value; }
}
