/// Reads lists of statements, and after a syntax error resumes at the next one.
module internal ReliabilityDsl.Language.Recovery

open System
open FParsec
open ReliabilityDsl.Language.Reading
open ReliabilityDsl.Language.Scanning
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Tokens

/// Past a comment, a name, a number or else one character.
let private step (text: string) (i: int) =
    if text[i] = '#' then
        lineEnd text i
    else
        Math.Max(i + 1, atomEnd text i)

let private closingBrace (text: string) (opening: int) =
    let rec scan i depth =
        if i >= text.Length then
            None
        elif text[i] = '}' && depth = 0 then
            Some i
        elif text[i] = '}' then
            scan (i + 1) (depth - 1)
        else
            scan (step text i) (if text[i] = '{' then depth + 1 else depth)

    scan (opening + 1) 0

let rec private nextDeclaration (text: string) (i: int) =
    let next = blankEnd text (lineEnd text i)

    if next >= text.Length || startsDeclaration text next then
        next
    else
        nextDeclaration text next

let private isOperator (c: char) = "+-−*/^<>=,".Contains c

/// Whether the next line belongs to a broken statement, whose last character so far is given.
let private runsOn (text: string) (last: char) (brackets: int) (next: int) =
    let word = wordAt text next

    not (startsStatement text next || hasSymbol "//" text next)
    && not (word = "for" && text.AsSpan(next, lineEnd text next - next).Contains '{')
    && (brackets > 0
        || isOperator last
        || isOperator (charAt text next)
        || hasSymbol "{" text next
        || (Vocabulary.isReserved word && word <> "for"))

/// Where the statement ends that starts at `start` and failed at `failure`.
let private statementEnd (text: string) (start: int) (failure: int) =
    let rec scan i (last: char) brackets sets =
        match charAt text i with
        | _ when i >= text.Length -> text.Length
        | '\n' ->
            let next = blankEnd text i

            if i < failure || runsOn text last brackets next then
                scan next last brackets sets
            else
                i
        | ';' when i >= failure && (brackets = 0 || startsStatement text (spacesEnd text (i + 1))) -> i
        | '{' when brackets > 0 && (last = '(' || last = ',') -> scan (i + 1) '{' brackets (sets + 1)
        | '{' ->
            match closingBrace text i with
            | Some closing -> scan (closing + 1) '}' 0 0
            | None -> nextDeclaration text i
        | '}' when sets = 0 && i > start -> i
        | '}' -> scan (i + 1) '}' brackets (Math.Max(0, sets - 1))
        | '('
        | '[' -> scan (i + 1) '(' (brackets + 1) sets
        | ')'
        | ']' -> scan (i + 1) ')' (Math.Max(0, brackets - 1)) (if brackets > 1 then sets else 0)
        | c -> scan (step text i) (if c = '#' || isSpace c then last else c) brackets sets

    scan start ' ' 0 0

let private skipStatement (stream: Stream) (start: int) =
    let reader = stream.UserState
    let text = reader.Text
    let stop = statementEnd text start (offset stream)
    let mutable i = start

    while i < stop do
        reader.Unread.Add(
            if isQuote text[i] then
                quotedText text i (closingQuote text i)
            else
                wordAt text i
        )
        |> ignore

        i <- step text i

    reader.Brackets <- 0
    stream.Seek(int64 stop)

let rec private skipSeparators (stream: Stream) =
    let text = stream.UserState.Text
    let next = blankEnd text (offset stream)

    if charAt text next = ';' then
        skipTo stream (offset stream) (next + 1)
        skipSeparators stream
    else
        skipTo stream (offset stream) next

let private terminator: Parser<unit> =
    let ends =
        lookingAt (fun text i -> "\n;}".Contains(charAt text i))
        <?> SyntaxErrors.StatementEnd

    fun stream ->
        if offset stream = stream.UserState.UnclosedEnd then
            Reply(())
        else
            ends stream

/// Statements up to the `}` that matches the opening brace, or with none up to the end of the text. It never fails.
let private statements (line: Parser<Line<'Item>>) (opening: int option) (stream: Stream) =
    let reader = stream.UserState
    let text, errors, first = reader.Text, reader.Log.Errors, defaultArg opening 0
    let isUnclosed = lazy (opening.IsSome && (closingBrace text first).IsNone)

    let endUnclosed start =
        if reader.UnclosedEnd <> start then
            reader.Log.Report({ Start = first; End = first + 1 }, UnclosedBlock)

        reader.UnclosedEnd <- start
        reader.Brackets <- 0
        stream.Seek(int64 start)

    let rec read lines =
        skipSeparators stream
        let start = offset stream

        if start >= text.Length then
            if opening.IsSome then
                endUnclosed start

            lines
        elif opening.IsSome && text[start] = '}' then
            advance stream (start + 1) false
            lines
        else
            let reply = line stream

            if reply.Status = Ok then
                read (reply.Result :: lines)
            elif (startsDeclaration text start || hasWord "for" text start) && isUnclosed.Value then
                endUnclosed start
                lines
            else
                SyntaxErrors.report stream reply.Error
                skipStatement stream start
                read lines

    let lines = List.rev (read [])

    let stop =
        if opening.IsSome then
            Math.Max(first, reader.TokenEnd)
        else
            text.Length

    Reply
        {
            Lines = lines
            IsWhole = reader.Log.Errors = errors
            Span = { Start = first; End = stop }
        }

let private lineOf (item: Parser<'Item>) =
    (item |> spanned (fun item span -> { Item = item; Span = span })) .>> terminator

let block (item: Parser<'Item>) : Parser<Block<'Item>> =
    let line = lineOf item
    nested (closer "{" |> spanned (fun () span -> Some span.Start) >>= statements line)

let file (item: Parser<'Item>) : Parser<Block<'Item>> = statements (lineOf item) None
