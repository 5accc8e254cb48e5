namespace ReliabilityDsl.Tables;

/// <summary>Finds the quoted cells of a text file that the CSV parser would repair without a message.</summary>
internal static class QuoteCheck
{
    /// <summary>Returns whether a quote is never closed, and the columns with text after the closing quote.</summary>
    public static (bool IsUnclosed, List<int> BrokenColumns) Scan(ReadOnlySpan<char> record, char delimiter)
    {
        var brokenColumns = new List<int>();
        for (var column = 0; !record.IsEmpty; column++)
        {
            record = record.TrimStart(' ');
            var isQuoted = record is ['"', ..];

            // A doubled quote closes one quoted part and opens the next.
            while (record is ['"', .. var inside])
            {
                if (!inside.Contains('"'))
                {
                    return (true, brokenColumns);
                }

                record = inside[(inside.IndexOf('"') + 1)..];
            }

            var end = record.IndexOf(delimiter);
            if (isQuoted && !(end < 0 ? record : record[..end]).IsWhiteSpace())
            {
                brokenColumns.Add(column);
            }

            record = end < 0 ? [] : record[(end + 1)..];
        }

        return (false, brokenColumns);
    }
}
