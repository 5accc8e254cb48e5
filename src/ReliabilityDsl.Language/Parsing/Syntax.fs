/// A model as it is written. Every node knows its span, and brackets, spellings and comments are kept.
module internal ReliabilityDsl.Language.Syntax

open ReliabilityDsl

/// One occurrence of a name. The span includes any quotes; the text does not.
[<ReferenceEquality>]
type Name =
    {
        Text: string
        Quoted: bool
        Span: Span
    }

[<NoComparison>]
type Literal = { Spelling: string; Exact: Rational }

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

[<ReferenceEquality>]
type Expr = { Form: Form; Span: Span }

and [<NoEquality; NoComparison>] Form =
    | Number of literal: Literal * unit: Name option
    | Reference of name: Name * indices: Expr list
    | Cell of row: Name * column: Name
    | Call of Call
    | Set of Argument list
    | Group of Expr
    | Negate of Expr
    | Not of Expr
    /// Operators of one precedence, applied from the left. A comparison or a power has exactly one.
    | Chain of first: Expr * rest: (Operator * Expr) list
    /// A whole ladder of `if … then … else if …`.
    | If of branches: (Expr * Expr) list * otherwise: Expr

/// A use of a function, a distribution or a lifecycle.
and [<ReferenceEquality>] Call =
    {
        Callee: Name
        Arguments: Argument list
        Span: Span
    }

/// `value`, `label = value`, or a run: `value for i in 1..n`.
and [<ReferenceEquality>] Argument =
    {
        Label: Name option
        Value: Expr
        Loops: Loop list
    }

and [<ReferenceEquality>] Loop =
    {
        Variable: Name
        Over: Domain
        Span: Span
    }

and [<NoEquality; NoComparison>] Domain =
    | Range of first: Expr * last: Expr
    | Rows of table: Name

[<ReferenceEquality>]
type Line<'Item> = { Item: 'Item; Span: Span }

/// Statements between braces, or those of the file. It is not whole if a syntax error made the parser drop some.
[<ReferenceEquality>]
type Block<'Item> =
    {
        Lines: Line<'Item> list
        IsWhole: bool
        Span: Span
    }

/// A state that is written as a number is named by that number's plain form: `2.0` is the state `2`.
[<ReferenceEquality>]
type StateName = { Name: Name; Numeral: Literal option }

[<NoEquality; NoComparison>]
type Timing =
    | Stay of Call
    | Probability of Expr

[<ReferenceEquality>]
type StateLine =
    {
        State: StateName
        Worth: Expr option
        Timing: Timing option
        Working: Name list
    }

[<ReferenceEquality>]
type Jump =
    {
        From: StateName
        To: StateName
        Chance: Expr option
        After: Call
    }

[<NoEquality; NoComparison>]
type BodyItem =
    | StateItem of StateLine
    | JumpItem of Jump
    | StartItem of (StateName * Expr option) list

[<NoEquality; NoComparison>]
type NetworkItem =
    | Edge of tail: Expr * twoWay: bool * head: Expr * capacity: Expr
    | NodeLimit of node: Expr * capacity: Expr
    | NetworkLoop of Loop * Block<NetworkItem>

/// `a`, `x[i]` or `x[1..4, j]`. Each index is a value, or the first and last of a range.
[<ReferenceEquality>]
type Declarator =
    {
        Declared: Name
        Indices: (Expr * Expr option) list
        Span: Span
    }

[<NoEquality; NoComparison>]
type Kind =
    | Instance of Call
    | Inline of Block<BodyItem>

[<ReferenceEquality>]
type Lifecycle =
    {
        Title: Name
        Parameters: (Name * Expr option) list
        Body: Block<BodyItem>
    }

[<NoEquality; NoComparison>]
type Statement =
    | TimeUnit of Name
    | Param of Name * Expr
    | Lifecycle of Lifecycle
    | Components of Declarator list * Kind
    | ComponentLoop of Loop * Block<Statement>
    | Let of Name * Expr
    | Network of Name * Block<NetworkItem>
    /// The name of `system = …` is the keyword itself.
    | System of Name * Expr
    | Table of name: Name * file: Name

[<ReferenceEquality>]
type Model =
    {
        Statements: Block<Statement>
        /// From each `#` to the end of its line, in order.
        Comments: Span list
        /// The names in statements that did not parse. They may be declared there, so none is reported as unknown.
        Unread: System.Collections.Generic.HashSet<string>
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

let spanning (first: Span) (last: Span) : Span = { Start = first.Start; End = last.End }

/// Takes a step of a walk over the tree, on a new stack if this one runs low.
let inline descend ([<InlineIfLambda>] step: unit -> 'T) : 'T =
    if Engine.DeepRecursion.HasSufficientStack then
        step ()
    else
        Engine.DeepRecursion.RunOnNewStack((fun () -> step ()), ())
