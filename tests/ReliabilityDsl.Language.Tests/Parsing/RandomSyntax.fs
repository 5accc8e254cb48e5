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
open ReliabilityDsl.Language.Tests.RandomExpressions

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
