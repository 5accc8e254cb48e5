using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Features;
using ReliabilityDsl.LanguageServer.Protocol;
using StreamJsonRpc;

namespace ReliabilityDsl.LanguageServer;

/// <summary>
/// Implements the methods of the Language Server Protocol (LSP). The methods start in the order of their messages. Each
/// request takes a snapshot of its document before it moves to another thread. A request therefore sees every earlier
/// edit, and does not delay a later one.
/// </summary>
internal sealed class LspServer(Workspace workspace)
{
    private readonly ClientProcess clientProcess = new();
    private ClientCapabilities? client;
    private volatile bool isShutDown;

    /// <summary>Serves one editor until it is gone. Returns whether it sent <c>shutdown</c> first.</summary>
    /// <exception cref="IOException">The input does not follow the protocol.</exception>
    public static bool Serve(Stream input, Stream output, int? clientProcessId)
    {
        using var connection = new LspConnection(input, output);
        using var workspace = new Workspace(
            diagnostics => connection.NotifyWithParameterObjectAsync("textDocument/publishDiagnostics", diagnostics));
        var server = new LspServer(workspace);
        server.clientProcess.Watch(clientProcessId);
        connection.AddProtocolMethods(server);
        connection.StartListening();
        Task.WaitAny(connection.Completion, server.clientProcess.Exited);
        return connection.Completion.Exception?.GetBaseException() is { } exception
            ? throw new IOException($"the input is not the Language Server Protocol: {exception.Message}", exception)
            : server.isShutDown;
    }

    [JsonRpcMethod("initialize", UseSingleObjectParameterDeserialization = true)]
    public object Initialize(InitializeParams request)
    {
        if (client is not null)
        {
            throw LspErrors.InvalidRequest("the server is already initialized");
        }

        client = new ClientCapabilities(request.Capabilities);
        clientProcess.Watch(request.ProcessId);
        return client.CreateInitializeResult();
    }

    [JsonRpcMethod("shutdown")]
    public void Shutdown()
    {
        RequireRunning();
        isShutDown = true;
    }

    [JsonRpcMethod("textDocument/didOpen", UseSingleObjectParameterDeserialization = true)]
    public void DidOpen(DocumentParams notification)
    {
        RequireRunning();
        workspace.OpenOrUpdate(notification.TextDocument);
    }

    [JsonRpcMethod("textDocument/didChange", UseSingleObjectParameterDeserialization = true)]
    public void DidChange(DidChangeParams notification)
    {
        if (notification.ContentChanges is [.., var last])
        {
            DidOpen(new DocumentParams(notification.TextDocument with { Text = last.Text }));
        }
    }

    [JsonRpcMethod("textDocument/didClose", UseSingleObjectParameterDeserialization = true)]
    public void DidClose(DocumentParams notification) => workspace.Close(notification.TextDocument.Uri);

    [JsonRpcMethod("textDocument/completion", UseSingleObjectParameterDeserialization = true)]
    public Task<CompletionItem[]?> CompleteAsync(PositionParams request) => RespondAsync(
        request.TextDocument,
        snapshot => Array.ConvertAll(
            CompletionProvider.GetItems(snapshot, request.Position), client!.WithDeclaredKind));

    [JsonRpcMethod("textDocument/definition", UseSingleObjectParameterDeserialization = true)]
    public Task<Location[]?> FindDefinitionsAsync(PositionParams request) =>
        RespondAsync(request.TextDocument, snapshot => NavigationProvider.FindDefinitions(snapshot, request.Position));

    [JsonRpcMethod("textDocument/references", UseSingleObjectParameterDeserialization = true)]
    public Task<Location[]?> FindReferencesAsync(ReferenceParams request) => RespondAsync(
        request.TextDocument,
        snapshot => NavigationProvider.FindReferences(
            snapshot, request.Position, request.Context?.IncludeDeclaration ?? true));

    [JsonRpcMethod("textDocument/documentHighlight", UseSingleObjectParameterDeserialization = true)]
    public Task<DocumentHighlight[]?> FindHighlightsAsync(PositionParams request) =>
        RespondAsync(request.TextDocument, snapshot => NavigationProvider.FindHighlights(snapshot, request.Position));

    [JsonRpcMethod("textDocument/documentSymbol", UseSingleObjectParameterDeserialization = true)]
    public Task<object?> ListSymbolsAsync(DocumentParams request) => RespondAsync<object>(
        request.TextDocument,
        snapshot => client!.SupportsHierarchicalSymbols
            ? Array.ConvertAll(NavigationProvider.GetSymbolTree(snapshot), client.WithDeclaredKind)
            : Array.ConvertAll(NavigationProvider.GetSymbolList(snapshot), client.WithDeclaredKind));

    [JsonRpcMethod("textDocument/prepareRename", UseSingleObjectParameterDeserialization = true)]
    public Task<RenameTarget?> PrepareRenameAsync(PositionParams request) =>
        RespondAsync(request.TextDocument, snapshot => EditProvider.PrepareRename(snapshot, request.Position));

    [JsonRpcMethod("textDocument/rename", UseSingleObjectParameterDeserialization = true)]
    public Task<WorkspaceEdit?> RenameAsync(RenameParams request) => RespondAsync(
        request.TextDocument, snapshot => EditProvider.Rename(snapshot, request.Position, request.NewName));

    [JsonRpcMethod("textDocument/formatting", UseSingleObjectParameterDeserialization = true)]
    public Task<TextEdit[]?> FormatAsync(DocumentParams request) =>
        RespondAsync(request.TextDocument, EditProvider.Format);

    [JsonRpcMethod("textDocument/hover", UseSingleObjectParameterDeserialization = true)]
    public async Task<Hover?> HoverAsync(PositionParams request, CancellationToken cancellation)
    {
        if (GetSnapshot(request.TextDocument) is not { } snapshot)
        {
            return null;
        }

        return await Task.Run(
            () => HoverProvider.GetHoverAsync(snapshot, request.Position, client!.PrefersMarkdown, cancellation),
            cancellation);
    }

    private void RequireRunning()
    {
        if (isShutDown)
        {
            throw LspErrors.InvalidRequest("only exit may follow shutdown");
        }

        if (client is null)
        {
            throw LspErrors.ServerNotInitialized();
        }
    }

    private DocumentSnapshot? GetSnapshot(TextDocument document)
    {
        RequireRunning();
        return workspace.GetSnapshot(document.Uri);
    }

    private async Task<T?> RespondAsync<T>(TextDocument document, Func<DocumentSnapshot, T?> respond)
        where T : class => GetSnapshot(document) is { } snapshot ? await Task.Run(() => respond(snapshot)) : null;
}
