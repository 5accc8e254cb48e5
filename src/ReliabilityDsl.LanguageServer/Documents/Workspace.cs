using ReliabilityDsl.LanguageServer.Protocol;

namespace ReliabilityDsl.LanguageServer.Documents;

/// <summary>
/// Holds the open documents. It checks a document when typing pauses, and again when one of its tables changes.
/// </summary>
internal sealed class Workspace(Func<PublishDiagnosticsParams, Task> publish) : IDisposable
{
    // Both times are chosen by experience.
    private static readonly TimeSpan DebounceDelay = TimeSpan.FromMilliseconds(120);
    private static readonly TimeSpan TablePollInterval = TimeSpan.FromSeconds(1);

    private readonly Lock snapshotsLock = new();
    private readonly Dictionary<string, DocumentSnapshot> snapshots = [];
    private readonly SerialWorkQueue analysisQueue = new();

    public void OpenOrUpdate(TextDocument document)
    {
        lock (snapshotsLock)
        {
            snapshots.Remove(document.Uri, out var previous);
            previous?.Dispose();
            var snapshot = new DocumentSnapshot(document, previous?.CheckQueue ?? new SerialWorkQueue(), analysisQueue);
            snapshots[document.Uri] = snapshot;
            _ = CheckAndWatchAsync(snapshot, previous is null ? TimeSpan.Zero : DebounceDelay);
        }
    }

    /// <summary>Returns the current version of a document and its tables, or null if it is not open.</summary>
    public DocumentSnapshot? GetSnapshot(string uri)
    {
        lock (snapshotsLock)
        {
            if (snapshots.TryGetValue(uri, out var snapshot) && snapshot.IsOutdated)
            {
                OpenOrUpdate(snapshot.Document);
            }

            return snapshots.GetValueOrDefault(uri);
        }
    }

    public void Close(string uri)
    {
        lock (snapshotsLock)
        {
            if (snapshots.Remove(uri, out var snapshot))
            {
                snapshot.Dispose();
                _ = publish(new PublishDiagnosticsParams(uri, null, []));
            }
        }
    }

    public void Dispose()
    {
        lock (snapshotsLock)
        {
            snapshots.Values.ToList().ForEach(snapshot => snapshot.Dispose());
            snapshots.Clear();
        }
    }

    private static LspDiagnostic ToLspDiagnostic(Diagnostic diagnostic) => new(
        diagnostic.Location is { } location ? DocumentSnapshot.ToRange(location) : default,
        ToLspSeverity(diagnostic),
        diagnostic.Code,
        "rel",
        diagnostic.Hint is { } hint ? $"{diagnostic.Message}\n{hint}" : diagnostic.Message);

    private static LspDiagnosticSeverity ToLspSeverity(Diagnostic diagnostic) => diagnostic switch
    {
        { IsError: true } => LspDiagnosticSeverity.Error,
        { Severity: Severity.Warning } => LspDiagnosticSeverity.Warning,
        _ => LspDiagnosticSeverity.Information,
    };

    // A check that throws is reported as an error, so that it does not look like a check that found nothing.
    private static async Task<IReadOnlyList<Diagnostic>> GetDiagnosticsAsync(DocumentSnapshot snapshot)
    {
        try
        {
            return (await snapshot.CheckAsync()).Diagnostics;
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            var message = $"rel could not check this model ({exception.GetType().Name}: {exception.Message})";
            return [new Diagnostic(Severity.Error, message)];
        }
    }

    // This task runs until the snapshot is superseded, which cancels it.
    private async Task CheckAndWatchAsync(DocumentSnapshot snapshot, TimeSpan delay)
    {
        await Task.Delay(delay, snapshot.Superseded);
        LspDiagnostic[] diagnostics = [.. (await GetDiagnosticsAsync(snapshot)).Select(ToLspDiagnostic)];
        lock (snapshotsLock)
        {
            snapshot.Superseded.ThrowIfCancellationRequested();
            _ = publish(new PublishDiagnosticsParams(snapshot.Document.Uri, snapshot.Document.Version, diagnostics));
        }

        while (GetSnapshot(snapshot.Document.Uri) == snapshot)
        {
            await Task.Delay(TablePollInterval, snapshot.Superseded);
        }
    }
}
