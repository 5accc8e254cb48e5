using Microsoft.FSharp.Core;
using ReliabilityDsl.Language;

namespace ReliabilityDsl;

/// <summary>What the caller asked for is wrong, and not the model.</summary>
internal sealed class RequestException(string message) : ArgumentException(message)
{
    private const int MostListed = 12;

    /// <summary>Says that a name is unknown, and offers the nearest or else the first few.</summary>
    public static RequestException UnknownName(string what, string name, IReadOnlyCollection<string> known)
    {
        var more = known.Count > MostListed ? $" and {known.Count - MostListed} more" : "";
        var remedy = FindNearestName(name, known) is { } nearest
            ? $"did you mean '{nearest}'?"
            : $"choose from {string.Join(", ", known.Take(MostListed))}{more}";
        return new RequestException($"there is no {what} '{name}'; {remedy}");
    }

    public static string? FindNearestName(string name, IEnumerable<string> known) => OptionModule.ToObj(Spelling.nearest(name, known));
}
