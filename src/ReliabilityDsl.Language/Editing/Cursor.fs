/// Where a cursor stands in the grammar. It is found from the tokens alone, because the statement that is being typed
/// seldom parses.
module internal ReliabilityDsl.Language.Cursor

open System
open ReliabilityDsl.Language.Scanning

/// An open block: the place of its brace, and the tokens before that in their order.
[<NoComparison>]
type Opening = { Brace: int; Header: string list }

[<NoComparison>]
type Site =
    {
        /// The word or quoted name that is being typed. It may be empty.
        Word: Span
        /// Innermost first.
        Blocks: Opening list
        /// The statement's tokens before the word, nearest first.
        Before: string list
        /// Its tokens after the word, in their order.
        After: string list
    }

/// An open bracket, and what stands in it so far outside inner brackets, nearest first. An inner pair is its closer.
[<NoComparison>]
type Bracket =
    {
        Symbol: string
        Inside: string list
        /// The tokens before it, nearest first.
        Outside: string list
    }

let private isOpener (token: string) =
    token = "(" || token = "[" || token = "{"

let private isCloser (token: string) =
    token = ")" || token = "]" || token = "}"

let isAtom (token: string) : bool = atomEnd token 0 > 0

/// The name that a token stands for.
let nameOf (token: string) : string =
    if isQuote (charAt token 0) then
        quotedText token 0 (closingQuote token 0)
    else
        token

/// Whether an operator, and no operand, can come next.
let endsOperand (token: string) : bool =
    isCloser token || (isAtom token && not (Vocabulary.isReserved token))

/// Whether the first of the tokens is this one.
let opens (word: string) (tokens: string list) : bool = List.tryHead tokens = Some word

let private tokenEnd (text: string) (start: int) =
    if hasSymbol "mincut-sum" text start then
        start + "mincut-sum".Length
    else
        Scanning.tokenEnd text start

/// Whether a line end before `next` ends the statement so far, which has this many open brackets.
let private ends (text: string) (before: string list) (depth: int) (next: int) =
    match before with
    | [] -> true
    | _ when startsStatement text next -> true
    | last :: _ when endsOperand last -> depth = 0 && not (continuesStatement text next)
    | _ -> hasWord "for" text next

let private depthAfter (depth: int) (token: string) =
    if isOpener token then depth + 1
    elif isCloser token then Math.Max(0, depth - 1)
    else depth

let rec private rest (text: string) (i: int) (seen: string list) (depth: int) =
    let next = blankEnd text i

    if
        next >= text.Length
        || text[next] = ';'
        || (depth = 0 && (text[next] = '{' || text[next] = '}'))
        || (lineEnd text i < next && ends text seen depth next)
    then
        List.rev seen
    else
        let token = text[next .. tokenEnd text next - 1]
        rest text (next + token.Length) (token :: seen) (depthAfter depth token)

/// The block that a declaration of the file stands in is one that lacks its closing brace.
let private blocksAround (text: string) (next: int) (blocks: Opening list) =
    let isLoop (block: Opening) = opens "for" block.Header

    if
        startsDeclaration text next
        && not (hasWord "component" text next && List.forall isLoop blocks)
    then
        []
    else
        blocks

/// None inside a comment, a number or a sign.
let locate (text: string) (cursor: int) : Site option =
    let rec scan (i: int) (blocks: Opening list) (before: string list) (depth: int) =
        let start = blankEnd text i
        let next = Math.Min(start, cursor)
        let blank = text.AsSpan(i, next - i)
        let lastLine = blank.LastIndexOf '\n'
        let inComment = start >= cursor && blank.Slice(lastLine + 1).Contains '#'
        let isNew = lastLine >= 0 && ends text before depth next
        let blocks = if isNew then blocksAround text next blocks else blocks
        let before, depth = if isNew then [], 0 else before, depth
        let stop = if start < text.Length then tokenEnd text start else start
        let token = text[start .. stop - 1]

        let site (wordEnd: int) =
            Some
                {
                    Word = { Start = next; End = wordEnd }
                    Blocks = blocks
                    Before = before
                    After = rest text wordEnd [ "," ] depth |> List.tail
                }

        match token with
        | _ when inComment -> None
        | _ when start > cursor || (start = cursor && not (isAtom token)) -> site cursor
        | _ when stop >= cursor && numberEnd token 0 > 0 -> None
        | _ when stop >= cursor && isQuote token[0] && closingQuote token 0 = token.Length -> site cursor
        | _ when stop >= cursor && isAtom token -> site stop
        | _ when stop > cursor -> None
        | ";" -> scan stop blocks [] 0
        | "{" when depth = 0 ->
            scan
                stop
                ({
                    Brace = start
                    Header = List.rev before
                 }
                 :: blocks)
                []
                0
        | "}" when depth = 0 || List.contains "{" before |> not ->
            scan stop (List.skip (min 1 blocks.Length) blocks) [] 0
        | _ -> scan stop blocks (token :: before) (depthAfter depth token)

    scan 0 [] [] 0

/// The innermost bracket that is open after these tokens, which are given nearest first. Without one, its symbol is
/// empty and it holds the whole statement.
let enclosing (before: string list) : Bracket =
    let rec back (tokens: string list) (inside: string list) (depth: int) =
        match tokens with
        | token :: outside when depth > 0 || not (isOpener token) ->
            let change =
                if isCloser token then 1
                elif isOpener token then -1
                else 0

            back outside (if depth = 0 then token :: inside else inside) (depth + change)
        | _ ->
            {
                Symbol = defaultArg (List.tryHead tokens) ""
                Inside = List.rev inside
                Outside = if tokens.IsEmpty then [] else tokens.Tail
            }

    back before [] 0
