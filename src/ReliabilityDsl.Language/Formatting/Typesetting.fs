/// Breaks a stream of words into lines, in the manner of Oppen: a group stays on one line if it fits there.
module internal ReliabilityDsl.Language.Typesetting

open System
open System.Collections.Generic
open System.Text

[<Literal>]
let Width = 100

[<Literal>]
let private Step = 2

[<RequireQualifiedAccess>]
type Break =
    /// Ends the line if its group does not fit.
    | Tied
    /// Ends the line if what comes before its group's next break does not fit. Among remarks it is tied, so that each
    /// remark stays beside the one item that it speaks of.
    | Filling
    /// Ends the line, so that no group around it fits.
    | Forced

[<NoEquality; NoComparison>]
type Piece =
    | Text of string
    /// A place for a line end, and what stands there otherwise.
    | Gap of Break * flat: string
    /// A comment at the end of a line. It takes no room, and a forced break follows it.
    | Remark of string
    | Open
    | Close
    | Indent
    | Outdent

/// What is known of the stream before any line is broken. Each array has an entry for each piece.
[<NoEquality; NoComparison>]
type private Survey =
    {
        /// For an `Open`, the width of its group; for a `Gap`, the width up to its group's next gap. Both go on to
        /// the next place where a line can end.
        Needs: int64[]
        /// For an `Open`, whether it holds a remark outside its inner groups.
        HasRemarks: bool[]
    }

let private survey (pieces: ResizeArray<Piece>) =
    let needs, hasRemarks = Array.zeroCreate pieces.Count, Array.zeroCreate pieces.Count

    // Going backwards, a place is known by the width of all that follows it.
    let groups = Stack<struct (int64 * int64 * bool)>()
    let mutable here, nextGap, ownGap, remarked = 0L, 0L, 0L, false

    for i in pieces.Count - 1 .. -1 .. 0 do
        match pieces[i] with
        | Text text -> here <- here + int64 (Display.width text)
        | Remark _ -> remarked <- true
        | Gap(kind, flat) ->
            here <-
                here
                + (if kind = Break.Forced then
                       int64 Width + 1L
                   else
                       int64 flat.Length)

            needs[i] <- here - ownGap
            nextGap <- here
            ownGap <- here
        | Close ->
            groups.Push(struct (nextGap, ownGap, remarked))
            ownGap <- nextGap
            remarked <- false
        | Open ->
            let struct (stop, outerGap, outerRemarked) = groups.Pop()
            needs[i] <- here - stop
            hasRemarks[i] <- remarked
            ownGap <- outerGap
            remarked <- outerRemarked
        | Indent
        | Outdent -> ()

    {
        Needs = needs
        HasRemarks = hasRemarks
    }

/// Each line's code and its remark, which may be empty.
let private lines (pieces: ResizeArray<Piece>) =
    let known = survey pieces
    let finished, line = ResizeArray<string * string>(), StringBuilder()

    // For each open group, whether it is broken and whether it has remarks.
    let groups = Stack [ struct (true, false) ]
    let mutable indent, column, remark = 0, 0, ""

    for i in 0 .. pieces.Count - 1 do
        let overflows = int64 column + known.Needs[i] > int64 Width

        match pieces[i], groups.Peek() with
        | Text text, _ ->
            line.Append text |> ignore
            column <- column + Display.width text
        | Remark text, _ -> remark <- text
        | Gap(kind, _), struct (true, hasRemarks) when kind <> Break.Filling || hasRemarks || overflows ->
            finished.Add((line.ToString().TrimEnd ' ', remark))
            line.Clear().Append(' ', indent) |> ignore
            column <- indent
            remark <- ""
        | Gap(_, flat), _ ->
            line.Append flat |> ignore
            column <- column + flat.Length
        | Open, struct (isBroken, _) -> groups.Push(struct (isBroken && overflows, known.HasRemarks[i]))
        | Close, _ -> groups.Pop() |> ignore
        | Indent, _ -> indent <- indent + Step
        | Outdent, _ -> indent <- indent - Step

    finished

/// The text of a stream that ends in a forced break. The remarks of neighbouring lines start in one column.
let typeset (pieces: ResizeArray<Piece>) : string =
    let all, text = lines pieces, StringBuilder()
    let mutable margin = 0

    let rec widest (i: int) (width: int) =
        if i < all.Count && snd all[i] <> "" then
            widest (i + 1) (Math.Max(width, Display.width (fst all[i])))
        else
            width

    for i in 0 .. all.Count - 1 do
        let code, remark = all[i]
        text.Append code |> ignore

        if remark <> "" then
            if i = 0 || snd all[i - 1] = "" then
                margin <- widest i 0 + 2

            text.Append(' ', margin - Display.width code).Append remark |> ignore

        text.Append '\n' |> ignore

    text.ToString()
