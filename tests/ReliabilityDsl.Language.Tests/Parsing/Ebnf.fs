/// A recogniser that interprets grammar/rel.ebnf. It shares no code with the parser.
module internal ReliabilityDsl.Language.Tests.Ebnf

open System
open System.Collections.Generic
open System.IO
open System.Text.RegularExpressions
open FParsec
open ReliabilityDsl.Testing

/// A term of an EBNF rule.
type private Term =
    | Terminal of string
    /// An EBNF special sequence (text between question marks), identified by its first six characters.
    | Special of string
    | Rule of string
    | Sequence of Term list
    | Choice of Term list
    | Optional of Term
    | Repeated of Term
    | Except of Term * Term

let private rules =
    let blank =
        skipMany (spaces1 <|> (skipString "(*" >>. skipCharsTillString "*)" true Int32.MaxValue))

    let symbol c = skipChar c .>> blank

    let upTo c =
        skipChar c >>. manySatisfy ((<>) c) .>> symbol c

    let ruleName =
        many1Satisfy (fun c -> isAsciiLower c || c = ' ') .>> blank |>> _.Trim()

    let alternatives, alternativesRef = createParserForwardedToRef<Term, unit>()

    let inside opening closing =
        between (symbol opening) (symbol closing) alternatives

    let factor =
        choice
            [
                upTo '"' |>> Terminal
                upTo '?' |>> fun text -> Special(text.Trim().Substring(0, 6))
                ruleName |>> Rule
                inside '(' ')'
                inside '[' ']' |>> Optional
                inside '{' '}' |>> Repeated
            ]

    let term =
        chainl1 factor (symbol '-' >>% fun kept excluded -> Except(kept, excluded))

    alternativesRef.Value <- sepBy1 (sepBy1 term (symbol ',') |>> Sequence) (symbol '|') |>> Choice

    let grammar =
        blank >>. many (ruleName .>> symbol '=' .>>. alternatives .>> symbol ';')
        .>> eof

    match run grammar (File.ReadAllText(Repository.PathOf "grammar/rel.ebnf")) with
    | Success(rules, _, _) -> dict rules
    | Failure(message, _, _) -> invalidOp message

let private word = @"[\p{L}_][\p{L}\p{M}\p{Nd}_]*"
let private quoted = "\"[^\"\n]+\""
let private number = @"([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][-+]?[0-9]+)?"

let private specials =
    [ "a Unic", word; "one or", quoted; "digits", number; "line e", "\n" ]
    |> List.map (fun (key, pattern) -> key, Regex($@"\G({pattern})"))
    |> dict

let private token =
    Regex($@"#.*|{quoted}|{word}|\.\.|{number}|->|--|[<>=!]=|[^ \t]")

/// Returns the tokens and line ends of a text, without the comments.
let tokens (text: string) : string list =
    [
        for found in token.Matches text do
            if not (found.Value.StartsWith '#') then
                found.Value
    ]

let private continuingTokens =
    ", = : .. -> -- + - * / ^ < <= > >= == != and or not then else".Split ' ' |> set

/// Removes the comments, and replaces each line end that continues a statement with a space, as the header of the
/// grammar describes.
let private joinContinuedLines (text: string) =
    let mutable depth = 0
    let mutable last = ""

    let replace (depth: int) (last: string) (found: Match) =
        let rec following (next: Match) =
            if next.Value = "\n" || next.Value.StartsWith '#' then
                following (next.NextMatch())
            else
                next.Value

        match found.Value with
        | "\n" when
            depth > 0
            || continuingTokens.Contains last
            || List.contains (following found) [ "then"; "else"; "{" ]
            ->
            " "
        | comment when comment.StartsWith '#' -> String(' ', comment.Length)
        | other -> other

    let flat = text.ToCharArray()

    for found in token.Matches text do
        (replace depth last found).CopyTo(flat.AsSpan found.Index)

        match found.Value with
        | "("
        | "[" -> depth <- depth + 1
        | ")"
        | "]" -> depth <- depth - 1
        | _ -> ()

        if flat[found.Index] <> ' ' then
            last <- found.Value

    String flat

let accepts (source: string) : bool =
    let text = joinContinuedLines source
    let memo = Dictionary<string * int, int list>()

    let isWordCharacter i =
        i < text.Length && (Char.IsLetterOrDigit text[i] || text[i] = '_')

    let rec skip i =
        if i < text.Length && (text[i] = ' ' || text[i] = '\t') then
            skip (i + 1)
        else
            i

    // Returns every offset at which the term can end.
    let rec ends (term: Term) (start: int) =
        match term with
        | Terminal written ->
            let stop = start + written.Length
            let isHere = String.CompareOrdinal(text, start, written, 0, written.Length) = 0

            if isHere && not (isWordCharacter (stop - 1) && isWordCharacter stop) then
                [ skip stop ]
            else
                []
        | Special key ->
            let found = specials[key].Match(text, start)

            if found.Success then
                [ skip (start + found.Length) ]
            else
                []
        | Rule name ->
            if not (memo.ContainsKey((name, start))) then
                memo[(name, start)] <- ends rules[name] start

            memo[(name, start)]
        | Sequence terms ->
            terms
            |> List.fold (fun starts next -> starts |> List.collect (ends next) |> List.distinct) [ start ]
        | Choice terms -> terms |> List.collect (fun option -> ends option start)
        | Optional inner -> start :: ends inner start
        | Except(kept, excluded) -> ends kept start |> List.except (ends excluded start)
        | Repeated inner ->
            let reached = HashSet [ start ]

            let rec grow from =
                ends inner from |> List.filter reached.Add |> List.iter grow

            grow start
            List.ofSeq reached

    ends (Rule "model") (skip 0) |> List.contains text.Length
