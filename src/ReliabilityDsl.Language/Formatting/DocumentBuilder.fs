namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl.Language.PrettyPrinter

/// Collects layout tokens in source order, and inserts the comments of the source. A comment goes to the first break at
/// or after its location, so formatting the result again does not move it.
type internal DocumentBuilder(source: SourceText, comments: Span list) =
    let text = source.Text
    let tokens = ResizeArray<LayoutToken>()
    let pendingComments = Queue<Span> comments
    let forcedBreak = Break(BreakKind.Forced, "")

    /// Returns the offset of the last character before `i` that is not a space, or −1 if there is none.
    let rec previousNonSpace (i: int) =
        if i > 0 && Scanner.isSpace text[i - 1] then
            previousNonSpace (i - 1)
        else
            i - 1

    let startsLine (i: int) =
        previousNonSpace i < 0 || text[previousNonSpace i] = '\n'

    let followsBlankLine (i: int) =
        previousNonSpace i >= 0 && startsLine i && startsLine (previousNonSpace i)

    let hasComment (stop: int) =
        pendingComments.Count > 0 && pendingComments.Peek().Start < stop

    let takeComment () =
        (source.Slice(pendingComments.Dequeue())).TrimEnd()

    let writeTrailingComment (stop: int) =
        if
            tokens.Count > 0
            && hasComment stop
            && not (startsLine (pendingComments.Peek().Start))
        then
            tokens.Add(TrailingComment(takeComment ()))

    let newLine (keepsBlank: bool) (next: int) =
        if tokens.Count > 0 then
            tokens.Add forcedBreak

        if keepsBlank && followsBlankLine next then
            tokens.Add forcedBreak

    member _.Source: SourceText = source

    member _.HasCommentBefore(stop: int) : bool = hasComment stop

    member _.Write(word: string) : unit = tokens.Add(Text word)

    member _.Group(content: unit -> unit) : unit =
        tokens.Add BeginGroup
        content ()
        tokens.Add EndGroup

    member _.Indented(content: unit -> unit) : unit =
        tokens.Add Indent
        content ()
        tokens.Add Outdent

    /// Writes the comments before `stop`, and returns whether a blank line can follow. A block never starts with a
    /// blank line.
    member private _.WriteComments(stop: int, keepsBlanks: bool, isFirst: bool) : bool =
        writeTrailingComment stop
        let mutable isFirst = isFirst

        while hasComment stop do
            newLine (keepsBlanks && not isFirst) (pendingComments.Peek().Start)
            tokens.Add(Text(takeComment ()))
            isFirst <- false

        not isFirst

    /// Adds a break before the text that starts at `next`. The break is forced if a comment comes before that text.
    member this.Break(kind: BreakKind, flat: string, next: int) : unit =
        let lineBreak = if hasComment next then forcedBreak else Break(kind, flat)
        this.WriteComments(next, false, false) |> ignore
        tokens.Add lineBreak

    /// Indents the content of brackets, and adds a break before the closing bracket, which is at `stop`.
    member this.Enclosed(flat: string, stop: int, content: unit -> unit) : unit =
        tokens.Add Indent
        content ()

        let lineBreak =
            if hasComment stop then
                forcedBreak
            else
                Break(BreakKind.Consistent, flat)

        this.WriteComments(stop, false, false) |> ignore
        tokens.Add Outdent
        tokens.Add lineBreak

    /// Writes each statement on its own line, up to `stop`. Blank lines between statements are reduced to one.
    member this.Statements<'Item>(lines: Syntax.Line<'Item> list, stop: int, write: 'Item -> unit) : unit =
        lines
        |> List.iteri (fun index line ->
            newLine (this.WriteComments(line.Span.Start, true, (index = 0))) line.Span.Start
            write line.Item)

        this.WriteComments(stop, true, lines.IsEmpty) |> ignore

    member _.EndLine() : unit = newLine false 0

    member _.Render() : string = render tokens
