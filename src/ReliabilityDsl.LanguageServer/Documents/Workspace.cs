using ReliabilityDsl.LanguageServer.Protocol;

namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>The open documents. Each is checked when typing pauses, and again when one of its tables changes.</summary>
internal sealed class Workspace(Func<PublishDiagnosticsParams, Task> publish) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(120), TableWatch = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly Dictionary<string, DocumentSnapshot> open = [];
    private readonly SerialWorkQueue analyses = new();

    public void Put(TextDocument document)
    {
        lock (gate)
        {
            open.Remove(document.Uri, out var earlier);
            earlier?.Dispose();
            var revision = open[document.Uri] = new DocumentSnapshot(document, earlier?.Checks ?? new SerialWorkQueue(), analyses);
            _ = FollowAsync(revision, earlier is null ? TimeSpan.Zero : Pause);
        }
    }

    /// <summary>The document as it is now, tables included; null if it is not open.</summary>
    public DocumentSnapshot? Find(string uri)
    {
        lock (gate)
        {
            if (open.TryGetValue(uri, out var revision) && revision.IsOutdated)
            {
                Put(revision.Document);
            }

            return open.GetValueOrDefault(uri);
        }
    }

    public void Close(string uri)
    {
        lock (gate)
        {
            if (open.Remove(uri, out var revision))
            {
                revision.Dispose();
                _ = publish(new PublishDiagnosticsParams(uri, null, []));
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            open.Values.ToList().ForEach(revision => revision.Dispose());
            open.Clear();
        }
    }

    private static LspDiagnostic ProblemOf(Diagnostic found) => new(
        found.Placed is { } placed ? DocumentSnapshot.RangeOf(placed.Start, placed.End) : default,
        found.IsError ? LspDiagnosticSeverity.Error : found.Severity == Severity.Warning ? LspDiagnosticSeverity.Warning : LspDiagnosticSeverity.Information,
        found.Code,
        "rel",
        found.Hint is { } hint ? $"{found.Message}\n{hint}" : found.Message);

    // A check that fails must not look like one that found nothing.
    private static async Task<IReadOnlyList<Diagnostic>> FindingsAsync(DocumentSnapshot revision)
    {
        try
        {
            return (await revision.CheckAsync()).Diagnostics;
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            return [new Diagnostic(Severity.Error, $"rel could not check this model ({failure.GetType().Name}: {failure.Message})")];
        }
    }

    // Ends by cancellation, when the revision is superseded.
    private async Task FollowAsync(DocumentSnapshot revision, TimeSpan pause)
    {
        await Task.Delay(pause, revision.Superseded);
        LspDiagnostic[] problems = [.. (await FindingsAsync(revision)).Select(ProblemOf)];
        lock (gate)
        {
            revision.Superseded.ThrowIfCancellationRequested();
            _ = publish(new PublishDiagnosticsParams(revision.Document.Uri, revision.Document.Version, problems));
        }

        while (Find(revision.Document.Uri) == revision)
        {
            await Task.Delay(TableWatch, revision.Superseded);
        }
    }
}
