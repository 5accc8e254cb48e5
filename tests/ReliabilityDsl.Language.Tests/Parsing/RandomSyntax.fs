/// Generators of random syntax trees and of damaged sample models. The trees are syntactically valid, but can have
/// other errors.
module internal ReliabilityDsl.Language.Tests.RandomSyntax

open System.Collections.Generic
open System.IO
open FsCheck
open FsCheck.FSharp
open ReliabilityDsl
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Syntax

let private emptySpan = { Start = 0; End = 0 }

let private listWithLength (minLength: int) (maxLength: int) (item: Gen<'T>) =
    Gen.choose (minLength, maxLength)
    |> Gen.bind (fun count -> Gen.listOfLength count item)

let private optional (item: Gen<'T>) =
    Gen.oneof [ Gen.constant None; Gen.map Some item ]

let private nameFrom (quoted: bool) (texts: string list) =
    Gen.elements texts
    |> Gen.map (fun text ->
        {
            Text = text
            Quoted = quoted
            Span = emptySpan
        })

let private quotedName =
    nameFrom true [ "PL-101"; "if"; "a # b"; "x[1]"; "{;}"; "the “big” one" ]

/// The names include contextual keywords on purpose.
let private name =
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

let private node (form: Gen<ExprKind>) =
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
let rec private atLevel (level: int) (size: int) : Gen<Expr> =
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

and private primary (size: int) =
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

and private state (size: int) : Gen<StateName> =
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

and private loop (size: int) =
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

and private call (size: int) =
    Gen.map2
        (fun callee given ->
            {
                Callee = callee
                Arguments = given
                Span = emptySpan
            })
        name
        (arguments size)

let private expression = atLevel -1 2

let private block (item: Gen<'Item>) =
    listWithLength 0 4 item
    |> Gen.map (fun items ->
        {
            Lines = [ for item in items -> { Item = item; Span = emptySpan } ]
            IsComplete = true
            Span = emptySpan
        })

let private clockClauses =
    (optional expression, listWithLength 0 2 (primary 1), optional expression)
    |||> Gen.map3 (fun speed resources priority ->
        {
            Speed = speed
            Using = resources
            Priority = priority
        })

let private stateLine =
    gen {
        let! declared = state 1
        let! value = optional expression

        let! timing =
            optional (Gen.oneof [ Gen.map Sojourn (call 1); Gen.map Probability expression ])

        let! clock =
            if timing |> Option.exists _.IsSojourn then
                clockClauses
            else
                Gen.constant noClockClauses

        let! working = listWithLength 0 2 name

        return
            {
                State = declared
                PhysicalValue = value
                Timing = timing
                Clock = clock
                Working = working
            }
    }

let rec private bodyItem (depth: int) =
    let target = Gen.zip (state 1) (optional expression)
    let trigger = Gen.oneof [ Gen.map When expression; Gen.map On (primary 1) ]

    let timed from (target, probability) after clock =
        TransitionItem
            {
                From = from
                To = target
                Probability = probability
                After = after
                Clock = clock
            }

    let immediate source targets trigger =
        ImmediateItem
            {
                Source = source
                Targets = targets
                Trigger = trigger
            }

    Gen.oneof
        [
            Gen.map StateItem stateLine
            Gen.map4 timed (state 1) target (call 1) clockClauses
            Gen.map3 immediate (state 1) (listWithLength 1 2 target) trigger
            listWithLength 1 3 target |> Gen.map StartItem
            if depth > 0 then
                Gen.zip (loop 1) (block (bodyItem (depth - 1))) |> Gen.map BodyLoop
        ]

let private body = block (bodyItem 1)

let rec private networkItem (depth: int) =
    let endpoint =
        primary 1
        |> Gen.filter (fun endpoint -> not (endpoint.Kind.IsSet || endpoint.Kind.IsCall))

    Gen.oneof
        [
            Gen.map4
                (fun tail isUndirected head capacity -> Edge(tail, isUndirected, head, capacity))
                endpoint
                (Gen.elements [ true; false ])
                endpoint
                expression
            Gen.zip (name |> Gen.map (fun name -> Reference(name, [])) |> node) expression
            |> Gen.map NodeCapacity
            if depth > 0 then
                Gen.zip (loop 1) (block (networkItem (depth - 1))) |> Gen.map NetworkLoop
        ]

let private sharedDefinition =
    Gen.oneof
        [
            Gen.map Crew expression
            Gen.zip expression (call 1) |> Gen.map Stock
            Gen.map TimedEvent (call 1)
            Gen.map ConditionalEvent expression
            Gen.zip expression (optional expression) |> Gen.map PeriodicEvent
        ]

let rec private calendarItem (depth: int) =
    // A line that starts with a brace continues the line before it.
    let value =
        expression
        |> Gen.filter (fun value -> (SyntaxPrinter.expression value)[0] <> '{')

    Gen.oneof
        [
            Gen.zip value (optional expression) |> Gen.map Step
            if depth > 0 then
                Gen.zip (loop 1) (block (calendarItem (depth - 1))) |> Gen.map CalendarLoop
        ]

let rec private components (depth: int) =
    let declarator =
        (name, listWithLength 0 2 (Gen.zip expression (optional expression)))
        ||> Gen.map2 (fun name indices ->
            {
                Name = name
                Indices = indices
                Span = emptySpan
            })

    let declaring (definition: Gen<'T>) =
        Gen.zip (listWithLength 1 2 declarator) definition

    Gen.oneof
        [
            declaring (Gen.oneof [ Gen.map Instance (call 1); Gen.map Inline body ])
            |> Gen.map Components
            declaring sharedDefinition |> Gen.map Shared
            declaring (Gen.oneof [ Gen.map Certain expression; Gen.map Uncertain (call 1) ])
            |> Gen.map Param
            declaring (block (calendarItem 1)) |> Gen.map Calendar
            Gen.map2 (fun call keyword -> { call with Callee = keyword }) (call 1) (nameFrom false [ "storage" ])
            |> declaring
            |> Gen.map Storage
            if depth > 0 then
                Gen.zip (loop 1) (block (components (depth - 1))) |> Gen.map ComponentLoop
        ]

let model: Gen<Model> =
    let lifecycle name parameters body =
        Lifecycle
            {
                Name = name
                Parameters = parameters
                Body = body
            }

    [
        Gen.map TimeUnit name

        Gen.zip name expression |> Gen.map Let
        Gen.zip name (atLevel -1 3) |> Gen.map System
        Gen.zip name quotedName |> Gen.map Table
        Gen.zip name (block (networkItem 1)) |> Gen.map Network
        Gen.map3 lifecycle name (listWithLength 0 2 (Gen.zip name (optional expression))) body
        components 0
        components 1
    ]
    |> Gen.oneof
    |> block
    |> Gen.map (fun statements ->
        {
            Statements = statements
            Comments = []
            SkippedNames = HashSet()
        })

/// Generates a small sample model with a few tokens removed, replaced or inserted.
let damagedSample: Gen<string> =
    let samples =
        [
            for name in "pumps inspected limited-node awkward six-arcs grid-4x4 common-cause network-cuts".Split ' ' ->
                Ebnf.tokens (File.ReadAllText(Testing.Repository.PathOf $"samples/reference/{name}.rel"))
        ]

    let extraToken =
        Gen.elements (
            List.distinct (List.concat samples)
            @ [ "^"; "start"; "."; "-"; "1e9"; "let"; "$" ]
        )

    let damage (tokens: string list) =
        (Gen.choose (0, tokens.Length - 1), Gen.choose (0, 1), listWithLength 0 1 extraToken)
        |||> Gen.map3 (fun at dropped added -> tokens |> List.removeManyAt at dropped |> List.insertManyAt at added)

    gen {
        let! once = Gen.elements samples |> Gen.bind damage
        let! tokens = Gen.oneof [ Gen.constant once; damage once ]
        return (String.concat " " tokens).Replace("mincut - sum", "mincut-sum")
    }
