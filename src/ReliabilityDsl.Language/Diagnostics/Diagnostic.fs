namespace ReliabilityDsl.Language

open System.Globalization
open ReliabilityDsl.Engine.Diagnostics

type internal Severity = DiagnosticSeverity

type internal Diagnostic = SourceDiagnostic

[<RequireQualifiedAccess>]
module internal Diagnostic =
    /// The diagnostic for a problem at a span of the text. The number of its code decides its severity.
    let create (source: SourceText) (span: Span) (problem: Problem) : Diagnostic =
        let number, message, hint = Messages.describe problem

        let severity =
            if number >= Messages.FirstLimit then Severity.Limit
            elif number >= Messages.FirstWarning then Severity.Warning
            else Severity.Error

        let code = "REL" + number.ToString("000", CultureInfo.InvariantCulture)
        Diagnostic(severity, code, message, hint, source.Locate span)
