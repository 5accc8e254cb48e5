using System.Globalization;

namespace ReliabilityDsl.Output;

/// <summary>How important something is: the largest absolute value among its rows, and how far that may be off.</summary>
internal sealed record ImportanceScore(double Magnitude, double Uncertainty)
{
    /// <summary>Equal values that were summed in another order differ by less than this share.</summary>
    private const double Rounding = 1e-11;

    /// <summary>Where no value is defined, the size is below all others.</summary>
    public static ImportanceScore FromRows(IEnumerable<Result> rows)
    {
        var standing = new ImportanceScore(-1, 0);
        foreach (var row in rows)
        {
            if (Math.Abs(row.Value) > standing.Magnitude)
            {
                standing = new ImportanceScore(Math.Abs(row.Value), 2 * row.StandardError ?? row.Error ?? 0);
            }
        }

        return standing;
    }

    /// <summary>
    /// The items from the most important down, with ranks such as <c>3</c> and <c>4=</c>. Those that tie keep their order.
    /// </summary>
    public static IEnumerable<Ranked<T>> Rank<T>(IReadOnlyList<T> items, Func<T, ImportanceScore> standingOf)
    {
        ImportanceScore[] standings = [.. items.Select(standingOf)];
        int[] order = [.. Enumerable.Range(0, items.Count).OrderByDescending(i => standings[i].Magnitude)];
        for (int first = 0, end = 1; first < order.Length; first = end++)
        {
            while (end < order.Length && standings[order[first]].TiesWith(standings[order[end]]))
            {
                end++;
            }

            // Estimates that cannot be told apart are still listed by their values.
            var tied = order[first..end];
            if (standings[tied[0]].Uncertainty <= 1e-6 * standings[tied[0]].Magnitude)
            {
                Array.Sort(tied);
            }

            var rank = (first + 1).ToString(CultureInfo.InvariantCulture) + (tied.Length > 1 ? "=" : "");
            foreach (var i in tied)
            {
                yield return new Ranked<T>(items[i], rank, standings[i]);
            }
        }
    }

    /// <summary>A bar whose length is this share of the leader's, in eighths of a cell.</summary>
    public string DrawBar(ImportanceScore leader, int cells)
    {
        var eighths = Magnitude > 0 && double.IsFinite(leader.Magnitude) ? (int)Math.Round(8 * cells * Magnitude / leader.Magnitude) : 0;
        return new string('█', eighths / 8) + " ▏▎▍▌▋▊▉"[eighths % 8];
    }

    private bool TiesWith(ImportanceScore other) =>
        Magnitude == other.Magnitude || (double.IsFinite(Magnitude) && Magnitude - other.Magnitude <= Rounding * Magnitude + double.Hypot(Uncertainty, other.Uncertainty));
}

internal sealed record Ranked<T>(T Item, string Rank, ImportanceScore Score);
