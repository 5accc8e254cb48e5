using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>Answers the requests for definitions, references, highlights and document symbols.</summary>
internal static class NavigationProvider
{
    public static Location[] FindDefinitions(DocumentSnapshot snapshot, Position position) =>
        FindMentions(snapshot, position, mention => mention.Declares);

    public static Location[] FindReferences(DocumentSnapshot snapshot, Position position, bool includeDeclaration) =>
        FindMentions(snapshot, position, mention => includeDeclaration || !mention.Declares);

    public static DocumentHighlight[] FindHighlights(DocumentSnapshot snapshot, Position position) => Array.ConvertAll(
        FindReferences(snapshot, position, includeDeclaration: true),
        location => new DocumentHighlight(location.Range));

    public static DocumentSymbol[] GetSymbolTree(DocumentSnapshot snapshot)
    {
        DocumentSymbol ToSymbol(Outline.Entry entry) => new(
            entry.Title,
            entry.Detail,
            ToSymbolKind(entry),
            snapshot.ToRange(entry.Extent),
            snapshot.ToRange(entry.Place),
            [.. entry.Children.Select(ToSymbol)]);

        return [.. Outline.all(snapshot.Parsed).Select(ToSymbol)];
    }

    public static SymbolInformation[] GetSymbolList(DocumentSnapshot snapshot)
    {
        IEnumerable<SymbolInformation> Flatten(DocumentSymbol symbol, string? container) =>
        [
            new(symbol.Name, symbol.Kind, new Location(snapshot.Document.Uri, symbol.Range), container),
            .. symbol.Children.SelectMany(child => Flatten(child, symbol.Name)),
        ];

        return [.. GetSymbolTree(snapshot).SelectMany(symbol => Flatten(symbol, null))];
    }

    /// <summary>Finds the mentions that refer to the same thing as the name at a position, and filters them.</summary>
    private static Location[] FindMentions(
        DocumentSnapshot snapshot, Position position, Func<Mentions.Mention, bool> filter)
    {
        if (snapshot.FindMention(position) is not { } mention)
        {
            return [];
        }

        var mentions = Mentions.alike(snapshot.Mentions, mention).Where(filter);
        return [.. mentions.Select(other => new Location(snapshot.Document.Uri, snapshot.ToRange(other.Name.Span)))];
    }

    private static SymbolKind ToSymbolKind(Outline.Entry entry) => entry.Role switch
    {
        Outline.Role.Param => SymbolKind.Constant,
        Outline.Role.Component => SymbolKind.Object,
        Outline.Role.System => SymbolKind.Function,
        Outline.Role.Network => SymbolKind.Module,
        Outline.Role.Lifecycle => SymbolKind.Class,
        Outline.Role.Table => SymbolKind.Array,
        Outline.Role.State => SymbolKind.EnumMember,
        _ => SymbolKind.Variable,
    };
}
