/// The state of the parser, and the functions that move from one token to the next. They decide whether a line end is
/// whitespace or ends the statement.
module internal ReliabilityDsl.Language.ParserInput

open System.Collections.Generic
open FParsec
open ReliabilityDsl.Language.Scanner

/// The user state of the FParsec stream. It can be mutable, because the grammar never backtracks.
type ParserState(log: Log) =
    member _.Log: Log = log
    member _.Text: string = log.Source.Text
    member val Comments: ResizeArray<Span> = ResizeArray()
    member val SkippedNames: HashSet<string> = HashSet()

    /// The number of open round and square brackets. Inside them, a line end is whitespace.
    member val BracketDepth: int = 0 with get, set

    /// The current depth of nesting, which `TextLimits.Nesting` limits.
    member val Nesting: int = 0 with get, set

    /// The end of the last token, before the whitespace that follows it.
    member val TokenEnd: int = 0 with get, set

    /// Whether the parser is reading a network node. There, `--` is an edge and not two minus signs. Otherwise `1 -- 2
    /// -- 3` would be read as an edge from 1 to 5.
    member val IsInNode: bool = false with get, set

    /// The offset at which the parser ended the blocks that have no `}`.
    member val UnclosedBlockEnd: int = -1 with get, set

type Stream = CharStream<ParserState>

type Parser<'T> = Parser<'T, ParserState>

/// A syntax error that has its own `Problem`, instead of the general "expected …, but found …".
[<NoEquality; NoComparison>]
type SpecificError = { Location: Span; Problem: Problem }

let offset (stream: Stream) : int = int stream.Index

/// Fails with a specific problem. The seek changes the stream's state tag, so that FParsec does not replace the error
/// with a label.
let failWithProblem (start: int) (stop: int) (problem: Problem) (stream: Stream) : Reply<'T> =
    stream.Seek stream.Index

    Reply(
        FatalError,
        otherError
            {
                Location = { Start = start; End = stop }
                Problem = problem
            }
    )

/// Moves over whitespace, and records the comments in it.
let skipTo (stream: Stream) (start: int) (stop: int) : unit =
    let state = stream.UserState
    let mutable i = start

    while i < stop do
        if state.Text[i] = '#' then
            state.Comments.Add
                {
                    Start = i
                    End = lineEnd state.Text i
                }

            i <- lineEnd state.Text i
        else
            i <- i + 1

    stream.Seek(int64 stop)

let private continuesAt (state: ParserState) (continuesLine: bool) (next: int) =
    let text = state.Text

    if continuesLine && state.BracketDepth > 0 && hasEquals text (afterAtom text next) then
        true
    elif continuesLine && hasWord "for" text next then
        false
    elif continuesLine || state.BracketDepth > 0 then
        next < text.Length && not (startsStatement text next)
    else
        continuesStatement text next

/// Consumes the token that ends at `stop`, and the whitespace after it. `continuesLine` says that a statement cannot
/// end with this token.
let advance (stream: Stream) (stop: int) (continuesLine: bool) : unit =
    let state = stream.UserState
    let next = spacesEnd state.Text stop
    state.TokenEnd <- stop

    match charAt state.Text next with
    | '#'
    | '\n' ->
        let nextToken = blankEnd state.Text next

        skipTo
            stream
            next
            (if continuesAt state continuesLine nextToken then
                 nextToken
             else
                 lineEnd state.Text next)
    | _ -> stream.Seek(int64 next)
