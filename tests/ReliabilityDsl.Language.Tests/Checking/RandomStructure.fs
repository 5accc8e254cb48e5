/// Generates random expressions over the components a, b and c. Each has its text and a reference evaluator that
/// follows the language reference directly.
module internal ReliabilityDsl.Language.Tests.RandomStructure

open System.Numerics
open FsCheck
open FsCheck.FSharp
open ReliabilityDsl
open ReliabilityDsl.Language.Tests.Models

/// An expression with its reference evaluator. The precedence goes from 0 for `if` to 9 for a name. The value is None
/// where the expression is undefined.
[<NoEquality; NoComparison>]
type ReferenceExpression =
    {
        Text: string
        Precedence: int
        Value: Rational list -> Rational option
    }

    override this.ToString() = this.Text

let private ofBool (holds: bool) = Some(rational (if holds then 1 else 0))

let private parenthesize (precedence: int) (part: ReferenceExpression) =
    if part.Precedence < precedence then
        $"({part.Text})"
    else
        part.Text

let private floor (x: Rational) =
    let struct (quotient, remainder) = BigInteger.DivRem(x.Numerator, x.Denominator)

    Rational(
        (if remainder.Sign < 0 then
             quotient - BigInteger.One
         else
             quotient),
        BigInteger.One
    )

let private descending (values: Rational list) =
    values |> List.sortWith (fun x y -> y.CompareTo x)

let private operators: (string * int * (Rational -> Rational -> Rational option)) list =
    [
        for symbol, holds in [ "<", (<); "<=", (<=); ">", (>); ">=", (>=); "==", (=); "!=", (<>) ] do
            symbol, 4, fun x y -> ofBool (holds (x.CompareTo y) 0)
        for _ in 1..3 do
            "+", 5, fun x y -> Some(x + y)
            "-", 5, fun x y -> Some(x - y)
            "*", 6, fun x y -> Some(x * y)
            "/", 6, fun x y -> if y.IsZero then None else Some(x / y)
    ]

let private strict
    (text: string)
    (precedence: int)
    (parts: ReferenceExpression list)
    (apply: Rational list -> Rational option)
    =
    let value x =
        let values = parts |> List.choose (fun part -> part.Value x)
        if values.Length = parts.Length then apply values else None

    {
        Text = text
        Precedence = precedence
        Value = value
    }

let private infix
    (symbol: string, precedence: int, apply: Rational -> Rational -> Rational option)
    (left: ReferenceExpression)
    (right: ReferenceExpression)
    =
    let text =
        $"{parenthesize (if precedence = 4 then 5 else precedence) left} {symbol} {parenthesize (precedence + 1) right}"

    strict text precedence [ left; right ] (fun values -> apply values[0] values[1])

let private conditional
    (text: string)
    (precedence: int)
    (test: ReferenceExpression)
    (ifTrue: ReferenceExpression)
    (ifFalse: ReferenceExpression)
    =
    {
        Text = text
        Precedence = precedence
        Value =
            fun x ->
                test.Value x
                |> Option.bind (fun t -> (if t.IsZero then ifFalse else ifTrue).Value x)
    }

let private number (value: int) =
    strict (string value) 9 [] (fun _ -> Some(rational value))

let private asBoolean (part: ReferenceExpression) =
    strict "" 9 [ part ] (fun values -> ofBool (not values.Head.IsZero))

let private call (name: string) (apply: Rational list -> Rational option) (parts: ReferenceExpression list) =
    strict (name + "(" + String.concat ", " (parts |> List.map _.Text) + ")") 9 parts apply

let private smallest = descending >> List.last >> Some
let private largest = descending >> List.head >> Some
let private total = List.fold (+) (rational 0) >> Some

let private overSets
    (name: string, outer: Rational list -> Rational option, inner: Rational list -> Rational option)
    (sets: ReferenceExpression list list)
    =
    let set (parts: ReferenceExpression list) =
        strict ("{" + String.concat ", " (parts |> List.map _.Text) + "}") 9 parts inner

    call name outer (List.map set sets)

