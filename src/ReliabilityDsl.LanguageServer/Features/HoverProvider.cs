using ReliabilityDsl.Language;
using ReliabilityDsl.LanguageServer.Documents;
using ReliabilityDsl.LanguageServer.Protocol;
using Position = ReliabilityDsl.LanguageServer.Protocol.Position;

namespace ReliabilityDsl.LanguageServer.Features;

/// <summary>What a name stands for: its declaration, and its figures if it has any.</summary>
internal static class HoverProvider
{
    private const int LongestLine = 120;

    /// <summary>How long a hover waits for the check and the analyses. They go on, and a later hover finds them.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    public static async Task<Hover?> AtAsync(DocumentSnapshot revision, Position position, bool inMarkdown, CancellationToken cancellation)
    {
        if (revision.MentionAt(position) is not { } mention)
        {
            return null;
        }

        (string Language, string Text)[] parts = mention.Subject is Mentions.Subject.BuiltIn
            ? [("text", Glossary.describe(mention.Name.Text))]
            : [("rel", Declaration(revision, mention)), ("text", await FiguresAsync(revision, mention, cancellation))];
        var shown = parts.Where(part => part.Text.Length > 0).Select(part => inMarkdown ? Fenced(part.Language, part.Text) : part.Text);
        var content = new MarkupContent(inMarkdown ? "markdown" : "plaintext", string.Join("\n\n", shown));
        return content.Value.Length == 0 ? null : new Hover(content, revision.RangeOf(mention.Name.Span));
    }

    // Inside a fence a name stays text. The fence is longer than any run of backticks there.
    private static string Fenced(string language, string text)
    {
        var fence = "```";
        while (text.Contains(fence, StringComparison.Ordinal))
        {
            fence += '`';
        }

        return $"{fence}{language}\n{text}\n{fence}";
    }

    private static string Declaration(DocumentSnapshot revision, Mentions.Mention mention)
    {
        var source = revision.Parsed.Source;
        var declaration = mention.Declares ? mention : Array.Find(Mentions.alike(revision.Mentions, mention), other => other.Declares);
        var line = declaration is null ? "" : source.Slice(source.Line(source.PositionOf(declaration.Name.Span.Start).Line)).Trim();
        return line.Length <= LongestLine ? line : line[..(char.IsLowSurrogate(line[LongestLine]) ? LongestLine - 1 : LongestLine)] + " …";
    }

    private static async Task<string> FiguresAsync(DocumentSnapshot revision, Mentions.Mention mention, CancellationToken cancellation)
    {
        if (Question(mention) is not { } ask)
        {
            return "";
        }

        async Task<string> WorkAsync() =>
            (await revision.CheckAsync()).Figures is { } figures ? await ask(figures) : "There are no figures while the model has errors.";

        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, revision.Superseded);
        try
        {
            var text = await WorkAsync().WaitAsync(Patience, either.Token);
            revision.Superseded.ThrowIfCancellationRequested();
            return text.TrimEnd();
        }
        catch (TimeoutException)
        {
            return "The figures are still being worked out.";
        }
        catch (OperationCanceledException) when (revision.Superseded.IsCancellationRequested)
        {
            throw LspErrors.ContentModified();
        }
    }

    private static Func<HoverResults, Task<string>>? Question(Mentions.Mention mention)
    {
        var name = mention.Name.Text;
        return (mention.Subject as Mentions.Subject.Declared)?.symbol.Meaning switch
        {
            { IsParam: true } => figures => Task.FromResult(figures.OfParam(name) ?? ""),
            { IsSystem: true } => figures => figures.OfSystemAsync(name),
            { IsComponent: true } => figures => figures.OfComponentsAsync(other => other == name),
            { IsArray: true } when Mentions.memberOf(mention) is { Value: var member } =>
                figures => figures.OfComponentsAsync(other => other == member),
            { IsArray: true } => figures => figures.OfComponentsAsync(other => other.StartsWith(name + "[", StringComparison.Ordinal)),
            _ => null,
        };
    }
}
