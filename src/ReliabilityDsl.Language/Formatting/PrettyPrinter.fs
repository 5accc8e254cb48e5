/// Breaks a stream of layout tokens into lines, as in Oppen's pretty-printing algorithm: a group stays on one line if
/// it fits there.
module internal ReliabilityDsl.Language.PrettyPrinter

open System
open System.Collections.Generic
open System.Text

[<Literal>]
let MaxLineWidth = 100

[<Literal>]
let private IndentWidth = 2

[<Literal>]
let private SpacesBeforeComment = 2

/// The condition under which a break ends the line.
[<RequireQualifiedAccess>]
type BreakKind =
    /// Ends the line if its group does not fit.
    | Consistent
    /// Ends the line if the text up to the group's next break does not fit. In a group with trailing comments it acts
    /// as `Consistent`, so that each comment stays beside the item that it describes.
    | Fill
    /// Always ends the line, so no group that contains it fits.
    | Forced

/// An element of the input of the pretty printer.
[<NoEquality; NoComparison>]
type LayoutToken =
    | Text of string
    /// A point where the line can end, with the text that is printed if it does not.
    | Break of BreakKind * flat: string
    /// A comment at the end of a line. It does not count towards the width, and a forced break must follow it.
    | TrailingComment of string
    | BeginGroup
    | EndGroup
    | Indent
    | Outdent

/// The result of the first pass. Each array has one entry for each token.
[<NoEquality; NoComparison>]
type private Measurements =
    {
        /// For `BeginGroup`, the width of the group. For `Break`, the width up to the next break of its group. Both
        /// include the text after the group, up to the next point where a line can end.
        Widths: int64[]
        /// For `BeginGroup`, whether the group has a trailing comment outside its inner groups.
        HasComments: bool[]
    }

/// A line of the output. The comment is empty if the line has none.
type private OutputLine = { Code: string; Comment: string }

/// Goes through the tokens backwards. A position is the total width of all the tokens after it.
let private measure (tokens: ResizeArray<LayoutToken>) =
    let widths = Array.zeroCreate tokens.Count
    let hasComments = Array.zeroCreate tokens.Count
    let outerGroups = Stack<struct (int64 * int64 * bool)>()
    let mutable position = 0L
    let mutable nextBreak = 0L
    let mutable nextBreakInGroup = 0L
    let mutable groupHasComment = false

    for i in tokens.Count - 1 .. -1 .. 0 do
        match tokens[i] with
        | Text text -> position <- position + int64 (Display.width text)
        | TrailingComment _ -> groupHasComment <- true
        | Break(kind, flat) ->
            let width = if kind.IsForced then MaxLineWidth + 1 else flat.Length
            position <- position + int64 width
            widths[i] <- position - nextBreakInGroup
            nextBreak <- position
            nextBreakInGroup <- position
        | EndGroup ->
            outerGroups.Push(struct (nextBreak, nextBreakInGroup, groupHasComment))
            nextBreakInGroup <- nextBreak
            groupHasComment <- false
        | BeginGroup ->
            let struct (breakAfterGroup, outerBreak, outerHasComment) = outerGroups.Pop()
            widths[i] <- position - breakAfterGroup
            hasComments[i] <- groupHasComment
            nextBreakInGroup <- outerBreak
            groupHasComment <- outerHasComment
        | Indent
        | Outdent -> ()

    {
        Widths = widths
        HasComments = hasComments
    }

let private breakIntoLines (tokens: ResizeArray<LayoutToken>) =
    let measurements = measure tokens
    let lines = ResizeArray<OutputLine>()
    let line = StringBuilder()

    // For each open group: whether it is broken into several lines, and whether it has trailing comments.
    let groups = Stack [ struct (true, false) ]
    let mutable indent = 0
    let mutable column = 0
    let mutable comment = ""

    for i in 0 .. tokens.Count - 1 do
        let overflows = int64 column + measurements.Widths[i] > int64 MaxLineWidth

        match tokens[i], groups.Peek() with
        | Text text, _ ->
            line.Append text |> ignore
            column <- column + Display.width text
        | TrailingComment text, _ -> comment <- text
        | Break(kind, _), struct (true, hasComments) when not kind.IsFill || hasComments || overflows ->
            lines.Add
                {
                    Code = line.ToString().TrimEnd ' '
                    Comment = comment
                }

            line.Clear().Append(' ', indent) |> ignore
            column <- indent
            comment <- ""
        | Break(_, flat), _ ->
            line.Append flat |> ignore
            column <- column + flat.Length
        | BeginGroup, struct (isBroken, _) -> groups.Push(struct (isBroken && overflows, measurements.HasComments[i]))
        | EndGroup, _ -> groups.Pop() |> ignore
        | Indent, _ -> indent <- indent + IndentWidth
        | Outdent, _ -> indent <- indent - IndentWidth

    lines

/// Renders a stream of tokens that ends with a forced break. The trailing comments of adjacent lines are aligned.
let render (tokens: ResizeArray<LayoutToken>) : string =
    let lines = breakIntoLines tokens
    let text = StringBuilder()
    let mutable commentColumn = 0

    let rec widestCommentedCode (i: int) (width: int) =
        if i < lines.Count && lines[i].Comment <> "" then
            widestCommentedCode (i + 1) (Math.Max(width, Display.width lines[i].Code))
        else
            width

    for i in 0 .. lines.Count - 1 do
        let line = lines[i]
        text.Append line.Code |> ignore

        if line.Comment <> "" then
            if i = 0 || lines[i - 1].Comment = "" then
                commentColumn <- widestCommentedCode i 0 + SpacesBeforeComment

            text.Append(' ', commentColumn - Display.width line.Code).Append line.Comment
            |> ignore

        text.Append '\n' |> ignore

    text.ToString()
