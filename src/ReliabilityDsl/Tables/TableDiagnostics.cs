using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>Creates and formats the warnings about a table. The language reports them at its statement.</summary>
internal static class TableDiagnostics
{
    private const string WarningCode = "REL078";
    private const int MaxListedRows = 5;

    public static DiagnosticBag CreateBag() => new(WarningCode);

    /// <summary>Adds a warning. The same message for several rows gives one warning that lists the rows.</summary>
    public static void AddTableWarning(this DiagnosticBag bag, string message, TableRow? row = null) =>
        bag.Add(new(DiagnosticSeverity.Warning, WarningCode, message, "", null), row?.Number);

    /// <summary>Returns a text such as "pumps.csv, rows 4, 7: skipped as a note".</summary>
    public static string Format(string tableName, SourceDiagnostic warning) => warning.TableRows.Count == 0
        ? $"{tableName}: {warning.Message}"
        : $"{tableName}, {FormatRows(warning.TableRows, "row")}: {warning.Message}";

    /// <summary>Returns a text such as "row 4" or "lines 1, 2, 3, 4, 5 and 9 more".</summary>
    public static string FormatRows(IReadOnlyList<int> numbers, string noun)
    {
        var plural = numbers.Count == 1 ? "" : "s";
        var more = numbers.Count > MaxListedRows ? $" and {numbers.Count - MaxListedRows} more" : "";
        return $"{noun}{plural} {string.Join(", ", numbers.Take(MaxListedRows))}{more}";
    }
}
