using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Features;
using ReliabilityDsl.LanguageServer.Protocol;
using StreamJsonRpc;

namespace ReliabilityDsl.LanguageServer;

/// <summary>
/// The methods of the protocol. They start in the order of their messages, and each request takes its document's revision before it
/// goes to another thread. So it sees every earlier edit, and holds up no later one.
/// </summary>
internal sealed class LspServer(Workspace workspace)
{
    private ClientCapabilities? editor;
    private volatile bool isShutDown;

    /// <summary>Serves one editor until it leaves, and says whether it asked to shut down first.</summary>
    /// <exception cref="IOException">What it sent is not the protocol.</exception>
    public static bool Serve(Stream input, Stream output)
    {
        using var connection = new LspConnection(input, output);
        using var workspace = new Workspace(found => connection.NotifyWithParameterObjectAsync("textDocument/publishDiagnostics", found));
        var server = new LspServer(workspace);
        connection.AddLocalRpcTarget(server);
        connection.StartListening();
        Task.WaitAny(connection.Completion);
        return connection.Completion.Exception?.GetBaseException() is { } failure
            ? throw new IOException($"the input is not the Language Server Protocol: {failure.Message}", failure)
            : server.isShutDown;
    }

    [JsonRpcMethod("initialize", UseSingleObjectParameterDeserialization = true)]
    public object Initialize(InitializeParams request) =>
        editor is null ? (editor = new ClientCapabilities(request.Capabilities)).Offer() : throw LspErrors.InvalidRequest("initialize came twice");

    [JsonRpcMethod("shutdown")]
    public void Shutdown()
    {
        RequireRunning();
        isShutDown = true;
    }

    [JsonRpcMethod("textDocument/didOpen", UseSingleObjectParameterDeserialization = true)]
    public void Open(DocumentParams notice)
    {
        RequireRunning();
        workspace.Put(notice.TextDocument);
    }

    [JsonRpcMethod("textDocument/didChange", UseSingleObjectParameterDeserialization = true)]
    public void Change(DidChangeParams notice)
    {
        if (notice.ContentChanges is [.., var last])
        {
            Open(new DocumentParams(notice.TextDocument with { Text = last.Text }));
        }
    }

    [JsonRpcMethod("textDocument/didClose", UseSingleObjectParameterDeserialization = true)]
    public void Close(DocumentParams notice) => workspace.Close(notice.TextDocument.Uri);

    [JsonRpcMethod("textDocument/completion", UseSingleObjectParameterDeserialization = true)]
    public Task<CompletionItem[]?> CompleteAsync(PositionParams request) =>
        AnswerAsync(request.TextDocument, revision => CompletionProvider.At(revision, request.Position));

    [JsonRpcMethod("textDocument/definition", UseSingleObjectParameterDeserialization = true)]
    public Task<Location[]?> DefineAsync(PositionParams request) =>
        AnswerAsync(request.TextDocument, revision => NavigationProvider.Places(revision, request.Position, mention => mention.Declares));

    [JsonRpcMethod("textDocument/references", UseSingleObjectParameterDeserialization = true)]
    public Task<Location[]?> FindAsync(ReferenceParams request) => AnswerAsync(request.TextDocument, revision =>
        NavigationProvider.Places(revision, request.Position, mention => !mention.Declares || request.Context?.IncludeDeclaration != false));

    [JsonRpcMethod("textDocument/documentHighlight", UseSingleObjectParameterDeserialization = true)]
    public Task<DocumentHighlight[]?> HighlightAsync(PositionParams request) => AnswerAsync(request.TextDocument, revision =>
        Array.ConvertAll(NavigationProvider.Places(revision, request.Position, _ => true), place => new DocumentHighlight(place.Range)));

    [JsonRpcMethod("textDocument/documentSymbol", UseSingleObjectParameterDeserialization = true)]
    public Task<object?> ListAsync(DocumentParams request) => AnswerAsync<object>(
        request.TextDocument, revision => editor!.NestsSymbols ? NavigationProvider.Symbols(revision) : NavigationProvider.FlatSymbols(revision));

    [JsonRpcMethod("textDocument/prepareRename", UseSingleObjectParameterDeserialization = true)]
    public Task<RenameTarget?> PrepareRenameAsync(PositionParams request) =>
        AnswerAsync(request.TextDocument, revision => EditProvider.PrepareRename(revision, request.Position));

    [JsonRpcMethod("textDocument/rename", UseSingleObjectParameterDeserialization = true)]
    public Task<WorkspaceEdit?> RenameAsync(RenameParams request) =>
        AnswerAsync(request.TextDocument, revision => EditProvider.Rename(revision, request.Position, request.NewName));

    [JsonRpcMethod("textDocument/formatting", UseSingleObjectParameterDeserialization = true)]
    public Task<TextEdit[]?> FormatAsync(DocumentParams request) => AnswerAsync(request.TextDocument, EditProvider.Format);

    [JsonRpcMethod("textDocument/hover", UseSingleObjectParameterDeserialization = true)]
    public async Task<Hover?> HoverAsync(PositionParams request, CancellationToken cancellation) =>
        Current(request.TextDocument) is { } revision
            ? await Task.Run(() => HoverProvider.AtAsync(revision, request.Position, editor!.ReadsMarkdown, cancellation), cancellation)
            : null;

    private void RequireRunning()
    {
        if (editor is null || isShutDown)
        {
            throw isShutDown ? LspErrors.InvalidRequest("only exit may follow shutdown") : LspErrors.NotInitialized();
        }
    }

    private DocumentSnapshot? Current(TextDocument document)
    {
        RequireRunning();
        return workspace.Find(document.Uri);
    }

    private async Task<T?> AnswerAsync<T>(TextDocument document, Func<DocumentSnapshot, T?> answer)
        where T : class => Current(document) is { } revision ? await Task.Run(() => answer(revision)) : null;
}
