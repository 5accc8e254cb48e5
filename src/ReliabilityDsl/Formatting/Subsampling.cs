namespace ReliabilityDsl.Formatting;

/// <summary>Picks a few items of a long list, for display.</summary>
internal static class Subsampling
{
    /// <summary>At most this many items at even steps, with the first and the last among them.</summary>
    public static List<T> EvenlySpaced<T>(IReadOnlyList<T> items, int maxCount) => items.Count <= maxCount
        ? [.. items]
        : [.. Enumerable.Range(0, maxCount)
            .Select(i => items[(int)((long)i * (items.Count - 1) / Math.Max(maxCount - 1, 1))])];

    /// <summary>
    /// The multiples of a round step that are above one number and not above another. The step is the smallest of the
    /// form 1, 2, 2.5 or 5 times a power of ten that gives at most this many.
    /// </summary>
    public static Rational[] RoundNumbers(Rational above, Rational upTo, int maxCount)
    {
        var minStep = (upTo - above) / maxCount;
        var power = Rational.One;
        while (power >= minStep)
        {
            power /= 10;
        }

        while (10 * power < minStep)
        {
            power *= 10;
        }

        Rational[] steps = [2 * power, 5 * power / 2, 5 * power, 10 * power];
        var step = Array.Find(steps, candidate => candidate >= minStep);
        var numbers = new List<Rational>();
        for (var number = ((above / step).Floor() + 1) * step; number <= upTo; number += step)
        {
            numbers.Add(number);
        }

        return [.. numbers];
    }
}
