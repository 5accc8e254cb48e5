/// Prints a syntax tree as text that parses back to the same tree. It adds no parentheses, because they are nodes of
/// the tree, and it does not wrap lines. `Formatter` uses it for the parts that are never wrapped, and to verify its
/// own result.
module internal ReliabilityDsl.Language.SyntaxPrinter

open ReliabilityDsl.Language.Syntax

let private commaSeparated (print: 'T -> string) (items: 'T list) =
    items |> List.map print |> String.concat ", "

let private enclosed (opening: string) (closing: string) (print: 'T -> string) (items: 'T list) =
    if items.IsEmpty then
        ""
    else
        opening + commaSeparated print items + closing

let private prefixed (prefix: string) (print: 'T -> string) (item: 'T option) =
    match item with
    | Some item -> prefix + print item
    | None -> ""

/// Returns a name as it must be written in a model: in quotes, unless it is a word that is not reserved.
let quoteIfNeeded (name: string) : string =
    if
        name <> ""
        && Scanner.wordEnd name 0 = name.Length
        && not (Vocabulary.isReserved name)
    then
        name
    else
        "\"" + name + "\""

/// Prints a name as it was written.
let name (name: Name) : string =
    if name.Quoted then "\"" + name.Text + "\"" else name.Text

let rec expression (expr: Expr) : string =
    withStackGuard (fun () ->
        match expr.Kind with
        | Number(literal, unit) -> literal.Lexeme + prefixed " " name unit
        | Reference(target, indices) -> name target + enclosed "[" "]" expression indices
        | Cell(row, column) -> name row + "." + name column
        | Call called -> call called
        | Set members -> "{" + commaSeparated argument members + "}"
        | Parenthesized inner -> "(" + expression inner + ")"
        | Negate({ Kind = Negate _ } as operand) -> "- " + expression operand
        | Negate operand -> "-" + expression operand
        | Not operand -> "not " + expression operand
        | Chain(baseValue, [ Operator.Power, exponent ]) -> expression baseValue + "^" + expression exponent
        | Chain(first, rest) ->
            let operands =
                rest
                |> List.map (fun (operator, operand) -> symbolOf operator + " " + expression operand)

            String.concat " " (expression first :: operands)
        | If(branches, otherwise) ->
            let branch (condition, result) =
                "if " + expression condition + " then " + expression result + " else "

            String.concat "" (List.map branch branches) + expression otherwise
        | Is(subject, state) -> expression subject + " is " + stateName state)

and stateName (state: StateName) : string =
    match state.Numeral with
    | Some literal -> literal.Lexeme
    | None -> name state.Name + enclosed "[" "]" expression state.Indices

and call (called: Call) : string =
    name called.Callee + "(" + commaSeparated argument called.Arguments + ")"

and argument (item: Argument) : string =
    let label = item.Label |> prefixed "" (fun label -> name label + " = ")
    String.concat " " (label + expression item.Value :: List.map loop item.Loops)

and loop (header: Loop) : string =
    let domain =
        match header.Domain with
        | Range(first, last) -> expression first + ".." + expression last
        | Rows table -> name table

    "for "
    + name header.Variable
    + " in "
    + domain
    + prefixed " if " expression header.Filter

