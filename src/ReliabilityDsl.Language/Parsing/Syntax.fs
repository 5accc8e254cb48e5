/// The syntax tree of a .rel file. Every node has its span. The tree keeps parentheses, the spelling of numbers and the
/// comments, because the formatter needs them.
module internal ReliabilityDsl.Language.Syntax

open ReliabilityDsl

/// One occurrence of a name. The span includes the quotes, if there are any, and the text does not.
[<ReferenceEquality>]
type Name =
    {
        Text: string
        Quoted: bool
        Span: Span
    }

/// A number as it is written, and its exact value.
[<NoComparison>]
type Literal =
    { Lexeme: string; ExactValue: Rational }

/// A binary operator.
[<RequireQualifiedAccess>]
type Operator =
    | Or
    | And
    | Less
    | AtMost
    | Greater
    | AtLeast
    | Equal
    | Unequal
    | Add
    | Subtract
    | Multiply
    | Divide
    | Power

/// An expression and its location.
[<ReferenceEquality>]
type Expr = { Kind: ExprKind; Span: Span }

and [<NoEquality; NoComparison>] ExprKind =
    | Number of literal: Literal * unit: Name option
    | Reference of name: Name * indices: Expr list
    | Cell of row: Name * column: Name
    | Call of Call
    | Set of Argument list
    | Parenthesized of Expr
    | Negate of Expr
    | Not of Expr
    /// Operators of equal precedence, applied from left to right. A comparison or a power has exactly one operator.
    | Chain of first: Expr * rest: (Operator * Expr) list
    /// A complete chain of `if … then … else if …`. Each branch is a condition and its result.
    | If of branches: (Expr * Expr) list * otherwise: Expr
    /// `pump is down`.
    | Is of subject: Expr * state: StateName

/// The name of a state, such as `worn` or `stage[k]`. A state that is written as a number gets the canonical form of
/// that number as its name, so `2.0` is the state `2`.
and [<ReferenceEquality>] StateName =
    {
        Name: Name
        Numeral: Literal option
        Indices: Expr list
    }

/// A call of a function, a distribution or a lifecycle.
and [<ReferenceEquality>] Call =
    {
        Callee: Name
        Arguments: Argument list
        Span: Span
    }

/// An argument or a member of a set: `value`, `label = value`, or a generator, `value for i in 1..n`.
and [<ReferenceEquality>] Argument =
    {
        Label: Name option
        Value: Expr
        Loops: Loop list
    }

/// The header of a loop: `for i in 1..n` or `for line in lines`, and an optional `if CONDITION`.
and [<ReferenceEquality>] Loop =
    {
        Variable: Name
        Domain: Domain
        Filter: Expr option
        Span: Span
    }

/// The values that a loop variable takes.
and [<NoEquality; NoComparison>] Domain =
    | Range of first: Expr * last: Expr
    | Rows of table: Name

/// One statement of a block, and its location.
[<ReferenceEquality>]
type Line<'Item> = { Item: 'Item; Span: Span }

/// The statements between braces, or the statements of the file. A block is not complete if the parser skipped a
/// statement because of a syntax error.
[<ReferenceEquality>]
type Block<'Item> =
    {
        Lines: Line<'Item> list
        IsComplete: bool
        Span: Span
    }

/// What follows the value of a state: `for DISTRIBUTION` or `probability p`.
[<NoEquality; NoComparison>]
type Timing =
    | Sojourn of Call
    | Probability of Expr

/// The clauses that can follow the distribution of a clock: `speed 0.1 using fitters, rotors priority 2`.
[<ReferenceEquality>]
type ClockClauses =
    {
        Speed: Expr option
        Using: Expr list
        Priority: Expr option
    }

    member this.IsEmpty: bool =
        this.Speed.IsNone && this.Using.IsEmpty && this.Priority.IsNone

let noClockClauses: ClockClauses =
    {
        Speed = None
        Using = []
        Priority = None
    }

/// The declaration of a state: `state worn = 60 for DISTRIBUTION working A, B`.
[<ReferenceEquality>]
type StateLine =
    {
        State: StateName
        PhysicalValue: Expr option
        Timing: Timing option
        Clock: ClockClauses
        /// The subcomponents that deliver service in this state.
        Working: Name list
    }

/// A transition of a semi-Markov process: `a -> b probability 0.3 after DISTRIBUTION`.
[<ReferenceEquality>]
type TransitionLine =
    {
        From: StateName
        To: StateName
        Probability: Expr option
        After: Call
        Clock: ClockClauses
    }

/// What causes an immediate transition: `when CONDITION` or `on EVENT`.
[<NoEquality; NoComparison>]
type Trigger =
    | When of condition: Expr
    | On of event: Expr

/// A transition that takes no time: `a -> b probability 0.9, c probability 0.1 when CONDITION`.
[<ReferenceEquality>]
type ImmediateLine =
    {
        Source: StateName
        Targets: (StateName * Expr option) list
        Trigger: Trigger
    }

/// A statement in the body of a component or a lifecycle.
[<NoEquality; NoComparison>]
type BodyItem =
    | StateItem of StateLine
    | TransitionItem of TransitionLine
    | ImmediateItem of ImmediateLine
    | StartItem of (StateName * Expr option) list
    | BodyLoop of Loop * Block<BodyItem>

