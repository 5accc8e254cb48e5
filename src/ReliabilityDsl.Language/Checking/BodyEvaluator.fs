/// Evaluates a component body to a `ComponentType`, and checks every condition that the engine relies on.
module internal ReliabilityDsl.Language.BodyEvaluator

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.BodyBinder
open ReliabilityDsl.Language.BodyExpansion
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.TimesAndProbabilities

/// A timed transition as it is written.
[<NoEquality; NoComparison>]
type ClockLine =
    {
        Clauses: ClockClauses
        /// The statement that has the clock, for `ExpandedBody.Within`.
        Statement: obj
        Place: Span
    }

/// A component type without its interactions, and the syntax that is needed to add them.
[<NoEquality; NoComparison>]
type LocalProcess =
    {
        Type: ComponentType
        /// One for each of the type's transitions.
        Clocks: ClockLine[]
        /// None for `binary`.
        Body: ExpandedBody option
    }

/// A timed transition whose time and probability are evaluated. The probability is null if the transition competes.
[<NoEquality; NoComparison>]
type private Exit =
    {
        Source: int
        Target: int
        Time: ClockTime
        Weight: Quantity
        Line: ClockLine
    }

let private evaluatePhysicalValue (context: Context) (expr: Expr) =
    Evaluator.evaluateQuantity context context.StructuralParameters "a physical value" Dimensions.Plain expr

let private withoutTransitions (states: State[]) (probabilities: Quantity[]) =
    {
        Type = ComponentType.Static(states, probabilities)
        Clocks = [||]
        Body = None
    }

/// Creates a life cycle or a process. A transition that never happens is left out. `start` is null if the component
/// starts in its first state.
let private withTransitions
    (context: Context)
    (body: ExpandedBody option)
    (states: State[])
    (exits: Exit list)
    (start: Quantity[])
    =
    let transitions = ResizeArray<Transition>()
    let clocks = ResizeArray<ClockLine>()
    let zeroRates = ResizeArray<Quantity>()

    for exit in exits do
        match exit.Time with
        | Drawn time ->
            transitions.Add(Transition(exit.Source, exit.Target, time, exit.Weight))
            clocks.Add exit.Line
        | Never rate -> zeroRates.Add rate

    let isLifeCycle =
        body |> Option.forall (fun body -> body.Bound.Form.IsLifeCycle)
        && transitions.Count >= states.Length - 1
        && transitions
           |> Seq.indexed
           |> Seq.forall (fun (i, transition) -> transition.From = i)

    let start = ComponentType.StartWhileZero(start, states.Length, zeroRates)

    let componentType: ComponentType =
        if isLifeCycle then
            ComponentType.LifeCycle(states, [| for transition in transitions -> transition.Time |], start)
        else
            transitions
            |> Seq.iteri (fun i transition -> context.Locations[transition] <- clocks[i].Place)

            ComponentType.SemiMarkov(states, transitions.ToArray(), start)

    {
        Type = componentType
        Clocks = clocks.ToArray()
        Body = body
    }

let private cycleExit (stateCount: int) (state: int) (line: ClockLine) (time: ClockTime) =
    {
        Source = state
        Target = (state + 1) % stateCount
        Time = time
        Weight = null
        Line = line
    }

