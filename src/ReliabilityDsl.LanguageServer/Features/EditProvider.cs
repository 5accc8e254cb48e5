using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using ReliabilityDsl.Loading;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>Answers the requests that change a document: renaming and formatting.</summary>
internal static class EditProvider
{
    public static RenameTarget? PrepareRename(DocumentSnapshot snapshot, Position position)
    {
        if (snapshot.FindOccurrence(position) is not { } occurrence)
        {
            return null;
        }

        return Renaming.findObstacle(snapshot.Parsed, snapshot.Occurrences, occurrence) is { Value: var reason }
            ? throw LspErrors.RequestFailed(reason)
            : new RenameTarget(snapshot.ToRange(occurrence.Name.Span), occurrence.Name.Text);
    }

    public static WorkspaceEdit Rename(DocumentSnapshot snapshot, Position position, string newName)
    {
        var occurrence = snapshot.FindOccurrence(position)
            ?? throw LspErrors.RequestFailed("there is no name to rename at this position");
        var outcome = Renaming.rename(snapshot.Parsed, snapshot.Tables, snapshot.Occurrences, occurrence, newName);
        var newText = outcome.IsOk ? outcome.ResultValue : throw LspErrors.RequestFailed(outcome.ErrorValue);
        var locations = NavigationProvider.FindReferences(snapshot, position, includeDeclaration: true);
        var edits = Array.ConvertAll(locations, location => new TextEdit(location.Range, newText));
        return new WorkspaceEdit(new() { [snapshot.Document.Uri] = edits });
    }

    /// <summary>
    /// Returns one edit, which covers the lines from the first change to the last. A text with errors gets no edit.
    /// </summary>
    public static TextEdit[] Format(DocumentSnapshot snapshot)
    {
        try
        {
            var before = snapshot.Parsed.Source.Text;
            var after = ModelFormatter.Format(snapshot.Parsed);
            if (before == after)
            {
                return [];
            }

            var start = before.AsSpan(0, before.AsSpan().CommonPrefixLength(after)).LastIndexOf('\n') + 1;
            var suffixLength = CommonSuffixLength(before.AsSpan(start), after.AsSpan(start));
            var newText = ModelFormatter.WithLineEndsOf(snapshot.Document.Text, after[start..^suffixLength]);
            return [new TextEdit(snapshot.ToRange(new Span(start, before.Length - suffixLength)), newText)];
        }
        catch (Exception exception) when (exception is InvalidModelException or ModelLimitException)
        {
            return [];
        }
    }

    /// <summary>Returns the length of the longest common suffix that starts with a line break.</summary>
    private static int CommonSuffixLength(ReadOnlySpan<char> left, ReadOnlySpan<char> right)
    {
        var length = 0;
        for (var i = 1; i <= Math.Min(left.Length, right.Length) && left[^i] == right[^i]; i++)
        {
            if (left[^i] == '\n')
            {
                length = i;
            }
        }

        return length;
    }
}
