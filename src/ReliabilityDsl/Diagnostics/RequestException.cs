using Microsoft.FSharp.Core;
using ReliabilityDsl.Language;

namespace ReliabilityDsl;

/// <summary>The exception for an error in the caller's request, such as an option, and not in the model.</summary>
internal sealed class RequestException(string message) : ArgumentException(message)
{
    private const int MaxListedNames = 12;

    /// <summary>Reports an unknown name. It suggests a similar name, or else lists the first few known names.</summary>
    public static RequestException UnknownName(string what, string name, IReadOnlyCollection<string> known)
    {
        var more = known.Count > MaxListedNames ? $" and {known.Count - MaxListedNames} more" : "";
        var hint = FindNearestName(name, known) is { } nearest
            ? $"did you mean '{nearest}'?"
            : $"choose from {string.Join(", ", known.Take(MaxListedNames))}{more}";
        return new RequestException($"there is no {what} '{name}'; {hint}");
    }

    /// <summary>Returns the known name with the most similar spelling, or null if none is similar.</summary>
    public static string? FindNearestName(string name, IEnumerable<string> known) =>
        OptionModule.ToObj(SpellChecker.suggest(name, known));
}
