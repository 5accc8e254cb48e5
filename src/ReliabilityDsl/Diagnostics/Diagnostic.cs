using ReliabilityDsl.Formatting;

namespace ReliabilityDsl;

/// <summary>How much a <see cref="Diagnostic"/> weighs.</summary>
public enum Severity
{
    /// <summary>Something to know about a result, such as that it was sampled.</summary>
    Note,

    /// <summary>The model is sound, but may not be what was meant.</summary>
    Warning,

    /// <summary>The model is wrong.</summary>
    Error,

    /// <summary>The model passes a stated limit.</summary>
    Limit,
}

/// <summary>A remark on a model or a result, with its place in the text if it has one. Immutable.</summary>
public sealed class Diagnostic
{
    private readonly Language.Diagnostic? placed;

    internal Diagnostic(Severity severity, string message, string? file = null) => (Severity, Message, File) = (severity, message, file);

    internal Diagnostic(Language.Diagnostic placed)
        : this(SeverityOf(placed), placed.Message, placed.Source.File) => this.placed = placed;

    /// <summary>How much it weighs.</summary>
    public Severity Severity { get; }

    /// <summary>What is the matter.</summary>
    public string Message { get; }

    /// <summary>The remedy, if one is known.</summary>
    public string? Hint => placed?.Hint is { Length: > 0 } hint ? hint : null;

    /// <summary>The kind of problem, such as <c>REL012</c>, if it has a place in a text.</summary>
    public string? Code => placed?.Code;

    /// <summary>The file that it speaks of, if any.</summary>
    public string? File { get; }

    /// <summary>The line, counted from 1.</summary>
    public int? Line => placed?.Start.Line;

    /// <summary>The column, counted from 1 in UTF-16 units.</summary>
    public int? Column => placed?.Start.Column;

    internal Language.Diagnostic? Placed => placed;

    internal bool IsError => Severity >= Severity.Error;

    /// <summary>As a terminal shows it: the place and message, then the source line, a caret and the remedy.</summary>
    public override string ToString()
    {
        var weight = IsError ? "error" : Severity == Severity.Warning ? "warning" : "note";
        return placed is null ? TerminalText.Printable($"{File}{(File is null ? "" : ": ")}{weight}: {Message}")
            : Language.Compiler.Render(placed);
    }

    internal static Diagnostic Note(string message) => new(Severity.Note, message);

    private static Severity SeverityOf(Language.Diagnostic placed) => placed.Severity switch
    {
        Language.Severity.Warning => Severity.Warning,
        Language.Severity.Limit => Severity.Limit,
        _ => Severity.Error,
    };
}
