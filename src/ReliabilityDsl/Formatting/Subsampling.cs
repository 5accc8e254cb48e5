namespace ReliabilityDsl.Formatting;

internal static class Subsampling
{
    /// <summary>At most this many items at even steps, with the first and the last among them.</summary>
    public static List<T> EvenlySpaced<T>(IReadOnlyList<T> items, int most) => items.Count <= most
        ? [.. items]
        : [.. Enumerable.Range(0, most).Select(i => items[(int)((long)i * (items.Count - 1) / Math.Max(most - 1, 1))])];
}
