/// Lays out expressions. A line can end only where the grammar lets a statement continue on the next line.
module internal ReliabilityDsl.Language.ExpressionLayout

open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.PrettyPrinter

let rec isAtom (expr: Expr) : bool =
    match expr.Kind with
    | Number _
    | Reference _
    | Cell _ -> true
    | Negate operand
    | Not operand -> isAtom operand
    | _ -> false

let isBracketed (expr: Expr) : bool =
    expr.Kind.IsCall || expr.Kind.IsParenthesized || expr.Kind.IsSet

/// Plain names and numbers fill each line. Larger items get one line each.
let private breakKindFor (arePlain: bool) =
    if arePlain then BreakKind.Fill else BreakKind.Consistent

/// Writes items separated by commas, in the caller's group.
let commaSeparated
    (builder: DocumentBuilder)
    (kind: BreakKind)
    (startOf: 'T -> int)
    (write: 'T -> unit)
    (items: 'T list)
    : unit =
    items
    |> List.iteri (fun index item ->
        if index > 0 then
            builder.Write ","
            builder.Break(kind, " ", startOf item)

        write item)

/// Writes brackets around content that starts at `first`. The closing bracket is at `stop`.
let bracketed
    (builder: DocumentBuilder)
    (opening: string, closing: string)
    (first: int, stop: int)
    (content: unit -> unit)
    : unit =
    builder.Group(fun () ->
        builder.Write opening

        builder.Enclosed(
            "",
            stop,
            fun () ->
                builder.Break(BreakKind.Consistent, "", first)
                content ()
        )

        builder.Write closing)

/// Writes an expression that shares its first line with other text, so its continuation lines are indented.
let rec expression (builder: DocumentBuilder) (expr: Expr) : unit = layOut builder builder.Indented expr

/// Writes an expression that starts on its own line, so its continuation lines are not indented.
and standaloneExpression (builder: DocumentBuilder) (expr: Expr) : unit =
    layOut builder (fun content -> content ()) expr

and private layOut (builder: DocumentBuilder) (indentContinuation: (unit -> unit) -> unit) (expr: Expr) =
    withStackGuard (fun () ->
        match expr.Kind with
        | Number _
        | Reference _
        | Cell _ -> builder.Write(SyntaxPrinter.expression expr)
        | Call called -> call builder called
        | Set members -> arguments builder ("{", "}") expr.Span members
        | Parenthesized inner ->
            bracketed builder ("(", ")") (inner.Span.Start, expr.Span.End - 1) (fun () ->
                standaloneExpression builder inner)
        | Negate operand ->
            builder.Write(if operand.Kind.IsNegate then "- " else "-")
            expression builder operand
        | Not operand ->
            builder.Write "not "
            expression builder operand
        | Is(subject, state) ->
            expression builder subject
            builder.Write(" is " + SyntaxPrinter.stateName state)
        | Chain(baseValue, [ Operator.Power, exponent ]) ->
            expression builder baseValue
            builder.Write "^"
            expression builder exponent
        // In `min(…) >= 3`, the break goes inside the call, so that the 3 is not alone on a line.
        | Chain(first, [ operator, second ]) when isBracketed first && isAtom second ->
            expression builder first
            builder.Write(" " + symbolOf operator + " ")
            expression builder second
        | Chain(first, rest) -> builder.Group(fun () -> chain builder indentContinuation first rest)
        | If(branches, otherwise) ->
            builder.Group(fun () -> indentContinuation (fun () -> conditional builder branches otherwise)))

and private chain
    (builder: DocumentBuilder)
    (indentContinuation: (unit -> unit) -> unit)
    (first: Expr)
    (rest: (Operator * Expr) list)
    =
    let kind = breakKindFor (isAtom first && List.forall (snd >> isAtom) rest)
    expression builder first

    indentContinuation (fun () ->
        for operator, operand in rest do
            builder.Write(" " + symbolOf operator)
            builder.Break(kind, " ", operand.Span.Start)
            expression builder operand)

and private conditional (builder: DocumentBuilder) (branches: (Expr * Expr) list) (otherwise: Expr) =
    let text = builder.Source.Text

    let writeResult (result: Expr) =
        builder.Group(fun () ->
            builder.Indented(fun () ->
                builder.Break(BreakKind.Consistent, " ", result.Span.Start)
                standaloneExpression builder result))

    let following = List.map fst branches.Tail @ [ otherwise ]

    for (condition, result), next in List.zip branches following do
        builder.Write "if "
        expression builder condition
        builder.Write " then"
        writeResult result

        // A comment at the end of the result's line describes the result, even if `else` comes between them.
        let stop =
            max (Scanner.blankEnd text result.Span.End) (Scanner.lineEnd text result.Span.End)

        builder.Break(BreakKind.Consistent, " ", min stop next.Span.Start)

        builder.Write(
            if obj.ReferenceEquals(next, otherwise) then
                "else"
            else
                "else "
        )

    writeResult otherwise

and call (builder: DocumentBuilder) (called: Call) : unit =
    builder.Write(SyntaxPrinter.name called.Callee)
    arguments builder ("(", ")") called.Span called.Arguments

and arguments (builder: DocumentBuilder) (opening: string, closing: string) (span: Span) (items: Argument list) =
    let startOf (item: Argument) =
        match item.Label with
        | Some label -> label.Span.Start
        | None -> item.Value.Span.Start

    let isPlain (item: Argument) =
        item.Label.IsNone && item.Loops.IsEmpty && isAtom item.Value

    if items.IsEmpty then
        builder.Write(opening + closing)
    else
        bracketed builder (opening, closing) (startOf items.Head, span.End - 1) (fun () ->
            commaSeparated builder (breakKindFor (List.forall isPlain items)) startOf (argument builder) items)

and private argument (builder: DocumentBuilder) (items: Argument) =
    let value () =
        items.Label
        |> Option.iter (fun label -> builder.Write(SyntaxPrinter.name label + " = "))

        expression builder items.Value

    if items.Loops.IsEmpty then
        value ()
    else
        builder.Group(fun () ->
            value ()

            for loop in items.Loops do
                builder.Break(BreakKind.Consistent, " ", loop.Span.Start)
                builder.Write(SyntaxPrinter.loop loop))
