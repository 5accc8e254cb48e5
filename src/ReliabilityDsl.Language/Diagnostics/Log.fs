namespace ReliabilityDsl.Language

open System
open ReliabilityDsl.Engine.Diagnostics

/// Ends a stage of the compiler early. The reason has already been reported.
type internal HaltException() =
    inherit Exception()

/// Reports the problems of one source text to a `DiagnosticBag`, and ends a stage that cannot continue.
type internal Log private (source: SourceText, bag: DiagnosticBag) =
    /// Describes the enclosing loops and lifecycles, with the innermost first.
    let mutable contextNotes: (unit -> string) list = []

    let withContext (problem: Problem) (found: Diagnostic) =
        // A message about a cell already names its row, and a column is the same in every row.
        let isAboutTable =
            problem.IsTableError || problem.IsUnknownColumn || problem.IsAmbiguousColumn

        if contextNotes.IsEmpty || isAboutTable || found.Severity <> Severity.Error then
            found
        else
            let notes = contextNotes |> List.rev |> List.map (fun note -> note ())
            let message = found.Message + " (" + String.Join(", ", notes) + ")"
            Diagnostic(found.Severity, found.Code, message, found.Hint, found.Location)

    let add (span: Span) (problem: Problem) =
        bag.Add(withContext problem (Diagnostic.create source span problem))

    new(source: SourceText) = Log(source, DiagnosticBag "REL076")

    member _.Source: SourceText = source

    member _.ErrorCount: int = bag.ErrorCount

    member _.LineOf(span: Span) : int = (source.PositionOf span.Start).Line

    /// The errors and warnings, in text order.
    member _.Diagnostics: Diagnostic[] = bag.ToArray()

    /// A log for a later stage. It starts with the diagnostics of this one.
    member _.Copy() : Log = Log(source, bag.Copy())

    member _.HasErrorAt(span: Span) : bool =
        bag.HasErrors && bag.HasErrorAt(source.Locate span)

    /// Reports a problem, and ends the stage if there are too many errors.
    member this.Report(span: Span, problem: Problem) : unit =
        // The bag would drop the repeat, but this saves writing its message in every iteration of a loop.
        if not (this.HasErrorAt span) then
            add span problem

            if bag.HasTooManyErrors then
                raise (HaltException())

    /// Reports a problem, and ends the stage.
    member _.Halt<'T>(span: Span, problem: Problem) : 'T =
        add span problem
        raise (HaltException())

    /// Runs the action. Its errors also give the note, such as the current value of a loop variable.
    member _.WithContext<'T>(note: unit -> string, action: unit -> 'T) : 'T =
        let outer = contextNotes
        contextNotes <- note :: outer
        let result = action ()
        contextNotes <- outer
        result

    /// Runs a stage. The result is `None` if the stage ended early.
    member _.RunStage<'T>(stage: unit -> 'T) : 'T option =
        try
            Some(stage ())
        with :? HaltException ->
            contextNotes <- []
            None
