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

    /// Only systems, lets, networks, storages, speeds and conditions can depend on components.
    let isStructure =
        network.IsSome
        || startsWith "let" statement
        || startsWith "system" statement
        || startsWith "storage" statement
        || statement |> List.exists (fun word -> word = "speed" || word = "when")

    let sharedElements (kinds: string list) =
        List.map (named Role.Local "lifecycle parameter") parameters
        @ declared (
            symbols.Values.Values
            |> Seq.filter (fun symbol -> List.contains symbol.KindName kinds)
        )

    /// Returns the states of the component that these tokens end with.
    let statesOfSubject (before: string list) =
        let subject =
            if startsWith "]" before then
                (enclosingBracket before.Tail).Outside
            else
                before

        match symbols.Values.TryGetValue(nameOf (defaultArg (List.tryHead subject) "")) with
        | true, symbol ->
            [
                for body in (ComponentBodies.findAll bound)[symbol] do
                    match body with
                    | Some body -> yield! states body.Span.Start
                    | None -> yield! List.map (named Role.State "state") [ "up"; "down" ]
            ]
        | _ -> []

    let operands (allowsComponents: bool) =
        let isBeingDefined (symbol: Symbol) =
            match statement with
            | ("let" | "param" | "system" | "storage") :: name :: _ ->
                nameOf name = symbol.Name.Text && not symbol.IsValueArray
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
                && not symbol.Kind.IsShared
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
        | ("speed" | "priority" | "when") :: previous :: _ when endsOperand previous -> operands allowsComponents
        | last :: _ when endsOperand last ->
            let allowsUnit = bound.MentionsTimeUnit && Scanner.numberEnd last 0 > 0

            let unitItems = if allowsUnit then units () else []

            let isComponent =
                last = "]"
                || (symbols.Values.ContainsKey(nameOf last)
                    && symbols.Values[nameOf last].Kind.IsComponent)

            let stateTest =
                if allowsComponents && isComponent && not (startsWith "system" statement) then
                    [ "is" ]
                else
                    []

            let nextKeywords =
                if count "if" > count "then" + count "in" then [ "then" ]
                elif count "then" > count "else" then [ "else" ]
                else followingKeywords

            unitItems @ keywords (nextKeywords @ [ "and"; "or" ] @ stateTest)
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

    /// Returns how the lifecycle with this name uses a parameter.
    let parameterUse (callee: string) (label: string) =
        match
            symbols.Lifecycles.Values
            |> Seq.tryFind (fun symbol -> symbol.Name.Text = callee)
            |> Option.map _.Kind
        with
        | Some(SymbolKind.Lifecycle lifecycle) ->
            lifecycle.Parameters
            |> List.tryFind (fun (name, _) -> name.Text = label)
            |> Option.map (fun (name, _) -> symbols.Bindings[name].ParameterUse)
        | _ -> None

    /// Whether the bracket holds the arguments of a function of a network. A lifecycle can have the same name.
    let takesNetwork (bracket: OpenBracket) =
        match bracket.Outside with
        | ("maxflow" | "connected" as callee) :: outside -> (formsOf callee outside).IsEmpty
        | _ -> false

    let rec inBracket (bracket: OpenBracket) =
        let argument = bracket.Inside |> List.takeWhile ((<>) ",")

        match bracket.Symbol, bracket.Outside, argument with
        | "[", _, _ -> expression false argument []
        | "{", outside, [] when takesNetwork (enclosingBracket outside) -> inBracket (enclosingBracket outside)
        | "(", [ _; "lifecycle" ], ([] | [ _ ]) -> []
        | "(", outside, [] when startsWith "storage" statement && (enclosingBracket outside).Symbol = "" ->
            argumentNames (BuiltinHelp.argumentForms "storage") bracket.Inside
        | "(", _, [] when takesNetwork bracket && bracket.Inside.IsEmpty -> declared symbols.Networks.Values
        | "(", _, [] when takesNetwork bracket -> nodes (nameOf (List.last bracket.Inside))
        | "(", "binary" :: _, [ "="; ("up" | "down") ] -> distributions ()
        | "(", "binary" :: _, [ "="; "using" ]
        | "{", "=" :: "using" :: _, [] -> sharedElements [ "crew"; "stock" ]
        | "(", callee :: _, [ "="; label ] when
            parameterUse (nameOf callee) (nameOf label) = Some ParameterUse.SharedElement
            ->
            sharedElements [ "crew"; "stock"; "event" ]
        | "(", callee :: _, _ :: _ when
            parameterUse (nameOf callee) (nameOf (List.last argument)) = Some ParameterUse.Expression
            ->
            expression true argument []
        | "(", callee :: outside, [] when not (formsOf (nameOf callee) outside).IsEmpty ->
            argumentNames (formsOf (nameOf callee) outside) bracket.Inside
        | "(", callee :: _, _ when (Vocabulary.lookup callee Vocabulary.functions).IsNone ->
            expression isStructure argument []
        | _ -> expression isStructure argument [ "for" ]

    /// Completes what follows the distribution of a clock. `last` has the keywords that can end the statement.
    let afterClock (line: string list) (last: string list) =
        let clauses = [ "speed"; "using"; "priority" ]

        let clause =
            line
            |> List.takeWhile ((<>) "after")
            |> List.tryFind (fun word -> List.contains word clauses)

        match clause, line with
        | Some "using", ("using" | ",") :: _ -> sharedElements [ "crew"; "stock" ]
        | Some "using", _ -> keywords ("priority" :: last)
        | Some "speed", _ -> expression true line ("using" :: last)
        | Some _, _ -> expression false line last
        | None, _ -> keywords ("speed" :: "using" :: last)

    /// Completes a transition. `rest` has the tokens after its first target.
    let inTransition (brace: int) (line: string list) (rest: string list) =
        let triggers = [ "after"; "when"; "on" ]

        match rest |> List.tryFind (fun word -> List.contains word triggers), line with
        | Some "after", "after" :: _ -> distributions ()
        | Some "after", _ -> afterClock line []
        | Some "when", "when" :: _ -> operands true
        | Some "when", _ -> expression true line []
        | Some _, "on" :: _ -> sharedElements [ "event" ]
        | Some _, _ -> []
        | None, "," :: _ -> states brace
        | None, _ when not (List.contains "probability" (List.takeWhile ((<>) ",") line)) ->
            keywords (triggers @ [ "probability" ])
        | None, _ -> expression false line triggers

    let inBody (brace: int) (tokens: string list) =
        // The indices of a state make no difference to what can follow it.
        let line = tokens |> List.filter ((<>) "]")
        let has (word: string) = List.contains word line.Tail

        match List.rev line, line with
        | [], _ -> keywords [ "state"; "start"; "for" ] @ states brace
        | "for" :: _, _ -> expression false tokens [ "if" ]
        | _, "->" :: _
        | "start" :: _, ([ _ ] | "," :: _) -> states brace
        | _ :: "->" :: _ :: rest, _ -> inTransition brace line rest
        | "state" :: _, "for" :: _ -> distributions ()
        | [ "state"; _ ], _ -> keywords [ "for"; "probability"; "working" ]
        | [ _ ], _ -> []
        | _, "probability" :: _ -> operands false
        | "start" :: _, _ -> keywords [ "probability" ]
        | _ :: _ :: rest, ("working" | ",") :: _ when List.contains "working" rest ->
            fromDeclarations (function
                | Referent.Subcomponent(owner, unit) when owner = brace -> Some(named Role.Node "subcomponent" unit)
                | _ -> None)
        | _ :: _ :: rest, _ when List.contains "working" rest -> []
        | _ when has "for" -> afterClock (List.takeWhile ((<>) "for") line) [ "working" ]
        | _ when has "probability" -> expression false line []
        | _ -> expression false line [ "for"; "probability"; "working" ]

    let inNetwork (name: string) (line: string list) =
        match line with
        | [] -> nodes name @ keywords [ "node"; "for" ]
        | _ when List.contains ":" line || startsWith "for" statement ->
            expression (not (startsWith "for" statement)) line []
        | [ "node" ]
        | ("->" | "--") :: _ -> nodes name
        | _ -> []

    let inCalendar (line: string list) =
        match List.rev line, line with
        | [], _ -> keywords [ "for" ] @ operands false
        | "for" :: _, _ -> expression false line [ "if" ]
        | _ when List.contains "for" line -> expression false (List.takeWhile ((<>) "for") line) []
        | _ -> expression false line [ "for" ]

    let atTopLevel (line: string list) =
        match List.rev line, line with
        | [], _ when cursor.Blocks.IsEmpty -> keywords (Vocabulary.declarations @ [ "for" ])
        | [], _ -> keywords (Vocabulary.repeatableDeclarations @ [ "for" ])
        | [ "time" ], _ -> keywords [ "unit" ]
        | [ "time"; "unit" ], _ -> units ()
        | "component" :: _, ":" :: _ -> declared symbols.Lifecycles.Values @ [ builtIn Role.Lifecycle "binary" ]
        | "for" :: _, _ -> expression false line [ "if" ]
        | "event" :: _ :: _ :: _, "after" :: _
        | "stock" :: _ :: _ :: _ :: _, "lead" :: _ -> distributions ()
        | "event" :: _ :: rest, _ when List.contains "when" rest -> expression true line []
        | ([ "event"; _ ] | [ "event"; _; "]" ]), _ -> keywords [ "after"; "when"; "every" ]
        | "event" :: _, ("every" | "from") :: _ -> operands false
        | "event" :: _, _ when List.contains "every" line -> expression false line (List.except line [ "from" ])
        | "param" :: _, "~" :: _ -> Vocabulary.paramDistributions () |> List.map (builtIn Role.Function)
        | "crew" :: _, _ when List.contains "=" line -> expression false line []
        | "stock" :: _, _ when List.contains "=" line && not (List.contains "lead" line) ->
            expression false line [ "lead" ]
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
        | "is" :: (last :: _ as subject), _, _, _ when endsOperand last -> statesOfSubject subject
        | _, bracket, _, _ when bracket.Symbol <> "" -> inBracket bracket
        | _, line, Some brace, _ -> inBody brace line.Inside
        | _, line, _, Some name -> inNetwork name line.Inside
        | _, line, _, _ when CursorScope.isInCalendar cursor -> inCalendar line.Inside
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
