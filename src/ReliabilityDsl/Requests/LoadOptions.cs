using System.Collections.ObjectModel;

namespace ReliabilityDsl;

/// <summary>Which system of a model to take, and with which parameters. Immutable.</summary>
public sealed record LoadOptions
{
    /// <summary>The system's name; null for the first.</summary>
    public string? System { get; init; }

    /// <summary>New values of <c>param</c>s, each a constant of the language such as <c>10/3</c> or <c>2 days</c>.</summary>
    public IReadOnlyDictionary<string, string> Set { get; init; } = ReadOnlyDictionary<string, string>.Empty;
}
