namespace ReliabilityDsl.Engine.Uncertainty;

/// <summary>
/// How the draws are divided into independent replicates, and what is kept of each. It does not depend on the threads
/// or the shards.
/// </summary>
internal sealed class DrawDesign
{
    /// <summary>With this many replicates, two standard errors give a confidence of about 95%.</summary>
    private const int DefaultReplicates = 32;

    /// <summary>Few draws go into fewer replicates, because a small Latin hypercube has little advantage.</summary>
    private const int MinReplicates = 8, MinPairs = 16;

    /// <summary>A thread holds about this many values of one replicate at most, which is 128 MB.</summary>
    private const long MaxValues = 1 << 24;

    private readonly long pairCount;

    /// <param name="draws">The number of draws. They come in pairs, so an odd number is rounded up.</param>
    /// <param name="parameterCount">The number of uncertain parameters.</param>
    /// <param name="rows">The role of each row of the analysis.</param>
    /// <param name="quantiles">The probabilities of the quantiles.</param>
    public DrawDesign(long draws, int parameterCount, RowRole[] rows, double[] quantiles)
    {
        pairCount = (draws + 1) / 2;
        ParameterCount = parameterCount;
        Rows = rows;
        Quantiles = quantiles;
        var maxPairs = Math.Max(MinPairs, MaxValues / 2 / (rows.Length + parameterCount));
        var preferred = Math.Clamp(pairCount / MinPairs, Math.Min(MinReplicates, pairCount), DefaultReplicates);
        ReplicateCount = (int)Math.Max(preferred, (pairCount + maxPairs - 1) / maxPairs);
        Sketch = new QuantileSketch(2 * PairCount(0), quantiles);
        RankGroups = [.. rows.Index().Where(row => row.Item.RankGroup is not null)
            .GroupBy(row => row.Item.RankGroup, row => row.Index).Select(group => group.ToArray())];
        Offsets = new long[rows.Length + 1];
        for (var row = 0; row < rows.Length; row++)
        {
            Offsets[row + 1] = Offsets[row] + RowSummary.GetLength(this, rows[row]);
        }
    }

    public long DrawCount => 2 * pairCount;

    public int ReplicateCount { get; }

    public int ParameterCount { get; }

    public RowRole[] Rows { get; }

    public double[] Quantiles { get; }

    public QuantileSketch Sketch { get; }

    /// <summary>The rows that compete for the first rank.</summary>
    public int[][] RankGroups { get; }

    /// <summary>Where each row starts in the numbers of a <see cref="ReplicateSummary"/>, and their length.</summary>
    public long[] Offsets { get; }

    /// <summary>The number of pairs of draws in a replicate. The first replicates may have one more.</summary>
    public int PairCount(int replicate) =>
        (int)(pairCount / ReplicateCount + (replicate < pairCount % ReplicateCount ? 1 : 0));
}

/// <summary>Which statistics a row of the analysis gets.</summary>
/// <param name="Scale">A typical size of its values. They are divided by it, so that no square underflows.</param>
/// <param name="RankGroup">A number that it shares with the rows that it is ranked against, if there are any.</param>
/// <param name="HasVarianceShares">Whether its variance is attributed to the parameters.</param>
internal readonly record struct RowRole(double Scale, int? RankGroup, bool HasVarianceShares);
