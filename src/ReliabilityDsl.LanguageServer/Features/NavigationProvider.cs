using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>Definitions, references and the outline.</summary>
internal static class NavigationProvider
{
    /// <summary>Those mentions of the thing at this position that are wanted.</summary>
    public static Location[] Places(DocumentSnapshot revision, Position position, Func<Mentions.Mention, bool> isWanted) =>
        revision.MentionAt(position) is { } mention
            ? [.. Mentions.alike(revision.Mentions, mention).Where(isWanted).Select(other => Locate(revision, other.Name.Span))]
            : [];

    public static DocumentSymbol[] Symbols(DocumentSnapshot revision)
    {
        DocumentSymbol Symbol(Outline.Entry entry) => new(
            entry.Title,
            entry.Detail,
            KindOf(entry),
            revision.RangeOf(entry.Extent),
            revision.RangeOf(entry.Place),
            [.. entry.Children.Select(Symbol)]);

        return [.. Outline.all(revision.Parsed).Select(Symbol)];
    }

    public static SymbolInformation[] FlatSymbols(DocumentSnapshot revision)
    {
        IEnumerable<SymbolInformation> Flat(DocumentSymbol symbol, string? owner) =>
        [
            new(symbol.Name, symbol.Kind, new Location(revision.Document.Uri, symbol.Range), owner),
            .. symbol.Children.SelectMany(child => Flat(child, symbol.Name)),
        ];

        return [.. Symbols(revision).SelectMany(symbol => Flat(symbol, null))];
    }

    private static Location Locate(DocumentSnapshot revision, Span span) => new(revision.Document.Uri, revision.RangeOf(span));

    private static SymbolKind KindOf(Outline.Entry entry) => entry.Role switch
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
