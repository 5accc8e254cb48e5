using System.Text.Json;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>The optional features that an editor has declared in its <c>initialize</c> request.</summary>
internal sealed class ClientCapabilities(JsonElement json)
{
    /// <summary>The value of <c>TextDocumentSyncKind.Full</c> in the protocol.</summary>
    private const int FullTextSync = 1;

    /// <summary>An editor that declares no kinds knows those from 1 to this, as in the first version of LSP.</summary>
    private const int LastOriginalKind = 18;

    private readonly int[] completionKinds = ReadKinds(Find(json, "completion", "completionItemKind"));
    private readonly int[] symbolKinds = ReadKinds(Find(json, "documentSymbol", "symbolKind"));

    /// <summary>Whether the editor lists Markdown before plain text. The list is in order of preference.</summary>
    public bool PrefersMarkdown { get; } = Items(Find(json, "hover", "contentFormat"), JsonValueKind.String)
        .Select(format => format.GetString())
        .FirstOrDefault(format => format is "markdown" or "plaintext") == "markdown";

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

    /// <summary>Replaces a kind that the editor has not declared with a similar one, or else leaves it out.</summary>
    public CompletionItem WithDeclaredKind(CompletionItem item)
    {
        var similar = item.Kind == CompletionItemKind.EnumMember
            ? CompletionItemKind.Value
            : CompletionItemKind.Variable;
        CompletionItemKind?[] choices = [item.Kind, similar];
        var declared = Array.Find(choices, kind => completionKinds.Contains((int)kind.GetValueOrDefault()));
        return item with { Kind = declared };
    }

    /// <summary>Replaces each kind that the editor has not declared. A symbol must have a kind.</summary>
    public DocumentSymbol WithDeclaredKind(DocumentSymbol symbol) => symbol with
    {
        Kind = ToDeclaredKind(symbol.Kind),
        Children = Array.ConvertAll(symbol.Children, WithDeclaredKind),
    };

    /// <inheritdoc cref="WithDeclaredKind(DocumentSymbol)"/>
    public SymbolInformation WithDeclaredKind(SymbolInformation symbol) =>
        symbol with { Kind = ToDeclaredKind(symbol.Kind) };

    private SymbolKind ToDeclaredKind(SymbolKind kind)
    {
        var similar = kind == SymbolKind.EnumMember ? SymbolKind.Constant : SymbolKind.Variable;
        SymbolKind[] choices = [kind, similar, SymbolKind.Variable, (SymbolKind)symbolKinds[0]];
        return Array.Find(choices, choice => symbolKinds.Contains((int)choice));
    }

    private static int[] ReadKinds(JsonElement declaration)
    {
        int[] kinds =
        [
            .. Items(PropertyOrDefault(declaration, "valueSet"), JsonValueKind.Number)
                .Select(item => item.TryGetInt32(out var kind) ? kind : 0)
                .Where(kind => kind > 0),
        ];
        return kinds.Length > 0 ? kinds : [.. Enumerable.Range(1, LastOriginalKind)];
    }

    private static IEnumerable<JsonElement> Items(JsonElement array, JsonValueKind kind) =>
        array.ValueKind == JsonValueKind.Array ? array.EnumerateArray().Where(item => item.ValueKind == kind) : [];

    private static JsonElement Find(JsonElement json, string feature, string key) =>
        PropertyOrDefault(PropertyOrDefault(PropertyOrDefault(json, "textDocument"), feature), key);

    private static JsonElement PropertyOrDefault(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out var value) ? value : default;
}
