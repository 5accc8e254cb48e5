/// Code completion: lists what can be written at a cursor.
module internal ReliabilityDsl.Language.Completion

open System
open ReliabilityDsl.Language.Cursor
open ReliabilityDsl.Language.Occurrences
open ReliabilityDsl.Language.Outline
open ReliabilityDsl.Language.CompletionItems
open ReliabilityDsl.Language.Symbols

/// Computes the completion items for one cursor. `columns` returns the column names of a table file.
type private CompletionProvider
    (cursor: CursorContext, bound: Binder.BoundModel, occurrences: Occurrence[], columns: Func<string, string seq>) =
    let symbols = bound.Symbols
    let statement = List.rev cursor.Before
    let network = CursorScope.network cursor
    let body = CursorScope.body cursor
    let loops = CursorScope.loops cursor
    let parameters = CursorScope.parameters cursor

    let variables = loops |> List.map (fst >> named Role.Local "loop variable")

    let fromDeclarations (pick: Referent -> CompletionItem option) =
        [
            for occurrence in occurrences do
                if occurrence.IsDeclaration && occurrence.Name.Span.Start <> cursor.Word.Start then
                    yield! Option.toList (pick occurrence.Referent)
        ]

    let nodes (networkName: string) =
        variables
        @ fromDeclarations (function
            | Referent.Node(owner, node) when owner = networkName -> Some(named Role.Node "node" node)
            | _ -> None)

    let states (brace: int) =
        fromDeclarations (function
            | Referent.State(owner, state) when owner = brace && Scanner.numberEnd (state.TrimStart '-') 0 > 0 ->
                Some(word Role.State state)
            | Referent.State(owner, state) when owner = brace -> Some(named Role.State "state" state)
            | _ -> None)

    /// Only systems, lets and networks can depend on components.
    let isStructure =
        network.IsSome || startsWith "let" statement || startsWith "system" statement

    let operands (allowsComponents: bool) =
        let isBeingDefined (symbol: Symbol) =
            match statement with
            | ("let" | "param" | "system") :: name :: _ -> nameOf name = symbol.Name.Text
            | _ -> false

        let systems =
            symbols.Systems.Values
            |> Seq.filter (fun system -> system.Name.Text <> "system")

        variables
        @ List.map (named Role.Local "lifecycle parameter") parameters
        @ declared (
            Seq.append symbols.Values.Values systems
            |> Seq.filter (fun symbol ->
                (allowsComponents || not symbol.DependsOnComponents)
                && not (isBeingDefined symbol))
        )
        @ List.map (fst >> builtIn Role.Function) Vocabulary.functions
        @ keywords [ "if"; "not" ]

    /// Returns the operands, or after an operand the words that can follow it. Those include `followingKeywords`.
    let expression (allowsComponents: bool) (inside: string list) (followingKeywords: string list) =
        let count (word: string) =
            inside |> List.filter ((=) word) |> List.length

        match inside with
        | "for" :: _ -> []
        | _ :: "for" :: _ -> keywords [ "in" ]
        | "in" :: _ -> declared symbols.Tables.Values @ operands false
        | last :: _ when endsOperand last ->
            let allowsUnit = bound.MentionsTimeUnit && Scanner.numberEnd last 0 > 0

            let unitItems = if allowsUnit then units () else []

            let nextKeywords =
                if count "if" > count "then" then [ "then" ]
                elif count "then" > count "else" then [ "else" ]
                else followingKeywords

            unitItems @ keywords (nextKeywords @ [ "and"; "or" ])
        | _ -> operands (allowsComponents && not (startsWith ".." inside))

    let argumentNames (forms: string list list) (inside: string list) =
        let given =
            [
                for name, sign in List.pairwise (List.rev inside @ List.takeWhile ((<>) ")") cursor.After) do
                    if sign = "=" && isAtom name then
                        nameOf name
            ]

        forms
        |> List.filter (fun form -> given |> List.forall (fun label -> List.contains label form))
        |> List.concat
        |> List.except given
        |> List.map (fun label ->
            { word Role.Argument label with
                Text =
                    SyntaxPrinter.quoteIfNeeded label
                    + (if startsWith "=" cursor.After then "" else " = ")
            })

    let formsOf (callee: string) (outside: string list) =
        match symbols.Lifecycles.TryGetValue callee with
        | true, symbol when startsWith ":" outside && network.IsNone ->
            match symbol.Kind with
            | SymbolKind.Lifecycle lifecycle -> [ [ for name, _ in lifecycle.Parameters -> name.Text ] ]
            | _ -> []
        | _ -> BuiltinHelp.argumentForms callee

    let rec inBracket (bracket: OpenBracket) =
        let argument = bracket.Inside |> List.takeWhile ((<>) ",")

        match bracket.Symbol, bracket.Outside, argument with
        | "[", _, _ -> expression false argument []
        | "{", outside, [] when startsWith "maxflow" (enclosingBracket outside).Outside ->
            inBracket (enclosingBracket outside)
        | "(", [ _; "lifecycle" ], ([] | [ _ ]) -> []
        | "(", "maxflow" :: _, [] when bracket.Inside.IsEmpty -> declared symbols.Networks.Values
        | "(", "maxflow" :: _, [] -> nodes (nameOf (List.last bracket.Inside))
        | "(", "binary" :: _, [ "="; ("up" | "down") ] -> distributions ()
        | "(", callee :: outside, [] when not (formsOf (nameOf callee) outside).IsEmpty ->
            argumentNames (formsOf (nameOf callee) outside) bracket.Inside
        | "(", callee :: _, _ when (Vocabulary.lookup callee Vocabulary.functions).IsNone ->
            expression isStructure argument []
        | _ -> expression isStructure argument [ "for" ]

    let inBody (brace: int) (line: string list) =
        let has (word: string) = List.contains word line.Tail

        match List.rev line, line with
        | [], _ -> keywords [ "state"; "start" ] @ states brace
        | _, "->" :: _
        | "start" :: _, ([ _ ] | "," :: _) -> states brace
        | _ :: "->" :: _, "after" :: _ :: _ :: _ :: _
        | "state" :: _, "for" :: _ -> distributions ()
        | [ "state"; _ ], _ -> keywords [ "for"; "probability"; "working" ]
        | [ _; "->"; _ ], _ -> keywords [ "after"; "probability" ]
        | [ _ ], _ -> []
        | _, "probability" :: _ -> operands false
        | "start" :: _, _ -> keywords [ "probability" ]
        | _ :: "->" :: _, _ ->
            if has "after" then
                []
            else
                expression false line [ "after" ]
        | _, "working" :: _
        | _, "," :: _ ->
            fromDeclarations (function
                | Referent.Subcomponent(owner, unit) when owner = brace -> Some(named Role.Node "subcomponent" unit)
                | _ -> None)
        | _ when has "working" -> []
        | _ when has "for" -> keywords [ "working" ]
        | _ ->
            expression
                false
                line
                (if has "probability" then
                     []
                 else
                     [ "for"; "probability"; "working" ])

    let inNetwork (name: string) (line: string list) =
        match line with
        | [] -> nodes name @ keywords [ "node"; "for" ]
        | _ when List.contains ":" line || startsWith "for" statement ->
            expression (not (startsWith "for" statement)) line []
        | [ "node" ]
        | ("->" | "--") :: _ -> nodes name
        | _ -> []

    let atTopLevel (line: string list) =
        match List.rev line, line with
        | [], _ when cursor.Blocks.IsEmpty -> keywords (Vocabulary.declarations @ [ "for" ])
        | [], _ -> keywords [ "component"; "for" ]
        | [ "time" ], _ -> keywords [ "unit" ]
        | [ "time"; "unit" ], _ -> units ()
        | "component" :: _, ":" :: _ -> declared symbols.Lifecycles.Values @ [ builtIn Role.Lifecycle "binary" ]
        | "for" :: _, _ -> expression false line []
        | ("param" | "let" | "system") :: _, _ when List.contains "=" line -> expression isStructure line []
        | _ -> []

    let cells (row: string) =
        [
            for _, over in loops |> List.tryFind (fst >> (=) (nameOf row)) |> Option.toList do
                match symbols.Tables.TryGetValue(nameOf over) with
                | true, symbol ->
                    match symbol.Kind with
                    | SymbolKind.Table file ->
                        for column in Seq.append (columns.Invoke file.Text) [ "row" ] do
                            if column.Trim() <> "" then
                                named Role.Column file.Text (column.Trim())
                    | _ -> ()
                | _ -> ()
        ]

    member _.Items: CompletionItem list =
        match cursor.Before, enclosingBracket cursor.Before, body, network with
        | "." :: row :: _, _, _, _ -> cells row
        | _, bracket, _, _ when bracket.Symbol <> "" -> inBracket bracket
        | _, line, Some brace, _ -> inBody brace line.Inside
        | _, line, _, Some name -> inNetwork name line.Inside
        | _, line, _, _ -> atTopLevel line.Inside

/// Returns the completion items for a cursor, with the most likely categories first. `columns` returns the column names
/// of a table file.
let suggest
    (parsed: ParsedModel)
    (occurrences: Occurrence[])
    (columns: Func<string, string seq>)
    (cursor: CursorContext)
    : CompletionItem list =
    match parsed.Bound with
    | Some bound ->
        CompletionProvider(cursor, bound, occurrences, columns).Items
        |> List.distinctBy _.Text
    | None -> []
