/// Writes syntax as text that parses back to the same tree. Parentheses are nodes of the tree, so none are added.
/// It breaks no line. `Formatter` takes from it what is never broken, and holds its own result against it.
module internal ReliabilityDsl.Language.Printer

open ReliabilityDsl.Language.Syntax

let private commas (print: 'T -> string) (items: 'T list) =
    items |> List.map print |> String.concat ", "

let private enclosed (opening: string) (closing: string) (print: 'T -> string) (items: 'T list) =
    if items.IsEmpty then
        ""
    else
        opening + commas print items + closing

let private prefixed (prefix: string) (print: 'T -> string) (item: 'T option) =
    match item with
    | Some item -> prefix + print item
    | None -> ""

/// A name as a model must write it: in quotes, unless it is a word that is not reserved.
let spell (name: string) : string =
    if
        name <> ""
        && Scanning.wordEnd name 0 = name.Length
        && not (Vocabulary.isReserved name)
    then
        name
    else
        "\"" + name + "\""

/// A name as it was written.
let name (name: Name) : string =
    if name.Quoted then "\"" + name.Text + "\"" else name.Text

let rec expression (expr: Expr) : string =
    descend (fun () ->
        match expr.Form with
        | Number(literal, unit) -> literal.Spelling + prefixed " " name unit
        | Reference(target, indices) -> name target + enclosed "[" "]" expression indices
        | Cell(row, column) -> name row + "." + name column
        | Call used -> call used
        | Set members -> "{" + commas argument members + "}"
        | Group inner -> "(" + expression inner + ")"
        | Negate({ Form = Negate _ } as operand) -> "- " + expression operand
        | Negate operand -> "-" + expression operand
        | Not operand -> "not " + expression operand
        | Chain(basis, [ Operator.Power, exponent ]) -> expression basis + "^" + expression exponent
        | Chain(first, rest) ->
            let operands =
                rest
                |> List.map (fun (operator, operand) -> symbolOf operator + " " + expression operand)

            String.concat " " (expression first :: operands)
        | If(branches, otherwise) ->
            let branch (condition, result) =
                "if " + expression condition + " then " + expression result + " else "

            String.concat "" (List.map branch branches) + expression otherwise)

and call (used: Call) : string =
    name used.Callee + "(" + commas argument used.Arguments + ")"

and argument (given: Argument) : string =
    let label = given.Label |> prefixed "" (fun label -> name label + " = ")
    String.concat " " (label + expression given.Value :: List.map loop given.Loops)

and loop (header: Loop) : string =
    let domain =
        match header.Over with
        | Range(first, last) -> expression first + ".." + expression last
        | Rows table -> name table

    "for " + name header.Variable + " in " + domain

let private block (print: 'Item -> string) (items: Block<'Item>) =
    let indented (line: Line<'Item>) =
        "  " + (descend (fun () -> print line.Item)).Replace("\n", "\n  ") + "\n"

    " {\n" + String.concat "" (List.map indented items.Lines) + "}"

let stateName (state: StateName) : string =
    match state.Numeral with
    | Some literal -> literal.Spelling
    | None -> name state.Name

let private probability (chance: Expr option) =
    prefixed " probability " expression chance

let bodyItem (item: BodyItem) : string =
    match item with
    | StateItem line ->
        let timing =
            match line.Timing with
            | Some(Stay stay) -> " for " + call stay
            | Some(Probability chance) -> probability (Some chance)
            | None -> ""

        let units = enclosed " working " "" name line.Working

        "state "
        + stateName line.State
        + prefixed " = " expression line.Worth
        + timing
        + units
    | JumpItem jump ->
        stateName jump.From
        + " -> "
        + stateName jump.To
        + probability jump.Chance
        + " after "
        + call jump.After
    | StartItem states ->
        "start "
        + commas (fun (state, chance) -> stateName state + probability chance) states

let rec networkItem (item: NetworkItem) : string =
    match item with
    | Edge(tail, twoWay, head, capacity) ->
        expression tail
        + (if twoWay then " -- " else " -> ")
        + expression head
        + " : "
        + expression capacity
    | NodeLimit(node, capacity) -> "node " + expression node + " : " + expression capacity
    | NetworkLoop(header, items) -> loop header + block networkItem items

let declarator (declared: Declarator) : string =
    let index (first, last) =
        expression first + prefixed ".." expression last

    name declared.Declared + enclosed "[" "]" index declared.Indices

let rec statement (item: Statement) : string =
    match item with
    | TimeUnit unit -> "time unit " + name unit
    | Param(declared, value) -> "param " + name declared + " = " + expression value
    | Lifecycle lifecycle ->
        let parameter (declared, fallback) =
            name declared + prefixed " = " expression fallback

        "lifecycle "
        + name lifecycle.Title
        + enclosed "(" ")" parameter lifecycle.Parameters
        + block bodyItem lifecycle.Body
    | Components(declared, Instance used) ->
        "component "
        + commas declarator declared
        + " : "
        + name used.Callee
        + enclosed "(" ")" argument used.Arguments
    | Components(declared, Inline body) -> "component " + commas declarator declared + block bodyItem body
    | ComponentLoop(header, items) -> loop header + block statement items
    | Let(declared, value) -> "let " + name declared + " = " + expression value
    | Network(declared, items) -> "network " + name declared + block networkItem items
    | System({ Text = "system"; Quoted = false }, structure) -> "system = " + expression structure
    | System(declared, structure) -> "system " + name declared + " = " + expression structure
    | Table(declared, file) -> "table " + name declared + " = " + name file

/// One statement a line, without the comments.
let model (syntax: Model) : string =
    syntax.Statements.Lines
    |> List.map (fun line -> statement line.Item + "\n")
    |> String.concat ""