let private power (baseValue: ReferenceExpression) (exponent: ReferenceExpression) =
    strict $"{parenthesize 9 baseValue}^{parenthesize 7 exponent}" 8 [ baseValue; exponent ] (fun values ->
        let times =
            List.replicate (abs (int values[1].Numerator)) values[0]
            |> List.fold (*) (rational 1)

        if not values[1].IsInteger || (values[1].Sign < 0 && times.IsZero) then
            None
        elif values[1].Sign < 0 then
            Some(rational 1 / times)
        else
            Some times)

let private negated (part: ReferenceExpression) =
    strict $"-{parenthesize 7 part}" 7 [ part ] (fun values -> Some -values.Head)

let private leaf =
    let variable index name =
        {
            Text = name
            Precedence = 9
            Value = fun x -> Some x[index]
        }

    let half = strict "0.5" 9 [] (fun _ -> Some(rational 1 / rational 2))
    Gen.elements (List.mapi variable [ "a"; "b"; "c" ] @ [ number 0; number 2; half ])

let rec private ofDepth (depth: int) : Gen<ReferenceExpression> =
    if depth = 0 then
        leaf
    else
        let part = Gen.frequency [ 1, leaf; 2, ofDepth (depth - 1) ]

        let nonEmptyList item =
            Gen.choose (1, 3) |> Gen.bind (fun count -> Gen.listOfLength count item)

        let single name apply =
            part |> Gen.map (fun x -> call name (List.head >> apply >> Some) [ x ])

        let modulo (v: Rational list) =
            if v[1].IsZero then
                None
            else
                Some(v[0] - v[1] * floor (v[0] / v[1]))

        let atLeast k parts =
            call "atleast" (List.tail >> descending >> List.item (k - 1) >> Some) (number k :: parts)

        let variadicFunctions =
            [
                "min", smallest
                "series", smallest
                "max", largest
                "parallel", largest
                "sum", total
                "product", List.reduce (*) >> Some
            ]

        let sets =
            [
                "mincut-sum", smallest, total
                "mincut_sum", smallest, total
                "paths", largest, smallest
                "cuts", smallest, largest
            ]

        [
            10, Gen.map3 infix (Gen.elements operators) part part
            2, Gen.map3 (fun t x y -> conditional $"if {t.Text} then {x.Text} else {y.Text}" 0 t x y) part part part
            2,
            Gen.map2
                (fun x y -> conditional $"{parenthesize 1 x} or {parenthesize 2 y}" 1 x (number 1) (asBoolean y))
                part
                part
            2,
            Gen.map2
                (fun x y -> conditional $"{parenthesize 2 x} and {parenthesize 3 y}" 2 x (asBoolean y) (number 0))
                part
                part
            1,
            part
            |> Gen.map (fun x -> conditional $"not {parenthesize 3 x}" 3 x (number 0) (number 1))
            1, Gen.map negated part
            // A fractional power of constants is rounded, so the reference cannot predict it.
            1,
            Gen.oneof [ leaf; Gen.map negated leaf ]
            |> Gen.filter (fun exponent -> not (exponent.Text.Contains '.'))
            |> Gen.map2 power part
            2, Gen.map2 (fun (name, apply) -> call name apply) (Gen.elements variadicFunctions) (nonEmptyList part)
            1, Gen.map2 atLeast (Gen.choose (1, 3)) (Gen.listOfLength 3 part)
            1, Gen.map2 overSets (Gen.elements sets) (nonEmptyList (nonEmptyList leaf))
            1, Gen.listOfLength 2 part |> Gen.map (call "mod" modulo)
            1,
            Gen.oneof
                [
                    single "abs" (fun x -> if x.Sign < 0 then -x else x)
                    single "floor" floor
                    single "ceil" ((~-) >> floor >> (~-))
                ]
        ]
        |> Gen.frequency

let generator: Gen<ReferenceExpression> = ofDepth 3
