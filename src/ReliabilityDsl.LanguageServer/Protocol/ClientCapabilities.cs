using System.Text.Json;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>What an editor has said that it can do, and what it is offered in return.</summary>
internal sealed class ClientCapabilities(JsonElement client)
{
    private const int FullText = 1;

    public bool ReadsMarkdown { get; } = Find(client, "hover", "contentFormat") is { ValueKind: JsonValueKind.Array } formats
        && formats.EnumerateArray().Any(format => format.ValueEquals("markdown"));

    public bool NestsSymbols { get; } = Find(client, "documentSymbol", "hierarchicalDocumentSymbolSupport").ValueKind == JsonValueKind.True;

    private bool PreparesRename { get; } = Find(client, "rename", "prepareSupport").ValueKind == JsonValueKind.True;

    /// <summary>The answer to <c>initialize</c>. Each edit brings the whole text, since the whole is read again anyway.</summary>
    public object Offer() => new
    {
        Capabilities = new
        {
            PositionEncoding = "utf-16",
            TextDocumentSync = new { OpenClose = true, Change = FullText },
            CompletionProvider = new { TriggerCharacters = (string[])[".", "(", "\""] },
            HoverProvider = true,
            DefinitionProvider = true,
            ReferencesProvider = true,
            DocumentHighlightProvider = true,
            DocumentSymbolProvider = true,
            DocumentFormattingProvider = true,
            RenameProvider = PreparesRename ? new { PrepareProvider = true } : (object)true,
        },
        ServerInfo = new { Name = "rel", Version = typeof(Model).Assembly.GetName().Version?.ToString(3) },
    };

    private static JsonElement Find(JsonElement client, string feature, string key) => new[] { "textDocument", feature, key }.Aggregate(
        client, (outer, name) => outer.ValueKind == JsonValueKind.Object && outer.TryGetProperty(name, out var inner) ? inner : default);
}
