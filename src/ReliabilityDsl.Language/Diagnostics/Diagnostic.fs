namespace ReliabilityDsl.Language

open System.Globalization

type internal Severity =
    | Warning = 0
    | Error = 1
    /// An error that is a stated limit, not a mistake.
    | Limit = 2

/// A problem at its place, for the terminal and the editor alike.
[<NoComparison>]
type internal Diagnostic =
    {
        Severity: Severity
        /// Such as REL012.
        Code: string
        Message: string
        /// The remedy, or an empty text.
        Hint: string
        Source: SourceText
        Start: Position
        /// Just after the last character.
        End: Position
    }

    static member Of(source: SourceText, span: Span, problem: Problem) : Diagnostic =
        let number, message, hint = Wording.describe problem

        {
            Severity =
                if number >= Wording.FirstLimit then Severity.Limit
                elif number >= Wording.FirstWarning then Severity.Warning
                else Severity.Error
            Code = "REL" + number.ToString("000", CultureInfo.InvariantCulture)
            Message = message
            Hint = hint
            Source = source
            Start = source.PositionOf span.Start
            End = source.PositionOf span.End
        }
