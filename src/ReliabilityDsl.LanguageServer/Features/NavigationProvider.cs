using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>Answers the requests for definitions, references, highlights and document symbols.</summary>
internal static class NavigationProvider
{
    public static Location[] FindDefinitions(DocumentSnapshot snapshot, Position position) =>
        FindOccurrences(snapshot, position, occurrence => occurrence.IsDeclaration);

    public static Location[] FindReferences(DocumentSnapshot snapshot, Position position, bool includeDeclaration) =>
        FindOccurrences(snapshot, position, occurrence => includeDeclaration || !occurrence.IsDeclaration);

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
            snapshot.ToRange(entry.NameSpan),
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

    /// <summary>Finds the occurrences of the entity that is named at a position, and filters them.</summary>
    private static Location[] FindOccurrences(
        DocumentSnapshot snapshot, Position position, Func<Occurrences.Occurrence, bool> filter)
    {
        if (snapshot.FindOccurrence(position) is not { } occurrence)
        {
            return [];
        }

        var occurrences = Occurrences.withSameReferent(snapshot.Occurrences, occurrence).Where(filter);
        return [.. occurrences.Select(other => new Location(snapshot.Document.Uri, snapshot.ToRange(other.Name.Span)))];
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
