using System.Globalization;
using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>Lists every word that fits at a position. The editor filters the list by the typed text.</summary>
internal static class CompletionProvider
{
    public static CompletionItem[] GetItems(DocumentSnapshot snapshot, Position position)
    {
        var source = snapshot.Parsed.Source;
        if (Cursor.locate(source.Text, snapshot.ToOffset(position)) is not { Value: var cursor })
        {
            return [];
        }

        var range = snapshot.ToRange(cursor.Word);
        var isQuoted = source.Slice(cursor.Word).StartsWith('"');
        return
        [
            .. Completion
                .suggest(snapshot.Parsed, snapshot.Occurrences, file => ReadColumnNames(snapshot, file), cursor)
                .Where(suggestion => !isQuoted || CanBeQuoted(suggestion.Role))
                .Select((suggestion, index) => new CompletionItem(
                    suggestion.Label,
                    ToItemKind(suggestion.Role),
                    suggestion.Detail.Length > 0 ? suggestion.Detail : null,
                    SortText: index.ToString("D7", CultureInfo.InvariantCulture),
                    FilterText: isQuoted ? $"\"{suggestion.Label}\"" : suggestion.Label,
                    new TextEdit(range, suggestion.Text))),
        ];
    }

    private static bool CanBeQuoted(Outline.Role role) =>
        role is not (Outline.Role.Keyword or Outline.Role.Function or Outline.Role.Unit);

    // An unreadable table is already reported by the check of the document.
    private static IReadOnlyList<string> ReadColumnNames(DocumentSnapshot snapshot, string file)
    {
        try
        {
            return snapshot.Tables.Open(file, []).Columns;
        }
        catch (Exception exception) when (exception is ModelException or LimitException)
        {
            return [];
        }
    }

    private static CompletionItemKind ToItemKind(Outline.Role role) => role switch
    {
        Outline.Role.Keyword => CompletionItemKind.Keyword,
        Outline.Role.Param => CompletionItemKind.Constant,
        Outline.Role.Component => CompletionItemKind.Struct,
        Outline.Role.Network or Outline.Role.Table => CompletionItemKind.Module,
        Outline.Role.Lifecycle => CompletionItemKind.Class,
        Outline.Role.State => CompletionItemKind.EnumMember,
        Outline.Role.Function => CompletionItemKind.Function,
        Outline.Role.Argument => CompletionItemKind.Property,
        Outline.Role.Column => CompletionItemKind.Field,
        Outline.Role.Unit => CompletionItemKind.Unit,
        _ => CompletionItemKind.Variable,
    };
}
