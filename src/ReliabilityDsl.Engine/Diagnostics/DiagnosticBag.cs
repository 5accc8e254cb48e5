namespace ReliabilityDsl.Engine.Diagnostics;

/// <summary>
/// Collects the errors and warnings of a reader of input files, so that one run can report all of them. It drops
/// repeats, and keeps at most <see cref="MaxCount"/> errors and as many warnings. It is not thread-safe.
/// </summary>
/// <param name="overflowCode">The code of the warning which says that some diagnostics are not shown.</param>
internal sealed class DiagnosticBag(string overflowCode)
{
    public const int MaxCount = 100;

    // MaxCount keeps this list short, so it is searched linearly.
    private readonly List<SourceDiagnostic> diagnostics = [];
    private int warningCount;

    /// <summary>The number of errors, including those that were not kept because there were too many.</summary>
    public int ErrorCount { get; private set; }

    public bool HasErrors => ErrorCount > 0;

    /// <summary>Whether further errors are not kept, so that a reader may as well stop.</summary>
    public bool HasTooManyErrors => ErrorCount > MaxCount;

    /// <summary>Sorts stably by file, line and column. Files keep the order in which they first occur.</summary>
    public static T[] InTextOrder<T>(IReadOnlyList<T> items, Func<T, SourceLocation?> getLocation)
    {
        if (items.Count < 2)
        {
            return [.. items];
        }

        return
        [
            .. items.GroupBy(item => getLocation(item)?.File).SelectMany(file => file
                .OrderBy(item => getLocation(item)?.Line ?? 0)
                .ThenBy(item => getLocation(item)?.Column ?? 0)),
        ];
    }

    /// <summary>Adds a diagnostic, unless it repeats an earlier one or there are too many.</summary>
    /// <param name="diagnostic">The error or warning.</param>
    /// <param name="tableRow">A row of a table. A repeat adds its row to the earlier diagnostic.</param>
    public void Add(SourceDiagnostic diagnostic, int? tableRow = null)
    {
        var earlier = diagnostics.Find(other => IsRepeat(diagnostic, other));
        if (tableRow is { } row)
        {
            (earlier ?? diagnostic).TableRows.Add(row);
        }

        if (earlier is not null)
        {
            return;
        }

        var count = diagnostic.IsError ? ++ErrorCount : ++warningCount;
        if (count <= MaxCount)
        {
            diagnostics.Add(diagnostic);
        }
        else if (count == MaxCount + 1)
        {
            var message = $"there are more than {MaxCount} {(diagnostic.IsError ? "errors" : "warnings")}";
            var hint = "correct those that are shown, and check again";
            diagnostics.Add(new(DiagnosticSeverity.Warning, overflowCode, message, hint, diagnostic.Location));
        }
    }

    public bool HasErrorAt(SourceLocation location) =>
        diagnostics.Exists(diagnostic => diagnostic.IsError && diagnostic.Location == location);

    /// <summary>Copies the bag for a later stage that may run many times, such as once for each sweep point.</summary>
    public DiagnosticBag Copy()
    {
        var copy = new DiagnosticBag(overflowCode) { ErrorCount = ErrorCount, warningCount = warningCount };
        copy.diagnostics.AddRange(diagnostics);
        return copy;
    }

    /// <summary>Returns the diagnostics in text order.</summary>
    public SourceDiagnostic[] ToArray() => InTextOrder(diagnostics, diagnostic => diagnostic.Location);

    // A loop may report one location many times with different values, so there the messages are not compared.
    // An error hides what is found later at its location, except for a limit, which decides the exit code.
    private static bool IsRepeat(SourceDiagnostic later, SourceDiagnostic earlier)
    {
        if (later.Location != earlier.Location)
        {
            return false;
        }

        if (later.Location is null)
        {
            return later.Message == earlier.Message;
        }

        return earlier.IsError ? later.Severity <= earlier.Severity : later.Code == earlier.Code;
    }
}
