using System.Globalization;

namespace ReliabilityDsl.Tables;

/// <summary>The stated limits of table files. Below these limits, time and memory grow linearly.</summary>
internal static class TableLimits
{
    public const int MaxFileBytes = 100_000_000;

    /// <summary>The size of all parts of a workbook together, after they are unpacked.</summary>
    public const int MaxUnpackedBytes = 250_000_000;

    /// <summary>The number of rows in an Excel sheet. It also limits the edges of a graph.</summary>
    public const int MaxRows = 1_048_576;

    /// <summary>The number of columns in an Excel sheet. It also limits the edge attributes of a graph.</summary>
    public const int MaxColumns = 16_384;

    public const int MaxCells = 20_000_000;

    /// <summary>The nesting depth of GML lists and of GraphML elements.</summary>
    public const int MaxNesting = 100;

    /// <exception cref="LimitException">The count exceeds the limit.</exception>
    public static void Check(string file, long count, int limit, string what)
    {
        if (count > limit)
        {
            throw new LimitException(
                string.Create(CultureInfo.InvariantCulture, $"{file} exceeds the limit of {limit:N0} {what}"));
        }
    }
}
