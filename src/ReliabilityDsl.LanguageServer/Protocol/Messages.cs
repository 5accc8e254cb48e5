using System.Text.Json;

// These types mirror the Language Server Protocol 3.17. Their property names are the JSON keys of its messages.
namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>A position in a text. Both numbers count from 0, and a character is a UTF-16 code unit.</summary>
internal readonly record struct Position(int Line, int Character);

/// <summary>A part of a text. The end is exclusive.</summary>
internal readonly record struct Range(Position Start, Position End);

/// <summary>A range in a particular document.</summary>
internal sealed record Location(string Uri, Range Range);

/// <summary>The replacement of a range with new text.</summary>
internal sealed record TextEdit(Range Range, string NewText);

/// <summary>A document. Each message fills in only the properties that it needs.</summary>
internal sealed record TextDocument(string Uri, int? Version = null, string Text = "");

/// <summary>The parameters of <c>initialize</c>.</summary>
internal sealed record InitializeParams(JsonElement Capabilities = default, int? ProcessId = null);

/// <summary>The parameters of a message about a whole document.</summary>
internal sealed record DocumentParams(TextDocument TextDocument);

/// <summary>The full text of a document after an edit.</summary>
internal sealed record ContentChange(string Text);

/// <summary>The parameters of <c>textDocument/didChange</c>.</summary>
internal sealed record DidChangeParams(TextDocument TextDocument, ContentChange[] ContentChanges);

/// <summary>The parameters of a request about a position in a document.</summary>
internal sealed record PositionParams(TextDocument TextDocument, Position Position);

/// <summary>The options of a search for references.</summary>
internal sealed record ReferenceContext(bool IncludeDeclaration);

/// <summary>The parameters of <c>textDocument/references</c>.</summary>
internal sealed record ReferenceParams(
    TextDocument TextDocument, Position Position, ReferenceContext? Context = null);

/// <summary>The parameters of <c>textDocument/rename</c>.</summary>
internal sealed record RenameParams(TextDocument TextDocument, Position Position, string NewName);

/// <summary>The parameters of <c>textDocument/publishDiagnostics</c>.</summary>
internal sealed record PublishDiagnosticsParams(string Uri, int? Version, LspDiagnostic[] Diagnostics);

/// <summary>An error, warning or note. The protocol calls this type <c>Diagnostic</c>.</summary>
internal sealed record LspDiagnostic(
    Range Range, LspDiagnosticSeverity Severity, string? Code, string Source, string Message);

/// <summary>The severity of a diagnostic.</summary>
internal enum LspDiagnosticSeverity
{
    Error = 1,
    Warning = 2,
    Information = 3,
}

/// <summary>One suggestion in a completion list.</summary>
internal sealed record CompletionItem(
    string Label, CompletionItemKind? Kind, string? Detail, string SortText, string FilterText, TextEdit TextEdit);

/// <summary>The category of a suggestion, which selects its icon.</summary>
internal enum CompletionItemKind
{
    Function = 3,
    Field = 5,
    Variable = 6,
    Class = 7,
    Module = 9,
    Property = 10,
    Unit = 11,
    Value = 12,
    Keyword = 14,
    EnumMember = 20,
    Constant = 21,
    Struct = 22,
}

/// <summary>A declaration in a hierarchical outline.</summary>
internal sealed record DocumentSymbol(
    string Name, string Detail, SymbolKind Kind, Range Range, Range SelectionRange, DocumentSymbol[] Children);

/// <summary>A declaration in a flat outline.</summary>
internal sealed record SymbolInformation(string Name, SymbolKind Kind, Location Location, string? ContainerName);

/// <summary>The category of a declaration, which selects its icon.</summary>
internal enum SymbolKind
{
    Module = 2,
    Class = 5,
    Function = 12,
    Variable = 13,
    Constant = 14,
    Array = 18,
    Object = 19,
    EnumMember = 22,
}

/// <summary>An occurrence of the name under the cursor.</summary>
internal sealed record DocumentHighlight(Range Range);

/// <summary>The response to <c>textDocument/prepareRename</c>: the range and the current name.</summary>
internal sealed record RenameTarget(Range Range, string Placeholder);

/// <summary>The edits for each document, by URI.</summary>
internal sealed record WorkspaceEdit(Dictionary<string, TextEdit[]> Changes);

/// <summary>A text in Markdown or plain text.</summary>
internal sealed record MarkupContent(string Kind, string Value);

/// <summary>The response to <c>textDocument/hover</c>.</summary>
internal sealed record Hover(MarkupContent Contents, Range Range);
