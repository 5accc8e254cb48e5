using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Protocol;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Tables;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;
using Range = ReliabilityDsl.LanguageServer.Protocol.Range;

namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>
/// One version of a document and of its tables. The syntax tree, diagnostics and results belong to the snapshot and are
/// discarded with it, so they cannot be out of date. A snapshot is thread-safe.
/// </summary>
internal sealed class DocumentSnapshot : IDisposable
{
    private readonly CancellationTokenSource cancellation = new();
    private readonly Lazy<ParsedModel> parsed;
    private readonly Lazy<Occurrences.Occurrence[]> occurrences;
    private readonly Lazy<Task<DocumentCheck>> check;
    private volatile FileStamp[] tableStamps = [];

    /// <param name="document">The document, with its text.</param>
    /// <param name="checkQueue">Runs the check. A check cannot be stopped, so each document has its own queue.</param>
    /// <param name="analysisQueue">Runs the analyses for hovers.</param>
    public DocumentSnapshot(TextDocument document, SerialWorkQueue checkQueue, SerialWorkQueue analysisQueue)
    {
        // The tables of an unsaved document are read from the current folder.
        var path = DocumentUri.ToPath(document.Uri) ?? "<unsaved>";
        Document = document;
        CheckQueue = checkQueue;
        Superseded = cancellation.Token;
        Tables = TableFolder.ForModelFile(path);

        // If the editor has left a byte-order mark in the text, it counts the mark as a column.
        var text = document.Text is ['\uFEFF', .. var rest] ? " " + rest : document.Text;
        parsed = new(() => Compiler.Parse(path, text));
        occurrences = new(() => Language.Occurrences.findAll(Parsed));
        check = new(() => checkQueue.RunAsync(() => Check(analysisQueue), Superseded));
    }

    public TextDocument Document { get; }

    public SerialWorkQueue CheckQueue { get; }

    /// <summary>This token is cancelled when a newer snapshot replaces this one, or the document closes.</summary>
    public CancellationToken Superseded { get; }

    public TableFolder Tables { get; }

    public ParsedModel Parsed => parsed.Value;

    public Occurrences.Occurrence[] Occurrences => occurrences.Value;

    /// <summary>Whether the file of a table has been changed, created or deleted since the check.</summary>
    public bool IsOutdated => Array.Exists(tableStamps, stamp => stamp != FileStamp.Read(stamp.Path));

    /// <summary>Checks the model as <c>rel check</c> does. Only the first call starts the work.</summary>
    public Task<DocumentCheck> CheckAsync() => check.Value;

    /// <summary>Converts a position to an offset. A position past the end of a line means that end.</summary>
    public int ToOffset(Position position)
    {
        var source = Parsed.Source;
        if (position.Line >= source.PositionOf(source.Text.Length).Line)
        {
            return source.Text.Length;
        }

        var line = source.Line(Math.Max(position.Line, 0) + 1);
        return line.Start + Math.Clamp(position.Character, 0, line.End - line.Start);
    }

    public Range ToRange(Span span) => ToRange(Parsed.Source.Locate(span));

    public static Range ToRange(Engine.Diagnostics.SourceLocation location) =>
        new(new(location.Line - 1, location.Column - 1), new(location.EndLine - 1, location.EndColumn - 1));

    public Occurrences.Occurrence? FindOccurrence(Position position) =>
        Language.Occurrences.tryFindAt(Occurrences, ToOffset(position))?.Value;

    public void Dispose()
    {
        cancellation.Cancel();
        cancellation.Dispose();
    }

    private DocumentCheck Check(SerialWorkQueue analysisQueue)
    {
        var tables = Outline.all(Parsed).Where(entry => entry.Role == Outline.Role.Table);
        tableStamps = [.. tables.Select(table => FileStamp.Read(Tables.ResolveFile(table.Detail)))];
        try
        {
            var model = Model.FromSource(new RelSource(Parsed), null);
            return new DocumentCheck(model.Check(), new HoverResults(model, analysisQueue, Superseded));
        }
        catch (InvalidModelException invalid)
        {
            return new DocumentCheck(invalid.Diagnostics, null);
        }
        catch (ModelLimitException limit)
        {
            return new DocumentCheck(limit.Diagnostics, null);
        }
    }

    /// <summary>Identifies a version of a file. A missing file has the length −1.</summary>
    private sealed record FileStamp(string Path, DateTime LastWriteTime, long Length)
    {
        public static FileStamp Read(string path) =>
            File.Exists(path) && new FileInfo(path) is { Exists: true } file
                ? new(path, file.LastWriteTimeUtc, file.Length)
                : new(path, default, -1);
    }
}

/// <summary>The outcome of checking a snapshot. The results are null if the model has errors.</summary>
internal sealed record DocumentCheck(IReadOnlyList<Diagnostic> Diagnostics, HoverResults? Results);
