/// Reads the cells of the current rows: as numbers, as text, and with default values.
module internal ReliabilityDsl.Language.Cells

open System
open System.Globalization
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

let private currentRow (context: Context) (row: Name) =
    context.Symbols.TryFind row |> Option.map (fun symbol -> context.Rows[symbol])

let private tryPlaceholder (context: Context) (row: Name) (column: Name) (hasDefault: bool) =
    currentRow context row
    |> Option.bind (fun current -> current.Table.TryPlaceholder(current.Row, column, hasDefault))

/// Matches a call of `default` whose cell has no value, and gives its default value.
let (|Defaulted|_|) (context: Context) (expr: Expr) : Expr option =
    match expr with
    | CellOrDefault(row, column, Some fallback) ->
        tryPlaceholder context row column true |> Option.map (fun _ -> fallback)
    | _ -> None

/// Tells the table what the expression is used for, if it is a cell.
let rec expect (context: Context) (role: Tables.CellRole) (expr: Expr) : unit =
    match expr with
    | CellOrDefault(row, column, fallback) ->
        currentRow context row
        |> Option.iter (fun current -> current.Table.Expect(column, role, fallback.IsSome))

        fallback |> Option.iter (expect context role)
    | _ -> ()

let number (context: Context) (row: Name) (column: Name) : Value =
    match
        currentRow context row
        |> Option.bind (fun current -> current.Table.Number(current.Row, column))
    with
    | Some quantity -> Constant(quantity, Dimensions.Plain)
    | None -> Invalid

let key (context: Context) (row: Name) (column: Name) : string option =
    currentRow context row
    |> Option.bind (fun current -> current.Table.Key(current.Row, column))

/// Above this, different whole numbers such as serial numbers can round to the same double.
[<Literal>]
let private MaxExactInteger = 9e15

let private areEqualNumbers (left: string) (right: string) =
    let parse (text: string) =
        Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture)

    match parse left, parse right with
    | (true, a), (true, b) -> a = b && abs a < MaxExactInteger
    | _ -> false

/// Evaluates `==` or `!=` on text. Two cells are also equal if they are the same number. A cell without a value can be
/// compared with quoted text, but not with another cell.
let compareText
    (context: Context)
    (evaluateKey: Expr -> string option)
    (operator: Operator)
    (left: Expr)
    (right: Expr)
    : Value =
    let textOf (expr: Expr) (other: Expr) =
        match expr, other.Kind with
        | CellOrDefault(row, column, fallback), Reference(text, _) ->
            let found =
                match tryPlaceholder context row column fallback.IsSome with
                | Some placeholder when fallback.IsNone -> Some placeholder
                | _ -> evaluateKey expr

            currentRow context row
            |> Option.iter (fun current -> current.Table.CheckSpelling(column, text))

            found
        | _ -> evaluateKey expr

    let areCells = not (left.Kind.IsReference || right.Kind.IsReference)

    match textOf left right, textOf right left with
    | Some a, Some b ->
        let areEqual = a = b || (areCells && areEqualNumbers a b)
        Constant(QuantityMath.FromTruth((areEqual = operator.IsEqual)), Dimensions.Plain)
    | _ -> Invalid