/// Evaluates a call of `binary` whose argument names are valid.
let evaluateBinary (context: Context) (call: Call) : LocalProcess option =
    let tryArgument = Signatures.tryArgument call
    let tryValue (label: string) = tryArgument label |> Option.map _.Value

    let exitOf (state: int) (meanLabel: string) (distributionLabel: string) (clauses: ClockClauses) =
        match tryArgument meanLabel, tryValue distributionLabel with
        | Some argument, _ -> [ evaluateMean context argument ]
        | _, Some { Kind = Call sojourn } -> [ evaluateTime context clauses.Using.IsEmpty sojourn ]
        | _, Some _ -> [ None ]
        | None, None -> []
        |> List.map (
            Option.map (
                cycleExit
                    2
                    state
                    {
                        Clauses = clauses
                        Statement = call
                        Place = call.Span
                    }
            )
        )

    let states =
        match tryValue "value" with
        | Some value -> evaluatePhysicalValue context value
        | None -> Some QuantityMath.One
        |> Option.map (fun value -> [| State("up", value.Value, [||]); State("down", Rational.Zero, [||]) |])

    let complement = ConstantFolding.subtract QuantityMath.One

    match tryValue "p", tryValue "q" with
    | Some p, _ ->
        evaluateProbability context "p" p
        |> Option.map (fun p -> [| p; complement p |])
        |> Option.map2 withoutTransitions states
    | _, Some q ->
        evaluateProbability context "q" q
        |> Option.map (fun q -> [| complement q; q |])
        |> Option.map2 withoutTransitions states
    | None, None ->
        let life =
            { noClockClauses with
                Speed = tryValue "speed"
            }

        let repair =
            {
                Speed = None
                Using = Option.toList (tryValue "using")
                Priority = tryValue "priority"
            }

        sequenceOptions (exitOf 0 "mttf" "up" life @ exitOf 1 "mttr" "down" repair)
        |> Option.map2 (fun states exits -> withTransitions context None states exits null) states

let private evaluateState (context: Context) (line: StateLine) =
    match line.PhysicalValue with
    | Some physicalValue -> evaluatePhysicalValue context physicalValue
    | None ->
        line.State.Numeral
        |> Option.map (fun literal -> Quantity.Constant literal.ExactValue)
    |> Option.map (fun value ->
        State(line.State.Name.Text, value.Value, [| for subcomponent in line.Working -> subcomponent.Text |]))

let private probabilityOf (context: Context) (body: ExpandedBody) (statement: obj) (expr: Expr) =
    body.Within(statement, fun () -> evaluateProbability context "a probability" expr)

/// Evaluates the initial probability of each state. For the engine, null means that the component starts in its first
/// state.
let private evaluateInitialProbabilities (context: Context) (body: ExpandedBody) =
    match body.Bound.InitialStates with
    | None -> Some null
    | Some line ->
        match line.Item |> List.choose snd with
        | [] -> Some [| QuantityMath.One |]
        | probabilities ->
            probabilities
            |> List.map (probabilityOf context body line.Item)
            |> normalize context line.Span "the probabilities of the initial states"
        |> Option.map (fun probabilities ->
            let all = Array.create body.Bound.States.Length QuantityMath.Zero

            line.Item
            |> List.iteri (fun i (state, _) -> all[body.IndexOf state] <- probabilities[i])

            all)

/// Checks that the two shortest fixed times of competing transitions differ. Otherwise the next state is undefined.
let private checkFixedTimesDiffer (context: Context) (lines: Line<TransitionLine> list) (times: ClockTime list) =
    let competing =
        List.zip lines times
        |> List.choose (function
            | line, Drawn time -> Some(line, time)
            | _, Never _ -> None)

    match ComponentType.FindTie(List.map snd competing) |> Option.ofNullable with
    | None -> true
    | Some tie ->
        let isTied (_, time: Distribution) =
            time.IsFixed && time.ExactMean.Value.Equals tie

        let second, _ = competing |> List.filter isTied |> List.item 1
        context.Log.Report(second.Span, EqualFixedTimes(second.Item.From.Name.Text, tie))
        false

/// Checks the transitions that are chosen by probabilities. They can be left out only if none of them ever ends.
let private checkZeroRatesAgree (context: Context) (lines: Line<TransitionLine> list) (times: ClockTime list) =
    match List.zip lines times |> List.partition (fun (_, time) -> time.IsNever) with
    | (line, _) :: _, _ :: _ ->
        let cause =
            $"this rate is 0, but other transitions with a probability out of '{line.Item.From.Name.Text}' do end; "
            + "for an outcome that lasts for ever, go to a state that has no transitions"

        context.Log.Report(line.Item.After.Span, InvalidDistribution cause)
        false
    | _ -> true

