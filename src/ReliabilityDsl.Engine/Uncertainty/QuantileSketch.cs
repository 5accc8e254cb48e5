namespace ReliabilityDsl.Engine.Uncertainty;

/// <summary>
/// Keeps a few order statistics of each replicate, in a window around each quantile. The quantile of all draws together
/// almost surely lies in every window, so it can be found without the draws. An average of the replicates' own
/// quantiles would be biased.
/// </summary>
internal sealed class QuantileSketch
{
    /// <summary>A window reaches this many binomial standard deviations, and a few ranks, to each side.</summary>
    private const double WindowDeviations = 4, WindowMargin = 4;

    /// <summary>
    /// A wider window keeps only this many pairs of ranks, and the others are interpolated. Ranks go in pairs, because
    /// each value occurs twice if one parameter decides the result.
    /// </summary>
    private const int MaxPairsInWindow = 21;

    private readonly (int First, int Last)[] windows;
    private readonly int[] ranks;

    /// <param name="maxSize">The size of the largest replicate.</param>
    /// <param name="quantiles">The probabilities of the quantiles.</param>
    public QuantileSketch(int maxSize, double[] quantiles)
    {
        windows = Array.ConvertAll(quantiles, p =>
        {
            var radius = WindowDeviations * Math.Sqrt(maxSize * p * (1 - p)) + WindowMargin;
            var first = (int)Math.Max(0, maxSize * p - radius);
            var last = (int)Math.Min(maxSize - 1, maxSize * p + radius);
            return (first / 2 * 2, last / 2 * 2 + 1);
        });
        var kept =
            from window in windows
            from i in Enumerable.Range(0, MaxPairsInWindow)
            let even = window.First + (window.Last - window.First) / 2 * i / (MaxPairsInWindow - 1) * 2
            from rank in new[] { even, even + 1 }
            select rank;
        ranks = [.. kept.Distinct().Order()];
    }

    /// <summary>The number of values that are kept.</summary>
    public int Length => ranks.Length;

    /// <summary>Writes the order statistics of the values, which it reorders. None may be NaN.</summary>
    public void Fill(Span<double> values, Span<double> sketch)
    {
        // A replicate can have one pair fewer than the largest. Its own last pair then takes that place.
        var size = values.Length;
        var own = Array.ConvertAll(ranks, rank => rank < size ? rank : rank - 2);
        Select(values, 0, ranks[^1] < size ? ranks : [.. own.Order()]);
        for (var i = 0; i < own.Length; i++)
        {
            sketch[i] = values[own[i]];
        }
    }

    /// <summary>
    /// Estimates a quantile. Its standard error is that of the number of draws below it, from the replicates, times
    /// the slope of the quantile function (Woodruff, 1952).
    /// </summary>
    /// <param name="window">The index of the quantile.</param>
    /// <param name="p">Its probability.</param>
    /// <param name="replicates">The sketch and the size of each replicate.</param>
    public (double Value, double StandardError) Estimate(
        int window, double p, (ArraySegment<double> Sketch, int Size)[] replicates)
    {
        var samples = Array.ConvertAll(replicates, replicate => Restore(window, replicate.Sketch, replicate.Size));
        var pooled = new double[samples.Sum(sample => sample.Length)];
        var filled = 0;
        foreach (var sample in samples)
        {
            sample.CopyTo(pooled, filled);
            filled += sample.Length;
        }

        var total = replicates.Sum(replicate => (double)replicate.Size);
        var skipped = (double)windows[window].First * replicates.Length;
        var position = Math.Clamp(total * p - 0.5 - skipped, 0, pooled.Length - 1);
        var reach = Math.Sqrt(total * p * (1 - p)) + 2;
        var low = (int)Math.Max(0, position - reach);
        var high = (int)Math.Min(pooled.Length - 1, position + reach);
        var below = (int)position;
        var above = Math.Min(below + 1, pooled.Length - 1);
        Select(pooled, 0, [low, below, above, high]);
        var value = Interpolate(pooled[below], pooled[above], position - below);

        var excess = samples.Select(
            (sample, i) => windows[window].First + CountUpTo(sample, value) - replicates[i].Size * p).ToArray();
        var mean = excess.Average();

        // Equal counts in all strata still leave the position within one pair of draws open.
        const double CountResolution = 2;
        var countVariance = excess.Sum(count => (count - mean) * (count - mean)) * excess.Length / (excess.Length - 1);
        var slope = pooled[high] == pooled[low] ? 0 : (pooled[high] - pooled[low]) / (high - low);
        return (value, slope * Math.Sqrt(countVariance + CountResolution * CountResolution));
    }

    private static double Interpolate(double low, double high, double fraction) =>
        low == high || fraction == 0 || double.IsInfinity(low) ? low : low + (high - low) * fraction;

    private static double Median(double a, double b, double c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

    private static int CountUpTo(double[] values, double limit)
    {
        var count = 0;
        foreach (var value in values)
        {
            count += value <= limit ? 1 : 0;
        }

        return count;
    }

    // Quickselect for several ranks at once, in ascending order. The values start at the rank "offset".
    private static void Select(Span<double> values, int offset, ReadOnlySpan<int> wanted)
    {
        const int MaxSortedLength = 12;
        while (!wanted.IsEmpty && values.Length > MaxSortedLength)
        {
            var quarter = values.Length / 4;
            var pivot = Median(values[quarter], values[2 * quarter], values[3 * quarter]);
            var split = Partition(values, pivot);
            var isSmallest = split == 0;
            if (isSmallest)
            {
                // The values that equal the pivot come first, and they are in their places.
                split = double.IsPositiveInfinity(pivot) ? values.Length : Partition(values, Math.BitIncrement(pivot));
            }

            var left = 0;
            while (left < wanted.Length && wanted[left] < offset + split)
            {
                left++;
            }

            if (!isSmallest)
            {
                Select(values[..split], offset, wanted[..left]);
            }

            values = values[split..];
            offset += split;
            wanted = wanted[left..];
        }

        if (!wanted.IsEmpty)
        {
            values.Sort();
        }
    }

    // Moves the values below the pivot to the front. It has no branch, because none could be predicted.
    private static int Partition(Span<double> values, double pivot)
    {
        var split = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[split];
            values[split] = value;
            split += pivot > value ? 1 : 0;
        }

        return split;
    }

    // The values of all ranks in a window.
    private double[] Restore(int window, ArraySegment<double> sketch, int size)
    {
        var (first, last) = windows[window];
        var values = new double[Math.Min(last, size - 1) - first + 1];
        var i = Array.BinarySearch(ranks, first);
        for (var rank = first; rank < first + values.Length; rank += 2)
        {
            i += i + 2 < ranks.Length && ranks[i + 2] == rank ? 2 : 0;
            var next = Math.Min(i + 2, ranks.Length - 2);
            var fraction = (double)(rank - ranks[i]) / Math.Max(Math.Min(ranks[next], size - 2) - ranks[i], 1);
            values[rank - first] = Interpolate(sketch[i], sketch[next], fraction);
            values[rank - first + 1] = Interpolate(sketch[i + 1], sketch[next + 1], fraction);
        }

        return values;
    }
}
