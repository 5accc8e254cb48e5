/// The one layout of a model. It depends on the syntax tree, the comments and the blank lines between statements.
module internal ReliabilityDsl.Language.Formatter

open System
open ReliabilityDsl.Language.ExpressionLayout
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Typesetting

let private block (out: Galley) (write: Galley -> 'Item -> unit) (items: Block<'Item>) =
    out.Write " {"

    if not items.Lines.IsEmpty || out.HasCommentBefore items.Span.End then
        out.Indented(fun () -> descend (fun () -> out.Statements(items.Lines, items.Span.End, write out)))
        out.EndLine()

    out.Write "}"

/// A loop around one short statement takes one line.
let private loop (out: Galley) (write: Galley -> 'Item -> unit) (header: Loop) (items: Block<'Item>) =
    out.Write(Printer.loop header)

    match items.Lines with
    | [ only ] ->
        out.Group(fun () ->
            out.Write " {"

            out.Enclosed(
                " ",
                items.Span.End,
                fun () ->
                    out.Gap(Break.Tied, " ", only.Span.Start)
                    descend (fun () -> write out only.Item)
            )

            out.Write "}")
    | _ -> block out write items

/// What follows `=` or `:`. Brackets open on the same line; anything else that is too long starts on the next.
let private definition (out: Galley) (head: string) (value: Expr) =
    let opensBracket =
        match value.Form with
        | Chain(first, [ _, second ]) -> isBracketed first && isAtom second
        | _ -> isBracketed value

    out.Write head

    if (opensBracket || isAtom value) && not (out.HasCommentBefore value.Span.Start) then
        out.Write " "
        expression out value
    else
        out.Group(fun () ->
            out.Indented(fun () ->
                out.Gap(Break.Tied, " ", value.Span.Start)
                flush out value))

let private filled (out: Galley) (startOf: 'T -> int) (write: 'T -> unit) (items: 'T list) =
    out.Group(fun () -> out.Indented(fun () -> commas out Break.Filling startOf write items))

let private after (out: Galley) (word: string) (value: Expr option) =
    for value in Option.toList value do
        out.Write word
        expression out value

let private bodyItem (out: Galley) (item: BodyItem) =
    match item with
    | StateItem line ->
        out.Write("state " + Printer.stateName line.State)
        after out " = " line.Worth

        match line.Timing with
        | Some(Stay stay) ->
            out.Write " for "
            call out stay
        | Some(Probability chance) -> after out " probability " (Some chance)
        | None -> ()

        if not line.Working.IsEmpty then
            out.Write " working "
            filled out (fun (unit: Name) -> unit.Span.Start) (Printer.name >> out.Write) line.Working
    | JumpItem jump ->
        out.Write(Printer.stateName jump.From + " -> " + Printer.stateName jump.To)
        after out " probability " jump.Chance
        out.Write " after "
        call out jump.After
    | StartItem states ->
        let write (state, chance) =
            out.Write(Printer.stateName state)
            after out " probability " chance

        out.Write "start "
        filled out (fun (state: StateName, _) -> state.Name.Span.Start) write states

let rec private networkItem (out: Galley) (item: NetworkItem) =
    match item with
    | Edge(tail, twoWay, head, capacity) ->
        let arrow = if twoWay then " -- " else " -> "
        definition out (Printer.expression tail + arrow + Printer.expression head + " :") capacity
    | NodeLimit(node, capacity) -> definition out ("node " + Printer.expression node + " :") capacity
    | NetworkLoop(header, items) -> loop out networkItem header items

let private lifecycle (out: Galley) (declared: Lifecycle) =
    let startOf (name: Name, _) = name.Span.Start

    let parameter (name, fallback) =
        out.Write(Printer.name name)
        after out " = " fallback

    out.Write("lifecycle " + Printer.name declared.Title)

    let closing (name: Name, fallback: Expr option) =
        let text = out.Source.Text

        let next =
            Scanning.blankEnd text (fallback |> Option.fold (fun _ value -> value.Span) name.Span).End

        if text[next] = ',' then
            Scanning.blankEnd text (next + 1)
        else
            next

    if not declared.Parameters.IsEmpty then
        bracketed out ("(", ")") (startOf declared.Parameters.Head, closing (List.last declared.Parameters)) (fun () ->
            commas out Break.Tied startOf parameter declared.Parameters)

    block out bodyItem declared.Body

let rec private statement (out: Galley) (item: Statement) =
    match item with
    | TimeUnit _
    | Table _ -> out.Write(Printer.statement item)
    | Param(name, value) -> definition out ("param " + Printer.name name + " =") value
    | Let(name, value) -> definition out ("let " + Printer.name name + " =") value
    | System({ Text = "system"; Quoted = false }, structure) -> definition out "system =" structure
    | System(name, structure) -> definition out ("system " + Printer.name name + " =") structure
    | Lifecycle declared -> lifecycle out declared
    | ComponentLoop(header, items) -> loop out statement header items
    | Network(name, items) ->
        out.Write("network " + Printer.name name)
        block out networkItem items
    | Components(declarators, kind) ->
        out.Write "component "
        filled out (fun (one: Declarator) -> one.Span.Start) (Printer.declarator >> out.Write) declarators

        match kind with
        | Inline body -> block out bodyItem body
        | Instance used when used.Arguments.IsEmpty -> out.Write(" : " + Printer.name used.Callee)
        | Instance used ->
            out.Write " : "
            call out used

let private substance (source: SourceText) (model: Model) =
    Printer.model model, model.Comments |> List.map (fun comment -> (source.Slice comment).TrimEnd())

/// The text of a model that has no syntax errors, with line feeds. The result is read again and compared, so that a
/// fault in the layout ends in an exception and never in a changed model.
let format (source: SourceText) (model: Model) : string =
    let out = Galley(source, model.Comments)
    out.Statements(model.Statements.Lines, source.Text.Length, statement out)
    out.EndLine()
    let text = out.Typeset()
    let log = Log(SourceText(source.File, text))

    match log.Attempt(fun () -> Parser.parseModel log) with
    | Some again when log.Errors = 0 && substance log.Source again = substance source model -> text
    | _ -> raise (InvalidOperationException "the new layout would change the model")
