/// Where the words, numbers and blanks of a text end. The parser and its recovery both look ahead with these.
module internal ReliabilityDsl.Language.Scanning

open System
open System.Globalization

/// The end of the text reads as a line end.
let charAt (text: string) (i: int) : char =
    if i < text.Length then text[i] else '\n'

let isSpace (c: char) : bool =
    match c with
    | ' '
    | '\t'
    | '\f'
    | '\u200B'
    | '\u2060'
    | '\uFEFF' -> true
    | _ -> c > '~' && Char.GetUnicodeCategory c = UnicodeCategory.SpaceSeparator

let isQuote (c: char) : bool =
    c = '"' || c = '“' || c = '”' || c = '„'

/// Whether the symbol is written here. The Unicode minus counts as a hyphen.
let hasSymbol (symbol: string) (text: string) (start: int) : bool =
    let mutable k = 0

    while k < symbol.Length
          && (let c = charAt text (start + k) in c = symbol[k] || (c = '−' && symbol[k] = '-')) do
        k <- k + 1

    k = symbol.Length

let rec spacesEnd (text: string) (i: int) : int =
    if isSpace (charAt text i) then
        spacesEnd text (i + 1)
    else
        i

let lineEnd (text: string) (i: int) : int =
    match text.IndexOf('\n', i) with
    | -1 -> text.Length
    | found -> found

/// Past spaces, comments and line ends.
let rec blankEnd (text: string) (i: int) : int =
    if i >= text.Length then
        text.Length
    elif text[i] = '#' then
        blankEnd text (lineEnd text i)
    elif text[i] = '\n' || isSpace text[i] then
        blankEnd text (i + 1)
    else
        i

let private inWord (text: string) (i: int) (isFirst: bool) =
    match CharUnicodeInfo.GetUnicodeCategory(text, i) with
    | UnicodeCategory.DecimalDigitNumber
    | UnicodeCategory.NonSpacingMark
    | UnicodeCategory.SpacingCombiningMark -> not isFirst
    | category -> category <= UnicodeCategory.OtherLetter || text[i] = '_'

/// The start itself, if no word starts there.
let wordEnd (text: string) (start: int) : int =
    let mutable i = start

    while i < text.Length && inWord text i (i = start) do
        i <- i + (if Char.IsHighSurrogate text[i] then 2 else 1)

    i

let wordAt (text: string) (start: int) : string =
    text.Substring(start, wordEnd text start - start)

let hasWord (word: string) (text: string) (start: int) : bool =
    hasSymbol word text start && wordEnd text start = start + word.Length

/// The closing quote of the name that opens here, or else the line end. Only a straight quote closes a straight one,
/// unless the line has none.
let closingQuote (text: string) (opening: int) : int =
    let rec find (closes: char -> bool) i =
        if charAt text i = '\n' || closes text[i] then
            i
        else
            find closes (i + 1)

    let straight =
        if text[opening] = '"' then
            find (fun c -> c = '"') (opening + 1)
        else
            text.Length

    if charAt text straight = '"' then
        straight
    else
        find isQuote (opening + 1)

/// What stands between two quotes, with every kind of space made a plain one.
let quotedText (text: string) (opening: int) (closing: int) : string =
    text.Substring(opening + 1, closing - opening - 1)
    |> String.map (fun c -> if isSpace c then ' ' else c)

let rec digitsEnd (text: string) (i: int) : int =
    if Char.IsAsciiDigit(charAt text i) then
        digitsEnd text (i + 1)
    else
        i

/// The start itself, if no number starts there. The dots of `1..4` are not part of a number.
let numberEnd (text: string) (start: int) : int =
    let digitsAfter (marks: int) (i: int) =
        if marks > 0 && Char.IsAsciiDigit(charAt text (i + marks)) then
            digitsEnd text (i + marks)
        else
            i

    let whole = digitsEnd text start
    let mantissa = digitsAfter (if charAt text whole = '.' then 1 else 0) whole

    if mantissa > start && (charAt text mantissa = 'e' || charAt text mantissa = 'E') then
        let isSigned =
            hasSymbol "-" text (mantissa + 1) || hasSymbol "+" text (mantissa + 1)

        digitsAfter (if isSigned then 2 else 1) mantissa
    else
        mantissa

/// Past a word, a quoted name or a number; the start itself if there is none.
let atomEnd (text: string) (start: int) : int =
    if isQuote (charAt text start) then
        let closing = closingQuote text start
        if charAt text closing = '\n' then closing else closing + 1
    else
        Math.Max(wordEnd text start, numberEnd text start)

/// Past a word, a quoted name, a number or a sign.
let tokenEnd (text: string) (start: int) : int =
    let isPair () =
        [ "->"; "--"; ".."; "=="; "!="; "<="; ">=" ]
        |> List.exists (fun pair -> hasSymbol pair text start)

    if atomEnd text start > start then
        atomEnd text start
    elif isPair () || Char.IsSurrogatePair(text, start) then
        start + 2
    else
        start + 1

/// The start of what follows the word, quoted name or number here, on the same line.
let afterAtom (text: string) (start: int) : int = spacesEnd text (atomEnd text start)

let hasEquals (text: string) (i: int) : bool =
    hasSymbol "=" text i && not (hasSymbol "==" text i)

/// Whether a line that starts here goes on with the statement before it, however that line ended.
let continuesStatement (text: string) (start: int) : bool =
    hasSymbol "{" text start
    || hasWord "then" text start
    || hasWord "else" text start

/// A keyword is followed by a name or number; a name in an expression never is.
let private introduces (text: string) (start: int) =
    let next = afterAtom text start

    match wordAt text next with
    | "probability"
    | "after"
    | "working" -> false
    | word -> atomEnd text next > next && not (Vocabulary.isReserved word)

/// Whether a statement of the file clearly starts here.
let startsDeclaration (text: string) (start: int) : bool =
    let word = wordAt text start

    (word = "system" && hasEquals text (afterAtom text start))
    || (List.exists (fun keyword -> String.Equals(keyword, word)) Vocabulary.declarations
        && introduces text start)

/// Whether a statement of any block clearly starts here, so that an unfinished one before it does not swallow it.
let startsStatement (text: string) (start: int) : bool =
    match wordAt text start with
    | "state"
    | "start"
    | "node" when introduces text start -> true
    | _ ->
        startsDeclaration text start
        || (atomEnd text start > start && hasSymbol "->" text (afterAtom text start))
