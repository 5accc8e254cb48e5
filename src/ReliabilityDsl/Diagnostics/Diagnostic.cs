using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl;

/// <summary>How serious a <see cref="Diagnostic"/> is.</summary>
public enum Severity
{
    /// <summary>Information about a result, for example that it was estimated by sampling.</summary>
    Note,

    /// <summary>The model is valid, but it may not be what its author intended.</summary>
    Warning,

    /// <summary>The model is invalid.</summary>
    Error,

    /// <summary>The model exceeds a stated limit.</summary>
    Limit,
}

/// <summary>
/// An error, a warning or a note about a model or a result, with its location in the text if it has one. This type is
/// immutable.
/// </summary>
public sealed class Diagnostic
{
    private const string ProgramName = "rel";

    private readonly SourceDiagnostic? source;

    internal Diagnostic(Severity severity, string message, string? file = null)
    {
        Severity = severity;
        Message = message;
        File = file;
    }

    internal Diagnostic(SourceDiagnostic source)
        : this(ToPublicSeverity(source.Severity), source.Message, source.Location?.File) => this.source = source;

    /// <summary>How serious it is.</summary>
    public Severity Severity { get; }

    /// <summary>The description of the problem, or the text of the note.</summary>
    public string Message { get; }

    /// <summary>How to correct the problem, or null if there is no advice.</summary>
    public string? Hint => source?.Hint is { Length: > 0 } hint ? hint : null;

    /// <summary>The code of the problem, such as <c>REL012</c>, or null if it has no location in a text.</summary>
    public string? Code => source?.Code;

    /// <summary>The file that it is about, or null.</summary>
    public string? File { get; }

    /// <summary>The line, counted from 1, or null if it has no location in a text.</summary>
    public int? Line => Location?.Line;

    /// <summary>The column, counted from 1 in UTF-16 code units, or null if it has no location in a text.</summary>
    public int? Column => Location?.Column;

    internal SourceLocation? Location => source?.Location;

    internal bool IsError => Severity >= Severity.Error;

    /// <summary>
    /// Formats it for a terminal: the location and the message, then the source line with carets, and then the hint.
    /// </summary>
    public override string ToString()
    {
        if (source?.Location is not null)
        {
            return Language.Compiler.Render(source);
        }

        var label = Severity switch
        {
            Severity.Note => "note",
            Severity.Warning => "warning",
            _ => "error",
        };
        return TerminalText.Printable(File is null ? $"{label}: {Message}" : $"{File}: {label}: {Message}");
    }

    internal static Diagnostic Note(string message) => new(Severity.Note, message);

    /// <summary>A warning about a request or its results. It has the name of the program in place of a file.</summary>
    internal static Diagnostic Warning(string message) => new(Severity.Warning, message, ProgramName);

    /// <summary>An error in a request. It has the name of the program in place of a file.</summary>
    internal static Diagnostic Error(string message) => new(Severity.Error, message, ProgramName);

    private static Severity ToPublicSeverity(DiagnosticSeverity severity) => severity switch
    {
        DiagnosticSeverity.Warning => Severity.Warning,
        DiagnosticSeverity.Limit => Severity.Limit,
        _ => Severity.Error,
    };
}
