namespace ReliabilityDsl.Language

open System
open System.Collections.Generic

/// Ends a stage early. The reason is already in the log.
type internal HaltException() =
    inherit Exception()

/// Collects diagnostics. A place gets one error and one warning at most, however often a loop comes back to it.
type internal Log(source: SourceText, earlier: Diagnostic[]) =
    let diagnostics = ResizeArray<Diagnostic> earlier
    let faulty, doubtful = HashSet<Span>(), HashSet<Span>()

    let mutable errors =
        diagnostics.FindAll(fun found -> found.Severity <> Severity.Warning).Count

    let mutable circumstances: (unit -> string) list = []

    let withCircumstances (problem: Problem) (found: Diagnostic) =
        // A cell's message has its own row, and a column is the same in every row.
        let isOfTable =
            problem.IsBadTable || problem.IsUnknownColumn || problem.IsAmbiguousColumn

        if circumstances.IsEmpty || isOfTable || found.Severity = Severity.Limit then
            found
        else
            let notes = circumstances |> List.rev |> List.map (fun note -> note ())

            { found with
                Message = found.Message + " (" + String.Join(", ", notes) + ")"
            }

    member _.Source: SourceText = source

    member _.Errors: int = errors

    member _.LineOf(span: Span) : int = (source.PositionOf span.Start).Line

    /// In the order of the text.
    member _.Diagnostics: Diagnostic[] =
        if diagnostics.Count < 2 then
            diagnostics.ToArray()
        else
            [| yield! diagnostics |> Seq.sortBy (fun found -> found.Start) |]

    member _.HasErrorAt(span: Span) : bool = faulty.Contains span

    member _.Report(span: Span, problem: Problem) : unit =
        if not (faulty.Contains span) then
            let found = Diagnostic.Of(source, span, problem)

            if found.Severity <> Severity.Warning then
                faulty.Add span |> ignore
                diagnostics.Add(withCircumstances problem found)
                errors <- errors + 1

                if errors >= TextLimits.Errors then
                    diagnostics.Add(Diagnostic.Of(source, span, TooManyErrors))
                    raise (HaltException())
            elif doubtful.Add span then
                diagnostics.Add found

    member this.Halt<'T>(span: Span, problem: Problem) : 'T =
        faulty.Remove span |> ignore
        this.Report(span, problem)
        raise (HaltException())

    /// Errors during the action also say what the note says then, such as the value of a loop variable.
    member _.Noting<'T>(note: unit -> string, action: unit -> 'T) : 'T =
        let outer = circumstances
        circumstances <- note :: outer
        let result = action ()
        circumstances <- outer
        result

    /// The stage's result, unless it halted.
    member _.Attempt<'T>(stage: unit -> 'T) : 'T option =
        try
            Some(stage ())
        with :? HaltException ->
            circumstances <- []
            None
