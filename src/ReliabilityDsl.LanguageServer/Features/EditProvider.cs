using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using ReliabilityDsl.Loading;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>Renaming and formatting.</summary>
internal static class EditProvider
{
    public static RenameTarget? PrepareRename(DocumentSnapshot revision, Position position) =>
        revision.MentionAt(position) is not { } mention ? null
        : Renaming.objection(revision.Parsed, revision.Mentions, mention) is { Value: var reason } ? throw LspErrors.RequestFailed(reason)
        : new RenameTarget(revision.RangeOf(mention.Name.Span), mention.Name.Text);

    public static WorkspaceEdit Rename(DocumentSnapshot revision, Position position, string name)
    {
        var mention = revision.MentionAt(position) ?? throw LspErrors.RequestFailed("there is no name here that could be changed");
        var outcome = Renaming.rename(revision.Parsed, revision.Tables, revision.Mentions, mention, name);
        var spelling = outcome.IsOk ? outcome.ResultValue : throw LspErrors.RequestFailed(outcome.ErrorValue);
        var places = NavigationProvider.Places(revision, position, _ => true);
        return new WorkspaceEdit(new() { [revision.Document.Uri] = [.. places.Select(place => new TextEdit(place.Range, spelling))] });
    }

    /// <summary>One edit, from the first line that changes to the last. A text with errors gets none.</summary>
    public static TextEdit[] Format(DocumentSnapshot revision)
    {
        try
        {
            var (before, after) = (revision.Parsed.Source.Text, ModelFormatter.Format(revision.Parsed));
            var start = before.AsSpan(0, before.AsSpan().CommonPrefixLength(after)).LastIndexOf('\n') + 1;
            var kept = 0;
            for (var same = 1; start + same <= Math.Min(before.Length, after.Length) && before[^same] == after[^same]; same++)
            {
                kept = before[^same] == '\n' ? same : kept;
            }

            var text = ModelFormatter.WithLineEndsOf(revision.Document.Text, after[start..^kept]);
            return before == after ? [] : [new TextEdit(revision.RangeOf(new Span(start, before.Length - kept)), text)];
        }
        catch (Exception failure) when (failure is InvalidModelException or ModelLimitException)
        {
            return [];
        }
    }
}