let private evaluateOutgoing (context: Context) (body: ExpandedBody) (lines: Line<TransitionLine> list) =
    let createExit (line: Line<TransitionLine>) (time: ClockTime) (probability: Quantity) =
        {
            Source = body.IndexOf line.Item.From
            Target = body.IndexOf line.Item.To
            Time = time
            Weight = probability
            Line =
                {
                    Clauses = line.Item.Clock
                    Statement = line.Item
                    Place = line.Span
                }
        }

    // Leaving out a transition is right only if it holds no crew member and no part.
    let timeOf ({ Item = line }: Line<TransitionLine>) =
        body.Within(line, fun () -> evaluateTime context line.Clock.Using.IsEmpty line.After)

    let times = lines |> List.map timeOf |> sequenceOptions

    match
        lines
        |> List.choose (fun line -> line.Item.Probability |> Option.map (probabilityOf context body line.Item))
    with
    | [] ->
        times
        |> Option.filter (checkFixedTimesDiffer context lines)
        |> Option.map (List.map2 (fun line time -> createExit line time null) lines)
    | probabilities ->
        let what =
            $"the probabilities of the transitions out of '{lines.Head.Item.From.Name.Text}'"

        let times = times |> Option.filter (checkZeroRatesAgree context lines)

        normalize context lines.Head.Span what probabilities
        |> Option.map2 (fun times probabilities -> List.map3 createExit lines times (List.ofArray probabilities)) times

let private evaluateFixedProbabilities (context: Context) (body: ExpandedBody) =
    let written =
        body.Bound.States
        |> List.choose (fun line ->
            match line.Timing with
            | Some(Probability probability) -> Some(line, probability)
            | _ -> None)

    let span = mergeSpans (snd written.Head).Span (snd (List.last written)).Span

    [
        for line, probability in written -> probabilityOf context body line probability
    ]
    |> normalize context span "the probabilities"

let private evaluateCycleExits (context: Context) (body: ExpandedBody) =
    let stateCount = body.Bound.States.Length

    sequenceOptions
        [
            for state, line in List.indexed body.Bound.States do
                match line.Timing with
                | Some(Sojourn sojourn) ->
                    body.Within(line, fun () -> evaluateTime context line.Clock.Using.IsEmpty sojourn)
                    |> Option.map (
                        cycleExit
                            stateCount
                            state
                            {
                                Clauses = line.Clock
                                Statement = line
                                Place = sojourn.Span
                            }
                    )
                | _ -> ()
        ]

/// Returns the transitions of a process in the order in which they are written, with its loops expanded.
let private evaluateProcessExits (context: Context) (body: ExpandedBody) =
    let inWrittenOrder (exits: Exit list list) =
        let byStatement =
            dict [ for exit in List.concat exits -> exit.Line.Statement, exit ]

        [ for line in body.Bound.Transitions -> byStatement[line.Item] ]

    [ for lines in body.Bound.Outgoing -> evaluateOutgoing context body lines ]
    |> sequenceOptions
    |> Option.map inWrittenOrder

/// Returns the process that a body describes, or None if the body has an error.
let evaluateBody (context: Context) (body: ExpandedBody) : LocalProcess option =
    let lines = body.Bound.States
    context.CountTerms(lines.Length, mergeSpans lines.Head.State.Name.Span (List.last lines).State.Name.Span)

    let states =
        [ for line in lines -> body.Within(line, fun () -> evaluateState context line) ]
        |> sequenceOptions
        |> Option.map Array.ofList

    let withExits (exits: Exit list option) =
        Option.map3 (withTransitions context (Some body)) states exits (evaluateInitialProbabilities context body)

    match body.Bound.Form with
    | BodyForm.Probabilities -> Option.map2 withoutTransitions states (evaluateFixedProbabilities context body)
    | BodyForm.LifeCycle -> withExits (evaluateCycleExits context body)
    | BodyForm.Process -> withExits (evaluateProcessExits context body)
