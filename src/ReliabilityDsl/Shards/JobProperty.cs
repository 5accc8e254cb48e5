using System.Globalization;
using System.Security.Cryptography;

namespace ReliabilityDsl.Shards;

/// <summary>A property that must be equal in all shards of one job.</summary>
/// <param name="Name">The name that a user knows, such as a flag.</param>
/// <param name="Value">The value as text, or null for the default.</param>
internal readonly record struct JobProperty(string Name, string? Value)
{
    private const int DigestDigits = 12;

    public static JobProperty Number(string name, IFormattable? number) =>
        new(name, number?.ToString(null, CultureInfo.InvariantCulture));

    public static JobProperty List<T>(string name, IEnumerable<T> items, char separator = ',') =>
        new(name, items.Any() ? string.Join(separator, items) : null);

    public static JobProperty Digest(string name, byte[] bytes) =>
        new(name, $"#{Convert.ToHexStringLower(SHA256.HashData(bytes))[..DigestDigits]}");
}
