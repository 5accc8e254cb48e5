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

    public static ImportanceScore FromRows(IEnumerable<Result> rows)
    {
        var score = new ImportanceScore(-1, 0);
        foreach (var row in rows)
        {
            if (Math.Abs(row.Value) > score.Magnitude)
            {
                score = new ImportanceScore(Math.Abs(row.Value), 2 * row.StandardError ?? row.Error ?? 0);
            }
        }

        return score;
    }

    /// <summary>
    /// Returns the items from the most to the least important, with ranks such as <c>3</c>, or <c>4=</c> for a tie.
    /// </summary>
    public static IEnumerable<Ranked<T>> Rank<T>(IReadOnlyList<T> items, Func<T, ImportanceScore> scoreOf)
    {
        ImportanceScore[] scores = [.. items.Select(scoreOf)];
        int[] order = [.. Enumerable.Range(0, items.Count).OrderByDescending(index => scores[index].Magnitude)];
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
                yield return new Ranked<T>(items[index], rank, scores[index]);
            }

            start = end;
        }
    }

    /// <summary>Draws a bar in eighths of a character. The bar of the highest score has the full width.</summary>
    public string DrawBar(ImportanceScore highest, int width)
    {
        var eighths = Magnitude > 0 && double.IsFinite(highest.Magnitude)
            ? (int)Math.Round(8 * width * Magnitude / highest.Magnitude)
            : 0;
        return new string('█', eighths / 8) + PartialBlocks[eighths % 8];
    }

    private bool TiesWith(ImportanceScore lower)
    {
        var tolerance = RoundingTolerance * Magnitude + double.Hypot(Uncertainty, lower.Uncertainty);
        return Magnitude == lower.Magnitude || (double.IsFinite(Magnitude) && Magnitude - lower.Magnitude <= tolerance);
    }
}

/// <summary>An item with its rank as text, and the score that gave the rank.</summary>
internal sealed record Ranked<T>(T Item, string Rank, ImportanceScore Score);