let private block (print: 'Item -> string) (items: Block<'Item>) =
    let indented (line: Line<'Item>) =
        "  " + (withStackGuard (fun () -> print line.Item)).Replace("\n", "\n  ") + "\n"

    " {\n" + String.concat "" (List.map indented items.Lines) + "}"

let private probabilityClause (probability: Expr option) =
    prefixed " probability " expression probability

let private clockClauses (clock: ClockClauses) =
    prefixed " speed " expression clock.Speed
    + enclosed " using " "" expression clock.Using
    + prefixed " priority " expression clock.Priority

let private alternatives (states: (StateName * Expr option) list) =
    commaSeparated (fun (state, probability) -> stateName state + probabilityClause probability) states

let rec bodyItem (item: BodyItem) : string =
    match item with
    | StateItem line ->
        let timing =
            match line.Timing with
            | Some(Sojourn sojourn) -> " for " + call sojourn + clockClauses line.Clock
            | Some(Probability probability) -> probabilityClause (Some probability)
            | None -> ""

        let working = enclosed " working " "" name line.Working

        "state "
        + stateName line.State
        + prefixed " = " expression line.PhysicalValue
        + timing
        + working
    | TransitionItem transition ->
        stateName transition.From
        + " -> "
        + stateName transition.To
        + probabilityClause transition.Probability
        + " after "
        + call transition.After
        + clockClauses transition.Clock
    | ImmediateItem transition ->
        let trigger =
            match transition.Trigger with
            | When condition -> " when " + expression condition
            | On event -> " on " + expression event

        stateName transition.Source + " -> " + alternatives transition.Targets + trigger
    | StartItem states -> "start " + alternatives states
    | BodyLoop(header, items) -> loop header + block bodyItem items

let rec networkItem (item: NetworkItem) : string =
    match item with
    | Edge(tail, isUndirected, head, capacity) ->
        expression tail
        + (if isUndirected then " -- " else " -> ")
        + expression head
        + " : "
        + expression capacity
    | NodeCapacity(node, capacity) -> "node " + expression node + " : " + expression capacity
    | NetworkLoop(header, items) -> loop header + block networkItem items

let rec calendarItem (item: CalendarItem) : string =
    match item with
    | Step(value, duration) -> expression value + prefixed " for " expression duration
    | CalendarLoop(header, items) -> loop header + block calendarItem items

let declarator (declared: Declarator) : string =
    let index (first, last) =
        expression first + prefixed ".." expression last

    name declared.Name + enclosed "[" "]" index declared.Indices

let private sharedDefinition (definition: SharedDefinition) =
    match definition with
    | Crew size -> " = " + expression size
    | Stock(size, leadTime) -> " = " + expression size + " lead " + call leadTime
    | TimedEvent interval -> " after " + call interval
    | ConditionalEvent condition -> " when " + expression condition
    | PeriodicEvent(period, first) -> " every " + expression period + prefixed " from " expression first

let rec statement (item: Statement) : string =
    match item with
    | TimeUnit unit -> "time unit " + name unit
    | Param(declared, Certain value) -> "param " + commaSeparated declarator declared + " = " + expression value
    | Param(declared, Uncertain called) -> "param " + commaSeparated declarator declared + " ~ " + call called
    | Calendar(declared, steps) -> "calendar " + commaSeparated declarator declared + block calendarItem steps
    | Storage(declared, called) ->
        $"storage {commaSeparated declarator declared}({commaSeparated argument called.Arguments})"
    | Lifecycle lifecycle ->
        let parameter (declared, defaultValue) =
            name declared + prefixed " = " expression defaultValue

        "lifecycle "
        + name lifecycle.Name
        + enclosed "(" ")" parameter lifecycle.Parameters
        + block bodyItem lifecycle.Body
    | Components(declared, Instance called) ->
        "component "
        + commaSeparated declarator declared
        + " : "
        + name called.Callee
        + enclosed "(" ")" argument called.Arguments
    | Components(declared, Inline body) -> "component " + commaSeparated declarator declared + block bodyItem body
    | Shared(declared, definition) ->
        definition.Keyword
        + " "
        + commaSeparated declarator declared
        + sharedDefinition definition
    | ComponentLoop(header, items) -> loop header + block statement items
    | Let(declared, value) -> "let " + name declared + " = " + expression value
    | Network(declared, items) -> "network " + name declared + block networkItem items
    | System({ Text = "system"; Quoted = false }, structure) -> "system = " + expression structure
    | System(declared, structure) -> "system " + name declared + " = " + expression structure
    | Table(declared, file) -> "table " + name declared + " = " + name file

/// Prints one statement on each line, without the comments.
let model (syntax: Model) : string =
    syntax.Statements.Lines
    |> List.map (fun line -> statement line.Item + "\n")
    |> String.concat ""
