namespace ReliabilityDsl.Benchmarks;

/// <summary>Prints a table row by row, so that a long measurement shows its progress.</summary>
internal static class MarkdownTable
{
    public static void PrintHeader(params string[] columns)
    {
        PrintRow(columns);
        PrintRow([.. columns.Select(_ => "---")]);
    }

    public static void PrintRow(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
