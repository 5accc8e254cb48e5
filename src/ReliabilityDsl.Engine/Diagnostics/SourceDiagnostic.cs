namespace ReliabilityDsl.Engine.Diagnostics;

/// <summary>The severity of a <see cref="SourceDiagnostic"/>.</summary>
internal enum DiagnosticSeverity
{
    Warning,
    Error,

    /// <summary>An error in which the input is not wrong, but exceeds a stated limit.</summary>
    Limit,
}

/// <summary>A range of text in a file. Lines and columns count from 1, and columns count UTF-16 code units.</summary>
/// <param name="File">The name of the file in messages.</param>
/// <param name="Line">The line of the first character.</param>
/// <param name="Column">The column of the first character.</param>
/// <param name="EndLine">The line on which the range ends.</param>
/// <param name="EndColumn">The column just after the last character.</param>
/// <param name="LineText">The text of the first line, which a message quotes.</param>
internal sealed record SourceLocation(
    string File, int Line, int Column, int EndLine, int EndColumn, ReadOnlyMemory<char> LineText);

/// <summary>An error or a warning about an input file.</summary>
/// <param name="Severity">Whether it is a warning, an error or an exceeded limit.</param>
/// <param name="Code">The code in the manual, such as REL012.</param>
/// <param name="Message">What is wrong.</param>
/// <param name="Hint">How to correct it, or an empty string.</param>
/// <param name="Location">Where it is. A diagnostic about a table has <see cref="TableRows"/> instead.</param>
internal sealed record SourceDiagnostic(
    DiagnosticSeverity Severity, string Code, string Message, string Hint, SourceLocation? Location)
{
    public bool IsError => Severity != DiagnosticSeverity.Warning;

    /// <summary>The numbers of the table rows for which it was reported.</summary>
    public List<int> TableRows { get; } = [];
}
