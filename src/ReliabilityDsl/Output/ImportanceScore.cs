using System.Globalization;

namespace ReliabilityDsl.Output;

/// <summary>The number by which a component or a state is ranked.</summary>
/// <param name="Magnitude">The largest absolute value among its results, or −1 if no value is defined.</param>
/// <param name="Uncertainty">Two standard errors of that value, or its numerical error.</param>
internal sealed record ImportanceScore(double Magnitude, double Uncertainty)
{
    /// <summary>Equal values that were summed in a different order have a smaller relative difference.</summary>
    private const double RoundingTolerance = 1e-11;

    /// <summary>A value with at most this relative uncertainty is exact in the six digits that a table shows.</summary>
    private const double NegligibleUncertainty = 1e-6;

    private const string PartialBlocks = " ▏▎▍▌▋▊▉";

    /// <summary>The score of no results.</summary>
    public static ImportanceScore Undefined { get; } = new(-1, 0);

    public bool IsDefined => Magnitude >= 0;

    public static ImportanceScore FromRows(IEnumerable<Result> rows) =>
        rows.Aggregate(Undefined, (score, row) => score.Including(row));

    /// <summary>
    /// Returns the items from the most to the least important, with ranks such as <c>3</c>, or <c>4=</c> for a tie.
    /// </summary>
    public static IEnumerable<Ranked<T>> Rank<T>(IReadOnlyList<T> items, Func<T, ImportanceScore> scoreOf)
    {
        ImportanceScore[] scores = [.. items.Select(scoreOf)];
        var order = SortDescending(scores);
        for (var start = 0; start < order.Length;)
        {
            var best = scores[order[start]];
            var end = start + 1;
            while (end < order.Length && best.TiesWith(scores[order[end]]))
            {
                end++;
            }

            // Exact values that tie keep their original order. Estimates that tie stay in the order of their values.
            var tied = order[start..end];
            if (best.Uncertainty <= NegligibleUncertainty * best.Magnitude)
            {
                Array.Sort(tied);
            }

            var rank = (start + 1).ToString(CultureInfo.InvariantCulture) + (tied.Length > 1 ? "=" : "");
            foreach (var index in tied)
            {
                yield return new Ranked<T>(items[index], rank, scores[index], tied.Length);
            }

            start = end;
        }
    }

    /// <summary>Returns the score with one more result.</summary>
    public ImportanceScore Including(Result row) => Math.Abs(row.Value) > Magnitude
        ? new ImportanceScore(Math.Abs(row.Value), 2 * row.StandardError ?? row.Error ?? 0)
        : this;

    /// <summary>Draws a bar in eighths of a character. The bar of the highest score has the full width.</summary>
    public string DrawBar(ImportanceScore highest, int width)
    {
        var eighths = Magnitude > 0 && double.IsFinite(highest.Magnitude)
            ? (int)Math.Round(8 * width * Magnitude / highest.Magnitude)
            : 0;
        return new string('█', eighths / 8) + PartialBlocks[eighths % 8];
    }

    // Returns the indices of the scores. Equal scores keep their order.
    private static int[] SortDescending(ImportanceScore[] scores)
    {
        var keys = new double[scores.Length];
        var order = new int[scores.Length];
        for (var index = 0; index < order.Length; index++)
        {
            keys[index] = -scores[index].Magnitude;
            order[index] = index;
        }

        Array.Sort(keys, order);
        for (int start = 0, end = 1; end <= order.Length; end++)
        {
            if (end == order.Length || keys[end] != keys[start])
            {
                Array.Sort(order, start, end - start);
                start = end;
            }
        }

        return order;
    }

    private bool TiesWith(ImportanceScore lower) => Magnitude == lower.Magnitude
        || (double.IsFinite(Magnitude)
            && Magnitude - lower.Magnitude
                <= RoundingTolerance * Magnitude + double.Hypot(Uncertainty, lower.Uncertainty));
}

/// <summary>An item with its rank as text, its score, and the number of items that have this rank.</summary>
internal sealed record Ranked<T>(T Item, string Rank, ImportanceScore Score, int TiedCount);
