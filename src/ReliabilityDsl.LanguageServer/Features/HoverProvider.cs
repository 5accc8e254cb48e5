using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>Answers a hover request with the declaration of a name and, if it has any, its results.</summary>
internal static class HoverProvider
{
    private const int MaxDeclarationLength = 120;

    /// <summary>
    /// The time that a hover waits for the check and the analyses. They continue after it, so a later hover can show
    /// their results.
    /// </summary>
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(15);

    public static async Task<Hover?> GetHoverAsync(
        DocumentSnapshot snapshot, Position position, bool useMarkdown, CancellationToken cancellation)
    {
        if (snapshot.FindOccurrence(position) is not { } occurrence)
        {
            return null;
        }

        (string Language, string Text)[] blocks = occurrence.Referent is Occurrences.Referent.BuiltIn
            ? [("text", BuiltinHelp.describe(occurrence.Name.Text))]
            :
            [
                ("rel", GetDeclarationLine(snapshot, occurrence)),
                ("text", await GetResultsAsync(snapshot, occurrence, cancellation)),
            ];
        var texts = blocks
            .Where(block => block.Text.Length > 0)
            .Select(block => useMarkdown ? ToCodeBlock(block.Language, block.Text) : block.Text);
        var content = new MarkupContent(useMarkdown ? "markdown" : "plaintext", string.Join("\n\n", texts));
        return content.Value.Length == 0 ? null : new Hover(content, snapshot.ToRange(occurrence.Name.Span));
    }

    // In a code block, a name is not read as Markdown. The fence must be longer than any run of backticks in the text.
    private static string ToCodeBlock(string language, string text)
    {
        var fence = "```";
        while (text.Contains(fence, StringComparison.Ordinal))
        {
            fence += '`';
        }

        return $"{fence}{language}\n{text}\n{fence}";
    }

    private static string GetDeclarationLine(DocumentSnapshot snapshot, Occurrences.Occurrence occurrence)
    {
        var declaration = occurrence.IsDeclaration
            ? occurrence
            : Array.Find(Occurrences.withSameReferent(snapshot.Occurrences, occurrence), other => other.IsDeclaration);
        if (declaration is null)
        {
            return "";
        }

        var source = snapshot.Parsed.Source;
        return Truncate(source.Slice(source.Line(source.PositionOf(declaration.Name.Span.Start).Line)).Trim());
    }

    private static string Truncate(string line)
    {
        if (line.Length <= MaxDeclarationLength)
        {
            return line;
        }

        var splitsSurrogatePair = char.IsLowSurrogate(line[MaxDeclarationLength]);
        return line[..(splitsSurrogatePair ? MaxDeclarationLength - 1 : MaxDeclarationLength)] + " …";
    }

    private static async Task<string> GetResultsAsync(
        DocumentSnapshot snapshot, Occurrences.Occurrence occurrence, CancellationToken cancellation)
    {
        if (SelectDescription(occurrence) is not { } describe)
        {
            return "";
        }

        async Task<string> CheckAndDescribeAsync() => (await snapshot.CheckAsync()).Results is { } results
            ? await describe(results)
            : "There are no results while the model has errors.";

        using var linked = CancellationTokenSource.CreateLinkedTokenSource(cancellation, snapshot.Superseded);
        try
        {
            var text = await CheckAndDescribeAsync().WaitAsync(MaxWait, linked.Token);
            snapshot.Superseded.ThrowIfCancellationRequested();
            return text.TrimEnd();
        }
        catch (TimeoutException)
        {
            return "The results are still being computed.";
        }
        catch (OperationCanceledException) when (snapshot.Superseded.IsCancellationRequested)
        {
            throw LspErrors.ContentModified();
        }
    }

    /// <summary>Chooses the results to show for a name. Returns null if this kind of name has no results.</summary>
    private static Func<HoverResults, Task<string>>? SelectDescription(Occurrences.Occurrence occurrence)
    {
        var name = occurrence.Name.Text;
        bool IsArrayMember(string other) => other.StartsWith(name + "[", StringComparison.Ordinal);
        return (occurrence.Referent as Occurrences.Referent.Declared)?.symbol.Kind switch
        {
            { IsParam: true } => results => Task.FromResult(results.DescribeParameter(
                Occurrences.tryMemberName(occurrence)?.Value ?? name)),
            { IsSystem: true } => results => results.DescribeSystemAsync(name),
            { IsComponent: true } => results => results.DescribeComponentsAsync(other => other == name),
            { IsArray: true } when Occurrences.tryMemberName(occurrence) is { Value: var member } =>
                results => results.DescribeComponentsAsync(other => other == member),
            { IsArray: true } => results => results.DescribeComponentsAsync(IsArrayMember),
            _ => null,
        };
    }
}
