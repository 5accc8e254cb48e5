using System.Text.Json;

// The parts of the Language Server Protocol 3.17 that are used here, under its own names.
namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>Both count from 0, and characters are UTF-16 units.</summary>
internal readonly record struct Position(int Line, int Character);

internal readonly record struct Range(Position Start, Position End);

internal sealed record Location(string Uri, Range Range);

internal sealed record TextEdit(Range Range, string NewText);

internal sealed record TextDocument(string Uri, int? Version = null, string Text = "");

internal sealed record InitializeParams(JsonElement Capabilities = default);

internal sealed record DocumentParams(TextDocument TextDocument);

internal sealed record ContentChange(string Text);

internal sealed record DidChangeParams(TextDocument TextDocument, ContentChange[] ContentChanges);

internal sealed record PositionParams(TextDocument TextDocument, Position Position);

internal sealed record ReferenceContext(bool IncludeDeclaration);

internal sealed record ReferenceParams(TextDocument TextDocument, Position Position, ReferenceContext? Context = null);

internal sealed record RenameParams(TextDocument TextDocument, Position Position, string NewName);

internal sealed record PublishDiagnosticsParams(string Uri, int? Version, LspDiagnostic[] Diagnostics);

/// <summary>The protocol's <c>Diagnostic</c>.</summary>
internal sealed record LspDiagnostic(Range Range, LspDiagnosticSeverity Severity, string? Code, string Source, string Message);

internal enum LspDiagnosticSeverity
{
    Error = 1,
    Warning = 2,
    Information = 3,
}

internal sealed record CompletionItem(
    string Label, CompletionItemKind Kind, string? Detail, string SortText, string FilterText, TextEdit TextEdit);

internal enum CompletionItemKind
{
    Function = 3,
    Field = 5,
    Variable = 6,
    Class = 7,
    Module = 9,
    Property = 10,
    Unit = 11,
    Keyword = 14,
    EnumMember = 20,
    Constant = 21,
    Struct = 22,
}

internal sealed record DocumentSymbol(
    string Name, string Detail, SymbolKind Kind, Range Range, Range SelectionRange, DocumentSymbol[] Children);

internal sealed record SymbolInformation(string Name, SymbolKind Kind, Location Location, string? ContainerName);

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

internal sealed record DocumentHighlight(Range Range);

internal sealed record RenameTarget(Range Range, string Placeholder);

internal sealed record WorkspaceEdit(Dictionary<string, TextEdit[]> Changes);

internal sealed record MarkupContent(string Kind, string Value);

internal sealed record Hover(MarkupContent Contents, Range Range);
