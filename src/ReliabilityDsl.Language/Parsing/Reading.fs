/// The parser's state, and how it moves from token to token. Here a line end is a blank or ends a statement.
module internal ReliabilityDsl.Language.Reading

open System.Collections.Generic
open FParsec
open ReliabilityDsl.Language.Scanning

/// The parser's state. The grammar never backtracks, so it can be mutable.
type Reader(log: Log) =
    member _.Log: Log = log
    member _.Text: string = log.Source.Text
    member val Comments: ResizeArray<Span> = ResizeArray()
    member val Unread: HashSet<string> = HashSet()

    /// The open round and square brackets, inside which a line end is a blank.
    member val Brackets: int = 0 with get, set

    member val Nesting: int = 0 with get, set

    /// Where the last token ended, before its blanks.
    member val TokenEnd: int = 0 with get, set

    /// In the node of an edge, `--` is an arrow and not two minus signs, so that `1 -- 2 -- 3` does not end at 5.
    member val InNode: bool = false with get, set

    /// Where blocks that lack their `}` were taken to end.
    member val UnclosedEnd: int = -1 with get, set

type Stream = CharStream<Reader>

type Parser<'T> = Parser<'T, Reader>

/// A syntax error that has a problem of its own, as opposed to a token that was not expected.
[<NoEquality; NoComparison>]
type Refusal = { Place: Span; Problem: Problem }

let offset (stream: Stream) : int = int stream.Index

/// Counts as a move of the stream, so that no label takes its place.
let refuse (start: int) (stop: int) (problem: Problem) (stream: Stream) : Reply<'T> =
    stream.Seek stream.Index

    Reply(
        FatalError,
        otherError
            {
                Place = { Start = start; End = stop }
                Problem = problem
            }
    )

/// Moves over blanks, and keeps the comments among them.
let skipTo (stream: Stream) (start: int) (stop: int) : unit =
    let reader = stream.UserState
    let mutable i = start

    while i < stop do
        if reader.Text[i] = '#' then
            reader.Comments.Add
                {
                    Start = i
                    End = lineEnd reader.Text i
                }

            i <- lineEnd reader.Text i
        else
            i <- i + 1

    stream.Seek(int64 stop)

let private continuesAt (reader: Reader) (runsOn: bool) (next: int) =
    let text = reader.Text

    if runsOn && reader.Brackets > 0 && hasEquals text (afterAtom text next) then
        true
    elif runsOn && hasWord "for" text next then
        false
    elif runsOn || reader.Brackets > 0 then
        next < text.Length && not (startsStatement text next)
    else
        continuesStatement text next

/// Takes the token that ends at `stop`. After one that `runsOn`, the statement cannot end.
let advance (stream: Stream) (stop: int) (runsOn: bool) : unit =
    let reader = stream.UserState
    let next = spacesEnd reader.Text stop
    reader.TokenEnd <- stop

    match charAt reader.Text next with
    | '#'
    | '\n' ->
        let later = blankEnd reader.Text next

        skipTo
            stream
            next
            (if continuesAt reader runsOn later then
                 later
             else
                 lineEnd reader.Text next)
    | _ -> stream.Seek(int64 next)
