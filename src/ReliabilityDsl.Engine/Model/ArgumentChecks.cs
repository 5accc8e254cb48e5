using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine;

/// <summary>Checks the arguments of the public API.</summary>
internal static class ArgumentChecks
{
    /// <summary>A copy of the items, so that the caller cannot change them later.</summary>
    /// <exception cref="ArgumentNullException">The list is null, or holds null.</exception>
    public static T[] CopyOfItems<T>(
        IEnumerable<T> items, [CallerArgumentExpression(nameof(items))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(items, name);
        T[] copy = [.. items];
        return Array.Exists(copy, item => item is null)
            ? throw new ArgumentNullException(name, "The list contains a null.")
            : copy;
    }

    /// <exception cref="ArgumentException">The name is null or empty.</exception>
    public static string NonEmptyName(string text, [CallerArgumentExpression(nameof(text))] string? name = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(text, name);
        return text;
    }
}