/// A statement in a network.
[<NoEquality; NoComparison>]
type NetworkItem =
    | Edge of tail: Expr * isUndirected: bool * head: Expr * capacity: Expr
    | NodeCapacity of node: Expr * capacity: Expr
    | NetworkLoop of Loop * Block<NetworkItem>

/// A statement in a calendar.
[<NoEquality; NoComparison>]
type CalendarItem =
    /// `VALUE for TIME`. A last step with no time holds for ever.
    | Step of value: Expr * duration: Expr option
    | CalendarLoop of Loop * Block<CalendarItem>

/// What follows the names in the declaration of a param: `= EXPRESSION` or `~ DISTRIBUTION`.
[<NoEquality; NoComparison>]
type ParamDefinition =
    | Certain of Expr
    | Uncertain of Call

/// A declared name, or an array of them: `a`, `x[i]` or `x[1..4, j]`. Each index is one value, or the two ends of a
/// range.
[<ReferenceEquality>]
type Declarator =
    {
        Name: Name
        Indices: (Expr * Expr option) list
        Span: Span
    }

/// What follows the names in a component declaration: a call of a lifecycle or of `binary`, or a body.
[<NoEquality; NoComparison>]
type ComponentDefinition =
    | Instance of Call
    | Inline of Block<BodyItem>

/// What follows the names in the declaration of a crew, a stock or an event.
[<NoEquality; NoComparison>]
type SharedDefinition =
    | Crew of size: Expr
    | Stock of size: Expr * leadTime: Call
    | TimedEvent of interval: Call
    | ConditionalEvent of condition: Expr
    /// `every PERIOD from FIRST`.
    | PeriodicEvent of period: Expr * first: Expr option

    member this.Keyword: string =
        match this with
        | Crew _ -> "crew"
        | Stock _ -> "stock"
        | TimedEvent _
        | ConditionalEvent _
        | PeriodicEvent _ -> "event"

/// A lifecycle declaration. Each parameter can have a default value.
[<ReferenceEquality>]
type Lifecycle =
    {
        Name: Name
        Parameters: (Name * Expr option) list
        Body: Block<BodyItem>
    }

/// A top-level statement, or a statement in a loop of components.
[<NoEquality; NoComparison>]
type Statement =
    | TimeUnit of Name
    | Param of Declarator list * ParamDefinition
    | Calendar of Declarator list * Block<CalendarItem>
    /// The callee is the keyword itself.
    | Storage of Declarator list * Call
    | Lifecycle of Lifecycle
    | Components of Declarator list * ComponentDefinition
    | Shared of Declarator list * SharedDefinition
    | ComponentLoop of Loop * Block<Statement>
    | Let of Name * Expr
    | Network of Name * Block<NetworkItem>
    /// For `system = …`, the name is the keyword itself.
    | System of Name * Expr
    | Table of name: Name * file: Name

/// The syntax tree of a whole file.
[<ReferenceEquality>]
type Model =
    {
        Statements: Block<Statement>
        /// The comments in source order, each from its `#` to the end of its line.
        Comments: Span list
        /// The names in statements that did not parse. Such a statement may declare them, so they are not reported as
        /// unknown.
        SkippedNames: System.Collections.Generic.HashSet<string>
    }

let symbolOf (operator: Operator) : string =
    match operator with
    | Operator.Or -> "or"
    | Operator.And -> "and"
    | Operator.Less -> "<"
    | Operator.AtMost -> "<="
    | Operator.Greater -> ">"
    | Operator.AtLeast -> ">="
    | Operator.Equal -> "=="
    | Operator.Unequal -> "!="
    | Operator.Add -> "+"
    | Operator.Subtract -> "-"
    | Operator.Multiply -> "*"
    | Operator.Divide -> "/"
    | Operator.Power -> "^"

/// Matches `row.column` and `default(row.column, value)`, and gives the row, the column and the default value.
let (|CellOrDefault|_|) (expr: Expr) : (Name * Name * Expr option) option =
    match expr.Kind with
    | Cell(row, column) -> Some(row, column, None)
    | Call {
               Callee = { Text = "default" }
               Arguments = [ cell; fallback ]
           } ->
        match cell.Value.Kind with
        | Cell(row, column) -> Some(row, column, Some fallback.Value)
        | _ -> None
    | _ -> None

/// Matches the declaration of params, calendars or storages. Each of these names stands for a value.
let (|ValueDeclaration|_|) (statement: Statement) : Declarator list option =
    match statement with
    | Param(declarators, _)
    | Calendar(declarators, _)
    | Storage(declarators, _) -> Some declarators
    | _ -> None

/// Returns the statements of a body in source order, with those inside its loops in place of the loops.
let bodyStatements (body: Block<BodyItem>) : Line<BodyItem> list =
    let rec flatten (pending: Line<BodyItem> list) (found: Line<BodyItem> list) =
        match pending with
        | [] -> List.rev found
        | { Item = BodyLoop(_, inner) } :: rest -> flatten (inner.Lines @ rest) found
        | line :: rest -> flatten rest (line :: found)

    flatten body.Lines []

/// Returns the span from the start of the first span to the end of the last.
let mergeSpans (first: Span) (last: Span) : Span = { Start = first.Start; End = last.End }

/// Runs one level of a recursive walk over the tree. It continues on a new stack if the current stack is nearly full.
let inline withStackGuard ([<InlineIfLambda>] action: unit -> 'T) : 'T =
    if Engine.DeepRecursion.HasSufficientStack then
        action ()
    else
        Engine.DeepRecursion.RunOnNewStack((fun () -> action ()), ())
