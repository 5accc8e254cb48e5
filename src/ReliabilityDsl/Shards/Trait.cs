using System.Globalization;
using System.Security.Cryptography;

namespace ReliabilityDsl.Shards;

/// <summary>Something in which the shards of one run agree.</summary>
/// <param name="Name">As a user knows it.</param>
/// <param name="Value">Null stands for a default.</param>
internal readonly record struct Trait(string Name, string? Value)
{
    private const int DigestDigits = 12;

    public static Trait Number(string name, IFormattable? number) => new(name, number?.ToString(null, CultureInfo.InvariantCulture));

    public static Trait List<T>(string name, IEnumerable<T> items, char separator = ',') =>
        new(name, items.Any() ? string.Join(separator, items) : null);

    public static Trait Digest(string name, byte[] bytes) =>
        new(name, $"#{Convert.ToHexStringLower(SHA256.HashData(bytes))[..DigestDigits]}");
}
