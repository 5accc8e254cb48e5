/// Finds the ends of tokens and whitespace in a text. The parser, its error recovery and completion use these functions
/// to look ahead. An atom is a word, a quoted name or a number.
module internal ReliabilityDsl.Language.Scanner

open System
open System.Globalization

/// Returns the character at an offset, or a line feed after the end of the text.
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

/// Whether the text has the symbol at `start`. The Unicode minus sign matches a hyphen.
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

/// Returns the offset after spaces, comments and line ends.
let rec blankEnd (text: string) (i: int) : int =
    if i >= text.Length then
        text.Length
    elif text[i] = '#' then
        blankEnd text (lineEnd text i)
    elif text[i] = '\n' || isSpace text[i] then
        blankEnd text (i + 1)
    else
        i

let private isWordCharacter (text: string) (i: int) (isFirst: bool) =
    match CharUnicodeInfo.GetUnicodeCategory(text, i) with
    | UnicodeCategory.DecimalDigitNumber
    | UnicodeCategory.NonSpacingMark
    | UnicodeCategory.SpacingCombiningMark -> not isFirst
    | category -> category <= UnicodeCategory.OtherLetter || text[i] = '_'

/// Returns the end of the word at `start`, or `start` if no word starts there.
let wordEnd (text: string) (start: int) : int =
    let mutable i = start

    while i < text.Length && isWordCharacter text i (i = start) do
        i <- i + (if Char.IsHighSurrogate text[i] then 2 else 1)

    i

let wordAt (text: string) (start: int) : string =
    text.Substring(start, wordEnd text start - start)

let hasWord (word: string) (text: string) (start: int) : bool =
    hasSymbol word text start && wordEnd text start = start + word.Length

/// Returns the offset of the quote that closes a name, or else the end of the line. A curly quote closes a straight
/// quote only if the line has no further straight quote.
let closingQuote (text: string) (opening: int) : int =
    let rec find (isClosing: char -> bool) i =
        if charAt text i = '\n' || isClosing text[i] then
            i
        else
            find isClosing (i + 1)

    let straight =
        if text[opening] = '"' then
            find (fun c -> c = '"') (opening + 1)
        else
            text.Length

    if charAt text straight = '"' then
        straight
    else
        find isQuote (opening + 1)

/// Returns the text between two quotes, with every Unicode space converted to a plain space.
let quotedText (text: string) (opening: int) (closing: int) : string =
    text.Substring(opening + 1, closing - opening - 1)
    |> String.map (fun c -> if isSpace c then ' ' else c)

let rec digitsEnd (text: string) (i: int) : int =
    if Char.IsAsciiDigit(charAt text i) then
        digitsEnd text (i + 1)
    else
        i

/// Returns the end of the number at `start`, or `start` if no number starts there. The dots of `1..4` are not part of a
/// number.
let numberEnd (text: string) (start: int) : int =
    let digitsAfter (prefixLength: int) (i: int) =
        if prefixLength > 0 && Char.IsAsciiDigit(charAt text (i + prefixLength)) then
            digitsEnd text (i + prefixLength)
        else
            i

    let integerEnd = digitsEnd text start

    let mantissaEnd =
        digitsAfter (if charAt text integerEnd = '.' then 1 else 0) integerEnd

    if
        mantissaEnd > start
        && (charAt text mantissaEnd = 'e' || charAt text mantissaEnd = 'E')
    then
        let isSigned =
            hasSymbol "-" text (mantissaEnd + 1) || hasSymbol "+" text (mantissaEnd + 1)

        digitsAfter (if isSigned then 2 else 1) mantissaEnd
    else
        mantissaEnd

/// Returns the end of the atom at `start`, or `start` if no atom starts there.
let atomEnd (text: string) (start: int) : int =
    if isQuote (charAt text start) then
        let closing = closingQuote text start
        if charAt text closing = '\n' then closing else closing + 1
    else
        Math.Max(wordEnd text start, numberEnd text start)

/// Returns the end of the atom or symbol at `start`.
let tokenEnd (text: string) (start: int) : int =
    let isTwoCharacterSymbol () =
        [ "->"; "--"; ".."; "=="; "!="; "<="; ">=" ]
        |> List.exists (fun pair -> hasSymbol pair text start)

    if atomEnd text start > start then
        atomEnd text start
    elif isTwoCharacterSymbol () || Char.IsSurrogatePair(text, start) then
        start + 2
    else
        start + 1

/// Returns the offset of the token that follows the atom at `start`, on the same line.
let afterAtom (text: string) (start: int) : int = spacesEnd text (atomEnd text start)

let hasEquals (text: string) (i: int) : bool =
    hasSymbol "=" text i && not (hasSymbol "==" text i)

/// Whether a line that starts here always continues the previous statement.
let continuesStatement (text: string) (start: int) : bool =
    hasSymbol "{" text start
    || hasWord "then" text start
    || hasWord "else" text start

let private startsOperand (text: string) (start: int) =
    hasSymbol "(" text start
    || (atomEnd text start > start && not (hasWord "for" text start))

/// Whether the word at `start` is used as a keyword. A keyword is followed by a name or a number, and a name in an
/// expression is followed only by the keyword of a clause.
let private isKeywordUse (text: string) (start: int) =
    let next = afterAtom text start

    match wordAt text next with
    | "probability"
    | "after"
    | "working" -> false
    | "is"
    | "speed"
    | "using"
    | "priority"
    | "when"
    | "on"
    | "every"
    | "from"
    | "lead" when startsOperand text (afterAtom text next) -> false
    | word -> atomEnd text next > next && not (Vocabulary.isReserved word)

/// Whether a top-level statement clearly starts here.
let startsDeclaration (text: string) (start: int) : bool =
    let word = wordAt text start

    (word = "system" && hasEquals text (afterAtom text start))
    || (List.exists (fun keyword -> String.Equals(keyword, word)) Vocabulary.declarations
        && isKeywordUse text start)

/// Whether a statement of any kind clearly starts here. An unfinished statement before it must not continue into it.
let startsStatement (text: string) (start: int) : bool =
    match wordAt text start with
    | "state"
    | "start"
    | "node" when isKeywordUse text start -> true
    | _ ->
        startsDeclaration text start
        || (atomEnd text start > start && hasSymbol "->" text (afterAtom text start))
