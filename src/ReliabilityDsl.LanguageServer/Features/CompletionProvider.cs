using System.Globalization;
using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>All that fits at a position. The editor narrows it down by what has been typed.</summary>
internal static class CompletionProvider
{
    public static CompletionItem[] At(DocumentSnapshot revision, Position position)
    {
        var source = revision.Parsed.Source;
        if (Cursor.locate(source.Text, revision.OffsetOf(position)) is not { Value: var site })
        {
            return [];
        }

        var (word, isQuoted) = (revision.RangeOf(site.Word), source.Slice(site.Word).StartsWith('"'));
        return
        [
            .. Completion.suggest(revision.Parsed, revision.Mentions, file => Columns(revision, file), site)
                .Where(one => !isQuoted || one.Role is not (Outline.Role.Keyword or Outline.Role.Function or Outline.Role.Unit))
                .Select((one, place) => new CompletionItem(
                    one.Label,
                    KindOf(one.Role),
                    one.Detail.Length > 0 ? one.Detail : null,
                    place.ToString("D7", CultureInfo.InvariantCulture),
                    isQuoted ? $"\"{one.Label}\"" : one.Label,
                    new TextEdit(word, one.Text))),
        ];
    }

    // A table that cannot be read has its own diagnostic.
    private static IReadOnlyList<string> Columns(DocumentSnapshot revision, string file)
    {
        try
        {
            return revision.Tables.Open(file, []).Columns;
        }
        catch (Exception failure) when (failure is ModelException or LimitException)
        {
            return [];
        }
    }

    private static CompletionItemKind KindOf(Outline.Role role) => role switch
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
