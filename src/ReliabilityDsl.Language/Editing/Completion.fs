/// What can be written at a cursor.
module internal ReliabilityDsl.Language.Completion

open System
open ReliabilityDsl.Language.Cursor
open ReliabilityDsl.Language.Mentions
open ReliabilityDsl.Language.Outline
open ReliabilityDsl.Language.Suggestions
open ReliabilityDsl.Language.Symbols

/// Answers for one site. `columns` gives those of a table's file.
type private Advisor(site: Site, resolved: Resolution.Resolved, mentions: Mention[], columns: Func<string, string seq>)
    =
    let table = resolved.Symbols
    let statement = List.rev site.Before
    let network, body = Surroundings.network site, Surroundings.body site
    let loops, parameters = Surroundings.loops site, Surroundings.parameters site

    let variables = loops |> List.map (fst >> named Role.Local "loop variable")

    let known (pick: Subject -> Suggestion option) =
        [
            for mention in mentions do
                if mention.Declares && mention.Name.Span.Start <> site.Word.Start then
                    yield! Option.toList (pick mention.Subject)
        ]

    let nodes (wanted: string) =
        variables
        @ known (function
            | Subject.Node(owner, node) when owner = wanted -> Some(named Role.Node "node" node)
            | _ -> None)

    let states (brace: int) =
        known (function
            | Subject.State(owner, state) when owner = brace && Scanning.numberEnd (state.TrimStart '-') 0 > 0 ->
                Some(word Role.State state)
            | Subject.State(owner, state) when owner = brace -> Some(named Role.State "state" state)
            | _ -> None)

    /// Only the structure of a system and the capacities of a network can depend on components.
    let isStructure =
        network.IsSome || opens "let" statement || opens "system" statement

    let operands (varies: bool) =
        let isOwn (symbol: Symbol) =
            match statement with
            | ("let" | "param" | "system") :: name :: _ -> nameOf name = symbol.Name.Text
            | _ -> false

        let systems =
            table.Systems.Values |> Seq.filter (fun system -> system.Name.Text <> "system")

        variables
        @ List.map (named Role.Local "lifecycle parameter") parameters
        @ declared (
            Seq.append table.Values.Values systems
            |> Seq.filter (fun symbol -> (varies || not symbol.Varies) && not (isOwn symbol))
        )
        @ List.map (fst >> builtIn Role.Function) Vocabulary.functions
        @ keywords [ "if"; "not" ]

    /// An operand, or else what can follow one, which includes the `sequels`.
    let expression (varies: bool) (inside: string list) (sequels: string list) =
        let count (word: string) =
            inside |> List.filter ((=) word) |> List.length

        match inside with
        | "for" :: _ -> []
        | _ :: "for" :: _ -> keywords [ "in" ]
        | "in" :: _ -> declared table.Tables.Values @ operands false
        | last :: _ when endsOperand last ->
            let timed = resolved.MentionsTimeUnit && Scanning.numberEnd last 0 > 0

            (if timed then units () else [])
            @ keywords (
                if count "if" > count "then" then [ "then" ]
                elif count "then" > count "else" then [ "else" ]
                else sequels
            )
            @ keywords [ "and"; "or" ]
        | _ -> operands (varies && not (opens ".." inside))

    let labels (forms: string list list) (inside: string list) =
        let given =
            [
                for name, sign in List.pairwise (List.rev inside @ List.takeWhile ((<>) ")") site.After) do
                    if sign = "=" && isAtom name then
                        nameOf name
            ]

        forms
        |> List.filter (fun form -> given |> List.forall (fun label -> List.contains label form))
        |> List.concat
        |> List.except given
        |> List.map (fun label ->
            { word Role.Argument label with
                Text = Printer.spell label + (if opens "=" site.After then "" else " = ")
            })

    let formsOf (callee: string) (outside: string list) =
        match table.Lifecycles.TryGetValue callee with
        | true, symbol when opens ":" outside && network.IsNone ->
            match symbol.Meaning with
            | Meaning.Lifecycle lifecycle -> [ [ for name, _ in lifecycle.Parameters -> name.Text ] ]
            | _ -> []
        | _ -> Glossary.forms callee

    let rec inBracket (bracket: Bracket) =
        let argument = bracket.Inside |> List.takeWhile ((<>) ",")

        match bracket.Symbol, bracket.Outside, argument with
        | "[", _, _ -> expression false argument []
        | "{", outside, [] when opens "maxflow" (enclosing outside).Outside -> inBracket (enclosing outside)
        | "(", [ _; "lifecycle" ], ([] | [ _ ]) -> []
        | "(", "maxflow" :: _, [] when bracket.Inside.IsEmpty -> declared table.Networks.Values
        | "(", "maxflow" :: _, [] -> nodes (nameOf (List.last bracket.Inside))
        | "(", "binary" :: _, [ "="; ("up" | "down") ] -> distributions ()
        | "(", callee :: outside, [] when not (formsOf (nameOf callee) outside).IsEmpty ->
            labels (formsOf (nameOf callee) outside) bracket.Inside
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
            known (function
                | Subject.Unit(owner, unit) when owner = brace -> Some(named Role.Node "unit" unit)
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
        | _ when List.contains ":" line || opens "for" statement -> expression (not (opens "for" statement)) line []
        | [ "node" ]
        | ("->" | "--") :: _ -> nodes name
        | _ -> []

    let inFile (line: string list) =
        match List.rev line, line with
        | [], _ when site.Blocks.IsEmpty -> keywords (Vocabulary.declarations @ [ "for" ])
        | [], _ -> keywords [ "component"; "for" ]
        | [ "time" ], _ -> keywords [ "unit" ]
        | [ "time"; "unit" ], _ -> units ()
        | "component" :: _, ":" :: _ -> declared table.Lifecycles.Values @ [ builtIn Role.Lifecycle "binary" ]
        | "for" :: _, _ -> expression false line []
        | ("param" | "let" | "system") :: _, _ when List.contains "=" line -> expression isStructure line []
        | _ -> []

    let cells (row: string) =
        [
            for _, over in loops |> List.tryFind (fst >> (=) (nameOf row)) |> Option.toList do
                match table.Tables.TryGetValue(nameOf over) with
                | true, symbol ->
                    match symbol.Meaning with
                    | Meaning.Table file ->
                        for column in Seq.append (columns.Invoke file.Text) [ "row" ] do
                            if column.Trim() <> "" then
                                named Role.Column file.Text (column.Trim())
                    | _ -> ()
                | _ -> ()
        ]

    member _.Suggestions: Suggestion list =
        match site.Before, enclosing site.Before, body, network with
        | "." :: row :: _, _, _, _ -> cells row
        | _, bracket, _, _ when bracket.Symbol <> "" -> inBracket bracket
        | _, line, Some brace, _ -> inBody brace line.Inside
        | _, line, _, Some name -> inNetwork name line.Inside
        | _, line, _, _ -> inFile line.Inside

/// The suggestions for a site, the likeliest kinds first. `columns` gives those of a table's file.
let suggest
    (parsed: ParsedModel)
    (mentions: Mention[])
    (columns: Func<string, string seq>)
    (site: Site)
    : Suggestion list =
    match parsed.Resolved with
    | Some resolved -> Advisor(site, resolved, mentions, columns).Suggestions |> List.distinctBy _.Text
    | None -> []
