namespace ReliabilityDsl.Formatting;

/// <summary>Picks a few items of a long list, for display.</summary>
internal static class Subsampling
{
    /// <summary>At most this many items at even steps, with the first and the last among them.</summary>
    public static List<T> EvenlySpaced<T>(IReadOnlyList<T> items, int maxCount) => items.Count <= maxCount
        ? [.. items]
        : [.. Enumerable.Range(0, maxCount)
            .Select(i => items[(int)((long)i * (items.Count - 1) / Math.Max(maxCount - 1, 1))])];
}
