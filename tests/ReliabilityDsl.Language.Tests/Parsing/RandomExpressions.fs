/// Generators of random names and expressions. They are syntactically valid, but can have other errors.
module internal ReliabilityDsl.Language.Tests.RandomExpressions

open FsCheck
open FsCheck.FSharp
open ReliabilityDsl
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Syntax

let emptySpan: Span = { Start = 0; End = 0 }

let listWithLength (minLength: int) (maxLength: int) (item: Gen<'T>) : Gen<'T list> =
    Gen.choose (minLength, maxLength)
    |> Gen.bind (fun count -> Gen.listOfLength count item)

let optional (item: Gen<'T>) : Gen<'T option> =
    Gen.oneof [ Gen.constant None; Gen.map Some item ]

let nameFrom (quoted: bool) (texts: string list) : Gen<Name> =
    Gen.elements texts
    |> Gen.map (fun text ->
        {
            Text = text
            Quoted = quoted
            Span = emptySpan
        })

let quotedName: Gen<Name> =
    nameFrom true [ "PL-101"; "if"; "a # b"; "x[1]"; "{;}"; "the “big” one" ]

/// The names include contextual keywords on purpose.
let name: Gen<Name> =
    let words =
        "a b2 _x pümpe 泵 state start node time unit hours system component param probability after working mincut e"
        + " is on when speed using priority crew stock event lead calendar storage every from"

    Gen.frequency [ 5, nameFrom false (List.ofArray (words.Split ' ')); 1, quotedName ]

let private literal =
    Gen.elements [ "0"; "3"; "0.25"; ".5"; "1e-9"; "2E+3"; "007" ]
    |> Gen.map (fun lexeme ->
        {
            Lexeme = lexeme
            ExactValue = Rational.ParseDecimal lexeme
        })

let node (form: Gen<ExprKind>) : Gen<Expr> =
    form |> Gen.map (fun form -> { Kind = form; Span = emptySpan })

let private levels =
    [|
        [ Operator.Or ]
        [ Operator.And ]
        []
        [
            Operator.Less
            Operator.AtMost
            Operator.Greater
            Operator.AtLeast
            Operator.Equal
            Operator.Unequal
        ]
        [ Operator.Add; Operator.Subtract ]
        [ Operator.Multiply; Operator.Divide ]
    |]

/// Generates an expression with at least the given precedence. Level −1 is `if`, levels 0 to 5 are those of `levels`,
/// level 6 is unary minus and powers, and level 7 is primaries.
let rec atLevel (level: int) (size: int) : Gen<Expr> =
    gen {
        let! skips = Gen.frequency [ 3, Gen.constant true; 1, Gen.constant (size <= 0) ]
        let! testsState = Gen.elements [ true; false; false ]
        let smaller level = atLevel level (size - 1)

        let chain first rest =
            Gen.map2 (fun first rest -> Chain(first, rest)) first rest |> node

        match level with
        | 7 -> return! primary size
        | _ when skips -> return! atLevel (level + 1) size
        | -1 ->
            return!
                Gen.zip (listWithLength 1 2 (Gen.two (smaller -1))) (smaller 0)
                |> Gen.map If
                |> node
        | 2 -> return! smaller 2 |> Gen.map Not |> node
        | 3 when testsState -> return! Gen.zip (smaller 4) (state (size - 1)) |> Gen.map Is |> node
        | 6 ->
            let power =
                chain (smaller 7) (smaller 6 |> Gen.map (fun exponent -> [ Operator.Power, exponent ]))

            return! Gen.oneof [ smaller 6 |> Gen.map Negate |> node; power ]
        | _ ->
            let operand = smaller (level + 1)

            return!
                chain
                    operand
                    (listWithLength 1 (if level = 3 then 1 else 3) (Gen.zip (Gen.elements levels[level]) operand))
    }

and primary (size: int) : Gen<Expr> =
    let inner = atLevel -1 (size - 1)

    [
        Gen.zip literal (optional (nameFrom false [ "hours"; "year" ]))
        |> Gen.map Number
        name |> Gen.map (fun name -> Reference(name, []))
        Gen.two name |> Gen.map Cell
        if size > 0 then
            Gen.zip name (listWithLength 1 2 inner) |> Gen.map Reference
            call (size - 1) |> Gen.map Call
            arguments (size - 1) |> Gen.map Set
            inner |> Gen.map Parenthesized
    ]
    |> Gen.oneof
    |> node

and state (size: int) : Gen<StateName> =
    let numbered (literal: Literal) =
        {
            Name =
                {
                    Text = literal.ExactValue.ToString()
                    Quoted = false
                    Span = emptySpan
                }
            Numeral = Some literal
            Indices = []
        }

    let indices =
        if size > 0 then
            listWithLength 0 2 (atLevel -1 (size - 1))
        else
            Gen.constant []

    Gen.oneof
        [
            Gen.map2
                (fun name indices ->
                    {
                        Name = name
                        Numeral = None
                        Indices = indices
                    })
                name
                indices
            Gen.map numbered literal
        ]

and loop (size: int) : Gen<Loop> =
    let domain =
        Gen.oneof [ Gen.two (atLevel -1 size) |> Gen.map Range; Gen.map Rows name ]

    Gen.map3
        (fun variable over filter ->
            {
                Variable = variable
                Domain = over
                Filter = filter
                Span = emptySpan
            })
        name
        domain
        (optional (atLevel -1 size))

and private arguments (size: int) =
    (optional name, atLevel -1 size, listWithLength 0 2 (loop 0))
    |||> Gen.map3 (fun label value loops ->
        {
            Label = label
            Value = value
            Loops = loops
        })
    |> listWithLength 0 2

and call (size: int) : Gen<Call> =
    Gen.map2
        (fun callee given ->
            {
                Callee = callee
                Arguments = given
                Span = emptySpan
            })
        name
        (arguments size)

let expression: Gen<Expr> = atLevel -1 2
