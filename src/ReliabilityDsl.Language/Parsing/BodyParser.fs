/// The parser of the body of a component or a lifecycle.
module internal ReliabilityDsl.Language.BodyParser

open FParsec
open ReliabilityDsl.Language.ExpressionParser
open ReliabilityDsl.Language.ParserInput
open ReliabilityDsl.Language.Scanner
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.TokenParsers

let private probabilityClause = keyword "probability" >>. expression

let private stateWithProbability = stateName .>>. opt probabilityClause

let private clockClauses =
    let clause word operand =
        withoutExpected (keyword word) >>. operand

    pipe3
        (opt (clause "speed" expression))
        (clause "using" (sepBy1 (expression <?> "a crew or a stock") comma) <|>% [])
        (opt (clause "priority" expression))
        (fun speed resources priority ->
            {
                Speed = speed
                Using = resources
                Priority = priority
            })

let private state =
    let timing =
        choice
            [
                pipe2 (keyword "for" >>. distribution) clockClauses (fun time clock -> Some(Sojourn time), clock)
                probabilityClause
                |>> fun probability -> Some(Probability probability), noClockClauses
                preturn (None, noClockClauses)
            ]

    let working = keyword "working" >>. sepBy1 name comma <|>% []

    pipe4 (keyword "state" >>. stateName) (opt assignment) timing working
    <| fun state physicalValue (timing, clock) subcomponents ->
        StateItem
            {
                State = state
                PhysicalValue = physicalValue
                Timing = timing
                Clock = clock
                Working = subcomponents
            }

let private transition =
    let trigger =
        (keyword "when" >>. expression |>> When)
        <|> (keyword "on" >>. (expression <?> "an event") |>> On)

    let timed from (target, probability) =
        pipe2 (keyword "after" >>. distribution) clockClauses
        <| fun after clock ->
            TransitionItem
                {
                    From = from
                    To = target
                    Probability = probability
                    After = after
                    Clock = clock
                }

    stateName .>> continuingSymbol "->"
    .>>. sepBy1 stateWithProbability (withoutExpected comma)
    >>= fun (from, targets) ->
        let immediate =
            trigger
            |>> fun trigger ->
                ImmediateItem
                    {
                        Source = from
                        Targets = targets
                        Trigger = trigger
                    }

        match targets with
        | [ only ] -> timed from only <|> immediate
        | _ -> immediate

/// The look-ahead is needed because a state can be named `state` or `start`.
let private isTransition (text: string) (i: int) =
    let next = afterAtom text (if hasSymbol "-" text i then i + 1 else i)
    hasSymbol "->" text next || (next > i && hasSymbol "[" text next)

let body: Parser<Block<BodyItem>> =
    let item, itemRef = createParserForwardedToRef<BodyItem, ParserState>()
    let items = ErrorRecovery.block item

    itemRef.Value <-
        choice
            [
                lookingAt isTransition >>. transition
                state
                keyword "start" >>. sepBy1 stateWithProbability comma |>> StartItem
                loop .>>. items |>> BodyLoop
            ]
        <?> SyntaxErrors.BodyItemLabel

    items
