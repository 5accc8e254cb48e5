using System.Text.Json;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>The optional features that an editor has declared in its <c>initialize</c> request.</summary>
internal sealed class ClientCapabilities(JsonElement json)
{
    /// <summary>The value of <c>TextDocumentSyncKind.Full</c> in the protocol.</summary>
    private const int FullTextSync = 1;

    public bool SupportsMarkdown { get; } =
        Find(json, "hover", "contentFormat") is { ValueKind: JsonValueKind.Array } formats
        && formats.EnumerateArray().Any(format => format.ValueEquals("markdown"));

    public bool SupportsHierarchicalSymbols { get; } =
        Find(json, "documentSymbol", "hierarchicalDocumentSymbolSupport").ValueKind == JsonValueKind.True;

    private bool SupportsPrepareRename { get; } =
        Find(json, "rename", "prepareSupport").ValueKind == JsonValueKind.True;

    /// <summary>
    /// Creates the response to <c>initialize</c>. It asks for the full text at each edit, because the server parses
    /// the full text again anyway.
    /// </summary>
    public object CreateInitializeResult() => new
    {
        Capabilities = new
        {
            PositionEncoding = "utf-16",
            TextDocumentSync = new { OpenClose = true, Change = FullTextSync },
            CompletionProvider = new { TriggerCharacters = (string[])[".", "(", "\""] },
            HoverProvider = true,
            DefinitionProvider = true,
            ReferencesProvider = true,
            DocumentHighlightProvider = true,
            DocumentSymbolProvider = true,
            DocumentFormattingProvider = true,
            RenameProvider = SupportsPrepareRename ? new { PrepareProvider = true } : (object)true,
        },
        ServerInfo = new { Name = "rel", Version = typeof(Model).Assembly.GetName().Version?.ToString(3) },
    };

    private static JsonElement Find(JsonElement json, string feature, string key) =>
        PropertyOrDefault(PropertyOrDefault(PropertyOrDefault(json, "textDocument"), feature), key);

    private static JsonElement PropertyOrDefault(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var value) ? value : default;
}
