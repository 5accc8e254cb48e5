/// Finds the syntactic context of a cursor. It uses only the tokens, because a statement that is being typed usually
/// does not parse.
module internal ReliabilityDsl.Language.Cursor

open System
open ReliabilityDsl.Language.Scanner

/// A block that contains the cursor: the offset of its brace, and the tokens of its header in source order.
[<NoComparison>]
type OpenBlock = { Brace: int; Header: string list }

/// The tokens and blocks around a cursor.
[<NoComparison>]
type CursorContext =
    {
        /// The word or quoted name that is being typed. It may be empty.
        Word: Span
        /// The blocks that contain the cursor, with the innermost first.
        Blocks: OpenBlock list
        /// The tokens of the statement before the word, with the nearest first.
        Before: string list
        /// The tokens of the statement after the word, in source order.
        After: string list
    }

/// A bracket that is open at the cursor. `Inside` has the tokens between the bracket and the cursor, with the nearest
/// first. A closed inner pair of brackets is represented by its closing bracket.
[<NoComparison>]
type OpenBracket =
    {
        Symbol: string
        Inside: string list
        /// The tokens before the bracket, with the nearest first.
        Outside: string list
    }

let private isOpener (token: string) =
    token = "(" || token = "[" || token = "{"

let private isCloser (token: string) =
    token = ")" || token = "]" || token = "}"

let isAtom (token: string) : bool = atomEnd token 0 > 0

/// Returns the name that a token stands for, without quotes.
let nameOf (token: string) : string =
    if isQuote (charAt token 0) then
        quotedText token 0 (closingQuote token 0)
    else
        token

/// Whether the token ends an operand, so that an operator can come next.
let endsOperand (token: string) : bool =
    isCloser token || (isAtom token && not (Vocabulary.isReserved token))

/// Whether the first token is the given word.
let startsWith (word: string) (tokens: string list) : bool = List.tryHead tokens = Some word

let private tokenEnd (text: string) (start: int) =
    if hasSymbol "mincut-sum" text start then
        start + "mincut-sum".Length
    else
        Scanner.tokenEnd text start

/// Whether a line end before `next` ends the current statement, which has `depth` open brackets.
let private endsStatement (text: string) (before: string list) (depth: int) (next: int) =
    match before with
    | [] -> true
    | _ when startsStatement text next -> true
    | last :: _ when endsOperand last -> depth = 0 && not (continuesStatement text next)
    | _ -> hasWord "for" text next

let private depthAfter (depth: int) (token: string) =
    if isOpener token then depth + 1
    elif isCloser token then Math.Max(0, depth - 1)
    else depth

let rec private tokensAfter (text: string) (i: int) (seen: string list) (depth: int) =
    let next = blankEnd text i

    if
        next >= text.Length
        || text[next] = ';'
        || (depth = 0 && (text[next] = '{' || text[next] = '}'))
        || (lineEnd text i < next && endsStatement text seen depth next)
    then
        List.rev seen
    else
        let token = text[next .. tokenEnd text next - 1]
        tokensAfter text (next + token.Length) (token :: seen) (depthAfter depth token)

/// Returns the blocks that are still open at `next`. A top-level declaration closes every block that lacks its closing
/// brace.
let private blocksAround (text: string) (next: int) (blocks: OpenBlock list) =
    let isLoop (block: OpenBlock) = startsWith "for" block.Header

    if
        startsDeclaration text next
        && not (
            List.contains (wordAt text next) Vocabulary.repeatableDeclarations
            && List.forall isLoop blocks
        )
    then
        []
    else
        blocks

/// Returns the context of the cursor, or None if the cursor is inside a comment, a number or a symbol.
let locate (text: string) (cursor: int) : CursorContext option =
    let rec scan (i: int) (blocks: OpenBlock list) (before: string list) (depth: int) =
        let start = blankEnd text i
        let next = Math.Min(start, cursor)
        let blank = text.AsSpan(i, next - i)
        let lastLine = blank.LastIndexOf '\n'
        let inComment = start >= cursor && blank.Slice(lastLine + 1).Contains '#'
        let startsNewStatement = lastLine >= 0 && endsStatement text before depth next

        let blocks =
            if startsNewStatement then
                blocksAround text next blocks
            else
                blocks

        let before = if startsNewStatement then [] else before
        let depth = if startsNewStatement then 0 else depth
        let stop = if start < text.Length then tokenEnd text start else start
        let token = text[start .. stop - 1]

        let contextWithWordEnd (wordEnd: int) =
            Some
                {
                    Word = { Start = next; End = wordEnd }
                    Blocks = blocks
                    Before = before
                    After = tokensAfter text wordEnd [ "," ] depth |> List.tail
                }

        match token with
        | _ when inComment -> None
        | _ when start > cursor || (start = cursor && not (isAtom token)) -> contextWithWordEnd cursor
        | _ when stop >= cursor && numberEnd token 0 > 0 -> None
        | _ when stop >= cursor && isQuote token[0] && closingQuote token 0 = token.Length -> contextWithWordEnd cursor
        | _ when stop >= cursor && isAtom token -> contextWithWordEnd stop
        | _ when stop > cursor -> None
        | ";" -> scan stop blocks [] 0
        | "{" when depth = 0 ->
            let block =
                {
                    Brace = start
                    Header = List.rev before
                }

            scan stop (block :: blocks) [] 0
        | "}" when depth = 0 || List.contains "{" before |> not ->
            scan stop (List.skip (min 1 blocks.Length) blocks) [] 0
        | _ -> scan stop blocks (token :: before) (depthAfter depth token)

    scan 0 [] [] 0

/// Returns the innermost bracket that is open after these tokens, which are given with the nearest first. If no bracket
/// is open, the result has an empty symbol and contains the whole statement.
let enclosingBracket (before: string list) : OpenBracket =
    let rec scanBack (tokens: string list) (inside: string list) (depth: int) =
        match tokens with
        | token :: outside when depth > 0 || not (isOpener token) ->
            let outerDepth =
                if isCloser token then depth + 1
                elif isOpener token then depth - 1
                else depth

            scanBack outside (if depth = 0 then token :: inside else inside) outerDepth
        | _ ->
            {
                Symbol = defaultArg (List.tryHead tokens) ""
                Inside = List.rev inside
                Outside = if tokens.IsEmpty then [] else tokens.Tail
            }

    scanBack before [] 0
