using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Protocol;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Tables;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;
using Range = ReliabilityDsl.LanguageServer.Protocol.Range;

namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>
/// One state of a document and of its tables. All that is worked out belongs to a revision and goes with it, so none of it can be stale.
/// Safe to share between threads.
/// </summary>
internal sealed class DocumentSnapshot : IDisposable
{
    private readonly CancellationTokenSource life = new();
    private readonly Lazy<ParsedModel> parsed;
    private readonly Lazy<Mentions.Mention[]> mentions;
    private readonly Lazy<Task<DocumentCheck>> verdict;
    private volatile Stamp[] stamps = [];

    /// <param name="document">With its text.</param>
    /// <param name="checks">Where it is checked. A check cannot be stopped, so each document has its own.</param>
    /// <param name="analyses">Where its figures are computed.</param>
    public DocumentSnapshot(TextDocument document, SerialWorkQueue checks, SerialWorkQueue analyses)
    {
        var file = PathOf(document.Uri);
        (Document, Checks, Superseded, Tables) = (document, checks, life.Token, TableFolder.ForModelFile(file));

        // A byte-order mark that the editor has left in the text counts in its columns.
        parsed = new(() => Compiler.Parse(file, document.Text is ['\uFEFF', .. var rest] ? " " + rest : document.Text));
        mentions = new(() => Language.Mentions.all(Parsed));
        verdict = new(() => checks.RunAsync(() => Check(analyses), Superseded));
    }

    public TextDocument Document { get; }

    public SerialWorkQueue Checks { get; }

    /// <summary>Cancelled when another revision takes its place, or the document is closed.</summary>
    public CancellationToken Superseded { get; }

    public TableFolder Tables { get; }

    public ParsedModel Parsed => parsed.Value;

    public Mentions.Mention[] Mentions => mentions.Value;

    /// <summary>Whether a table's file has changed, come or gone since the check.</summary>
    public bool IsOutdated => Array.Exists(stamps, stamp => stamp != Stamp.Of(stamp.Path));

    /// <summary>Starts the check, unless that has been done.</summary>
    public Task<DocumentCheck> CheckAsync() => verdict.Value;

    /// <summary>A place past the end of a line is that end, as the protocol says.</summary>
    public int OffsetOf(Position position)
    {
        var source = Parsed.Source;
        if (position.Line >= source.PositionOf(source.Text.Length).Line)
        {
            return source.Text.Length;
        }

        var line = source.Line(Math.Max(position.Line, 0) + 1);
        return line.Start + Math.Clamp(position.Character, 0, line.End - line.Start);
    }

    public Range RangeOf(Span span) => RangeOf(Parsed.Source.PositionOf(span.Start), Parsed.Source.PositionOf(span.End));

    public static Range RangeOf(Language.Position start, Language.Position end) =>
        new(new(start.Line - 1, start.Column - 1), new(end.Line - 1, end.Column - 1));

    public Mentions.Mention? MentionAt(Position position) => Language.Mentions.at(Mentions, OffsetOf(position))?.Value;

    public void Dispose()
    {
        life.Cancel();
        life.Dispose();
    }

    // A document that is not saved finds its tables in the current folder.
    private static string PathOf(string address)
    {
        var path = Uri.TryCreate(address, UriKind.Absolute, out var uri) && uri.IsFile ? uri.LocalPath : "<unsaved>";
        return OperatingSystem.IsWindows() && path is ['/', _, ':', ..] ? path[1..] : path;
    }

    private DocumentCheck Check(SerialWorkQueue analyses)
    {
        var tables = Outline.all(Parsed).Where(entry => entry.Role == Outline.Role.Table);
        stamps = [.. tables.Select(table => Stamp.Of(Tables.ResolveFile(table.Detail)))];
        try
        {
            var model = Model.FromSource(new RelSource(Parsed), null);
            return new DocumentCheck(model.Check(), new HoverResults(model, analyses, Superseded));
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

    private sealed record Stamp(string Path, DateTime Written, long Length)
    {
        public static Stamp Of(string path) => File.Exists(path) && new FileInfo(path) is { Exists: true } file
            ? new(path, file.LastWriteTimeUtc, file.Length)
            : new(path, default, -1);
    }
}

/// <summary>What <c>rel check</c> says of a revision. Only one without errors has figures.</summary>
internal sealed record DocumentCheck(IReadOnlyList<Diagnostic> Diagnostics, HoverResults? Figures);
