/// Formats a model in the canonical layout. The result depends only on the syntax tree, the comments, and the blank
/// lines between statements.
module internal ReliabilityDsl.Language.Formatter

open System
open ReliabilityDsl.Language.ExpressionLayout
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.PrettyPrinter

let private block (builder: DocumentBuilder) (write: DocumentBuilder -> 'Item -> unit) (items: Block<'Item>) =
    builder.Write " {"

    if not items.Lines.IsEmpty || builder.HasCommentBefore items.Span.End then
        builder.Indented(fun () ->
            withStackGuard (fun () -> builder.Statements(items.Lines, items.Span.End, write builder)))

        builder.EndLine()

    builder.Write "}"

/// Writes a block. It stays on one line if it has one short statement.
let private shortBlock (builder: DocumentBuilder) (write: DocumentBuilder -> 'Item -> unit) (items: Block<'Item>) =
    match items.Lines with
    | [ only ] ->
        builder.Group(fun () ->
            builder.Write " {"

            builder.Enclosed(
                " ",
                items.Span.End,
                fun () ->
                    builder.Break(BreakKind.Consistent, " ", only.Span.Start)
                    withStackGuard (fun () -> write builder only.Item)
            )

            builder.Write "}")
    | _ -> block builder write items

let private loop
    (builder: DocumentBuilder)
    (write: DocumentBuilder -> 'Item -> unit)
    (header: Loop)
    (items: Block<'Item>)
    =
    builder.Write(SyntaxPrinter.loop header)
    shortBlock builder write items

/// Writes a head that ends in `=` or `:`, and its value. A bracket opens on the same line. Any other value that is too
/// long starts on the next line.
let private definition (builder: DocumentBuilder) (head: string) (value: Expr) =
    let opensBracket =
        match value.Kind with
        | Chain(first, [ _, second ]) -> isBracketed first && isAtom second
        | _ -> isBracketed value

    builder.Write head

    if
        (opensBracket || isAtom value)
        && not (builder.HasCommentBefore value.Span.Start)
    then
        builder.Write " "
        expression builder value
    else
        builder.Group(fun () ->
            builder.Indented(fun () ->
                builder.Break(BreakKind.Consistent, " ", value.Span.Start)
                standaloneExpression builder value))

let private filledList (builder: DocumentBuilder) (startOf: 'T -> int) (write: 'T -> unit) (items: 'T list) =
    builder.Group(fun () -> builder.Indented(fun () -> commaSeparated builder BreakKind.Fill startOf write items))

let private optionalClause (builder: DocumentBuilder) (word: string) (value: Expr option) =
    for value in Option.toList value do
        builder.Write word
        expression builder value

let private clockClauses (builder: DocumentBuilder) (clock: ClockClauses) =
    optionalClause builder " speed " clock.Speed

    if not clock.Using.IsEmpty then
        builder.Write " using "
        filledList builder (fun (resource: Expr) -> resource.Span.Start) (expression builder) clock.Using

    optionalClause builder " priority " clock.Priority

let private alternatives (builder: DocumentBuilder) (states: (StateName * Expr option) list) =
    let write (state, probability) =
        builder.Write(SyntaxPrinter.stateName state)
        optionalClause builder " probability " probability

    filledList builder (fun (state: StateName, _) -> state.Name.Span.Start) write states

let rec private bodyItem (builder: DocumentBuilder) (item: BodyItem) =
    match item with
    | StateItem line ->
        builder.Write("state " + SyntaxPrinter.stateName line.State)
        optionalClause builder " = " line.PhysicalValue

        match line.Timing with
        | Some(Sojourn sojourn) ->
            builder.Write " for "
            call builder sojourn
            clockClauses builder line.Clock
        | Some(Probability probability) -> optionalClause builder " probability " (Some probability)
        | None -> ()

        if not line.Working.IsEmpty then
            builder.Write " working "

            filledList
                builder
                (fun (subcomponent: Name) -> subcomponent.Span.Start)
                (SyntaxPrinter.name >> builder.Write)
                line.Working
    | TransitionItem transition ->
        builder.Write(
            SyntaxPrinter.stateName transition.From
            + " -> "
            + SyntaxPrinter.stateName transition.To
        )

        optionalClause builder " probability " transition.Probability
        builder.Write " after "
        call builder transition.After
        clockClauses builder transition.Clock
    | ImmediateItem transition ->
        builder.Write(SyntaxPrinter.stateName transition.Source + " -> ")
        alternatives builder transition.Targets

        match transition.Trigger with
        | When condition -> optionalClause builder " when " (Some condition)
        | On event -> optionalClause builder " on " (Some event)
    | StartItem states ->
        builder.Write "start "
        alternatives builder states
    | BodyLoop(header, items) -> loop builder bodyItem header items

let rec private networkItem (builder: DocumentBuilder) (item: NetworkItem) =
    match item with
    | Edge(tail, isUndirected, head, capacity) ->
        let arrow = if isUndirected then " -- " else " -> "
        definition builder (SyntaxPrinter.expression tail + arrow + SyntaxPrinter.expression head + " :") capacity
    | NodeCapacity(node, capacity) -> definition builder ("node " + SyntaxPrinter.expression node + " :") capacity
    | NetworkLoop(header, items) -> loop builder networkItem header items

let rec private calendarItem (builder: DocumentBuilder) (item: CalendarItem) =
    match item with
    | Step(value, duration) ->
        expression builder value
        optionalClause builder " for " duration
    | CalendarLoop(header, items) -> loop builder calendarItem header items

let private lifecycle (builder: DocumentBuilder) (declared: Lifecycle) =
    let startOf (name: Name, _) = name.Span.Start

    let parameter (name, defaultValue) =
        builder.Write(SyntaxPrinter.name name)
        optionalClause builder " = " defaultValue

    builder.Write("lifecycle " + SyntaxPrinter.name declared.Name)

    let closingBracketAfter (name: Name, defaultValue: Expr option) =
        let text = builder.Source.Text

        let next =
            Scanner.blankEnd text (defaultValue |> Option.fold (fun _ value -> value.Span) name.Span).End

        if text[next] = ',' then
            Scanner.blankEnd text (next + 1)
        else
            next

    if not declared.Parameters.IsEmpty then
        bracketed
            builder
            ("(", ")")
            (startOf declared.Parameters.Head, closingBracketAfter (List.last declared.Parameters))
            (fun () -> commaSeparated builder BreakKind.Consistent startOf parameter declared.Parameters)

    block builder bodyItem declared.Body

let private declaredNames (builder: DocumentBuilder) (keyword: string) (declarators: Declarator list) =
    builder.Write(keyword + " ")

    // A line that starts with `system =` would be read as a new statement.
    if (List.last declarators).Name.Text = "system" then
        builder.Write(declarators |> List.map SyntaxPrinter.declarator |> String.concat ", ")
    else
        filledList
            builder
            (fun (declarator: Declarator) -> declarator.Span.Start)
            (SyntaxPrinter.declarator >> builder.Write)
            declarators

let private sharedDefinition (builder: DocumentBuilder) (definition: SharedDefinition) =
    match definition with
    | Crew size -> optionalClause builder " = " (Some size)
    | Stock(size, leadTime) ->
        optionalClause builder " = " (Some size)
        builder.Write " lead "
        call builder leadTime
    | TimedEvent interval ->
        builder.Write " after "
        call builder interval
    | ConditionalEvent condition -> optionalClause builder " when " (Some condition)
    | PeriodicEvent(period, first) ->
        optionalClause builder " every " (Some period)
        optionalClause builder " from " first

let rec private statement (builder: DocumentBuilder) (item: Statement) =
    match item with
    | TimeUnit _
    | Table _ -> builder.Write(SyntaxPrinter.statement item)
    | Param(declarators, Certain value) ->
        declaredNames builder "param" declarators
        definition builder " =" value
    | Param(declarators, Uncertain distribution) ->
        declaredNames builder "param" declarators
        builder.Write " ~ "
        call builder distribution
    | Calendar(declarators, steps) ->
        declaredNames builder "calendar" declarators
        shortBlock builder calendarItem steps
    | Storage(declarators, given) ->
        declaredNames builder "storage" declarators
        arguments builder ("(", ")") given.Span given.Arguments
    | Let(name, value) -> definition builder ("let " + SyntaxPrinter.name name + " =") value
    | System({ Text = "system"; Quoted = false }, structure) -> definition builder "system =" structure
    | System(name, structure) -> definition builder ("system " + SyntaxPrinter.name name + " =") structure
    | Lifecycle declared -> lifecycle builder declared
    | ComponentLoop(header, items) -> loop builder statement header items
    | Network(name, items) ->
        builder.Write("network " + SyntaxPrinter.name name)
        block builder networkItem items
    | Shared(declarators, definition) ->
        declaredNames builder definition.Keyword declarators
        sharedDefinition builder definition
    | Components(declarators, kind) ->
        declaredNames builder "component" declarators

        match kind with
        | Inline body -> block builder bodyItem body
        | Instance instance when instance.Arguments.IsEmpty -> builder.Write(" : " + SyntaxPrinter.name instance.Callee)
        | Instance instance ->
            builder.Write " : "
            call builder instance

let private contentOf (source: SourceText) (model: Model) =
    SyntaxPrinter.model model, model.Comments |> List.map (fun comment -> (source.Slice comment).TrimEnd())

/// Formats a model that has no syntax errors, with line feeds as line ends. The result is parsed again and compared
/// with the input, so a bug in the layout causes an exception and never changes a model.
let format (source: SourceText) (model: Model) : string =
    let builder = DocumentBuilder(source, model.Comments)
    builder.Statements(model.Statements.Lines, source.Text.Length, statement builder)
    builder.EndLine()
    let text = builder.Render()
    let log = Log(SourceText(source.File, text))

    match log.RunStage(fun () -> Parser.parseModel log) with
    | Some reparsed when log.ErrorCount = 0 && contentOf log.Source reparsed = contentOf source model -> text
    | _ -> raise (InvalidOperationException "formatting would change the meaning of the model")
