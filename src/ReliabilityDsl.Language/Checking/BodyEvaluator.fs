/// Evaluates a component body to a `ComponentType`, and checks every condition that the engine relies on.
module internal ReliabilityDsl.Language.BodyEvaluator

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.BodyBinder
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

let private both (first: 'A option) (second: 'B option) (build: 'A -> 'B -> 'C) = Option.map2 build first second

let private evaluatePhysicalValue (context: Context) (expr: Expr) =
    Evaluator.evaluateQuantity context context.StructuralParameters "a physical value" Dimensions.Plain expr

let private evaluateProbability (context: Context) (what: string) (expr: Expr) =
    match Evaluator.evaluateQuantity context context.StochasticParameters what Dimensions.Plain expr with
    | Some probability when probability.Value.Sign < 0 || probability.Value.CompareTo Rational.One > 0 ->
        context.Log.Report(expr.Span, ProbabilityOutOfRange(what, probability.Value))
        None
    | probability -> probability

/// Evaluates probabilities that must sum to 1 within the tolerance, and scales them so that the sum is exactly 1.
let private evaluateProbabilities (context: Context) (span: Span) (what: string) (exprs: Expr list) =
    match
        exprs
        |> List.map (evaluateProbability context "a probability")
        |> sequenceOptions
    with
    | None -> None
    | Some probabilities ->
        let total = (probabilities |> List.reduce ConstantFolding.add).Value

        if (total - Rational.One).Abs().CompareTo ComponentType.ProbabilityTolerance > 0 then
            context.Log.Report(span, InvalidProbabilitySum(what, total))
            None
        else
            Some(ComponentType.Normalised(Array.ofList probabilities))

/// Creates a distribution. Each argument comes with the engine's name for it, which can differ from its label in the
/// text: `mttf` is the `mean` of an exponential distribution.
let private createDistribution (context: Context) (family: DistributionFamily) (arguments: (string * Argument) list) =
    let labelOf (name: string, argument: Argument) =
        match argument.Label with
        | Some label -> label.Text
        | None -> "the " + name

    let evaluate (name: string, argument: Argument as named) =
        let dimension = family.GetArgument(name).TimeExponent
        Evaluator.evaluateQuantity context context.StochasticParameters (labelOf named) dimension argument.Value

    match arguments |> List.map evaluate |> sequenceOptions with
    | None -> None
    | Some values ->
        let named: struct (string * Quantity)[] = Array.zeroCreate values.Length
        List.iteri2 (fun i (name, _) value -> named[i] <- struct (name, value)) arguments values

        try
            Some(Distribution.Create(family, named))
        with :? ModelException as error ->
            let name, argument =
                arguments |> List.find (fun (name, _) -> name.Equals error.Origin)

            let startsWithName =
                error.Message.StartsWith(name + " ", System.StringComparison.Ordinal)

            let cause =
                if startsWithName then
                    labelOf (name, argument) + error.Message.Substring name.Length
                else
                    error.Message

            context.Log.Report(argument.Value.Span, InvalidDistribution cause)
            None

let private evaluateDistribution (context: Context) (call: Call) =
    match Vocabulary.lookup call.Callee.Text Vocabulary.distributions with
    | Some family when context.Symbols.ValidCalls.Contains call ->
        let nameOf (argument: Argument) =
            if argument.Label.IsSome then
                argument.Label.Value.Text
            else
                "time"

        createDistribution context family (call.Arguments |> List.map (fun argument -> nameOf argument, argument))
    | _ -> None

/// Evaluates a call of `binary` whose argument names are valid.
let evaluateBinary (context: Context) (call: Call) : ComponentType option =
    let tryArgument (label: string) =
        call.Arguments
        |> List.tryFind (fun argument -> argument.Label.Value.Text = label)

    let sojournOf (meanLabel: string) (distributionLabel: string) =
        match tryArgument meanLabel, tryArgument distributionLabel with
        | Some argument, _ ->
            [
                createDistribution context DistributionFamily.Exponential [ "mean", argument ]
            ]
        | _, Some { Value = { Kind = Call sojourn } } -> [ evaluateDistribution context sojourn ]
        | _, Some _ -> [ None ]
        | None, None -> []

    let states =
        match tryArgument "value" with
        | Some argument -> evaluatePhysicalValue context argument.Value
        | None -> Some ConstantFolding.one
        |> Option.map (fun value -> [| State("up", value.Value, [||]); State("down", Rational.Zero, [||]) |])

    match tryArgument "p", tryArgument "q" with
    | Some p, _ ->
        both states (evaluateProbability context "p" p.Value) (fun states p ->
            ComponentType.Static(states, [| p; ConstantFolding.subtract ConstantFolding.one p |]))
    | _, Some q ->
        both states (evaluateProbability context "q" q.Value) (fun states q ->
            ComponentType.Static(states, [| ConstantFolding.subtract ConstantFolding.one q; q |]))
    | None, None ->
        both states (sequenceOptions (sojournOf "mttf" "up" @ sojournOf "mttr" "down")) (fun states sojourns ->
            ComponentType.LifeCycle(states, Array.ofList sojourns, null))

let private evaluateState (context: Context) (line: StateLine) =
    match line.PhysicalValue with
    | Some physicalValue -> evaluatePhysicalValue context physicalValue
    | None ->
        line.State.Numeral
        |> Option.map (fun literal -> Quantity.Constant literal.ExactValue)
    |> Option.map (fun value ->
        State(line.State.Name.Text, value.Value, [| for subcomponent in line.Working -> subcomponent.Text |]))

/// Evaluates the initial probability of each state. For the engine, null means that the component starts in its first
/// state.
let private evaluateInitialProbabilities (context: Context) (body: BoundBody) =
    match body.InitialStates with
    | None -> Some null
    | Some line ->
        match line.Item |> List.choose snd with
        | [] -> Some [| ConstantFolding.one |]
        | probabilities ->
            evaluateProbabilities context line.Span "the probabilities of the initial states" probabilities
        |> Option.map (fun probabilities ->
            let all = Array.create body.States.Length ConstantFolding.zero

            line.Item
            |> List.iteri (fun i (state, _) -> all[body.StateIndices[state.Name.Text]] <- probabilities[i])

            all)

/// Checks that the two shortest fixed times of competing transitions differ. Otherwise the next state is undefined.
let private checkFixedTimesDiffer (context: Context) (competing: (Line<TransitionLine> * Distribution) list) =
    match ComponentType.FindTie(List.map snd competing) |> Option.ofNullable with
    | None -> true
    | Some tie ->
        let isTied (_, time: Distribution) =
            time.IsFixed && time.ExactMean.Value.Equals tie

        let second, _ = competing |> List.filter isTied |> List.item 1
        context.Log.Report(second.Span, EqualFixedTimes(second.Item.From.Name.Text, tie))
        false

let private evaluateOutgoing (context: Context) (body: BoundBody) (lines: Line<TransitionLine> list) =
    let createTransition (line: Line<TransitionLine>) (time: Distribution) (probability: Quantity) =
        let built =
            Transition(
                body.StateIndices[line.Item.From.Name.Text],
                body.StateIndices[line.Item.To.Name.Text],
                time,
                probability
            )

        context.Locations[built] <- line.Span
        line.Span, built

    let times =
        lines
        |> List.map (fun line -> evaluateDistribution context line.Item.After)
        |> sequenceOptions

    match lines |> List.choose (fun line -> line.Item.Probability) with
    | [] ->
        times
        |> Option.filter (List.zip lines >> checkFixedTimesDiffer context)
        |> Option.map (List.map2 (fun line time -> createTransition line time null) lines)
    | probabilities ->
        let what =
            "the probabilities of the transitions out of '"
            + lines.Head.Item.From.Name.Text
            + "'"

        both times (evaluateProbabilities context lines.Head.Span what probabilities) (fun times probabilities ->
            List.map3 createTransition lines times (List.ofArray probabilities))

let private evaluateFixedProbabilities
    (context: Context)
    (body: BoundBody)
    (states: State[] option)
    : ComponentType option =
    let probabilities =
        body.States
        |> List.choose (fun line ->
            match line.Timing with
            | Some(Probability probability) -> Some probability
            | _ -> None)

    let span = mergeSpans probabilities.Head.Span (List.last probabilities).Span

    both states (evaluateProbabilities context span "the probabilities" probabilities) (fun states probabilities ->
        ComponentType.Static(states, probabilities))

let private evaluateLifeCycle (context: Context) (body: BoundBody) (states: State[] option) : ComponentType option =
    let sojourns =
        body.States
        |> List.choose (fun line ->
            match line.Timing with
            | Some(Sojourn sojourn) -> Some(evaluateDistribution context sojourn)
            | _ -> None)

    (states, sequenceOptions sojourns, evaluateInitialProbabilities context body)
    |||> Option.map3 (fun states sojourns start -> ComponentType.LifeCycle(states, Array.ofList sojourns, start))

let private evaluateProcess (context: Context) (body: BoundBody) (states: State[] option) : ComponentType option =
    let transitions =
        body.Outgoing
        |> List.ofArray
        |> List.map (evaluateOutgoing context body)
        |> sequenceOptions

    let inSourceOrder =
        List.concat
        >> List.sortWith (fun (a: Span, _) (b, _) -> a.Start - b.Start)
        >> List.map snd

    (states, transitions, evaluateInitialProbabilities context body)
    |||> Option.map3 (fun states transitions start ->
        ComponentType.SemiMarkov(states, Array.ofList (inSourceOrder transitions), start))

/// Returns the component type that a body describes, or None if the body has an error.
let evaluateBody (context: Context) (body: BoundBody) : ComponentType option =
    let span =
        mergeSpans body.States.Head.State.Name.Span (List.last body.States).State.Name.Span

    context.CountTerms(body.States.Length, span)

    let states =
        body.States
        |> List.map (evaluateState context)
        |> sequenceOptions
        |> Option.map Array.ofList

    match body.Form with
    | BodyForm.Probabilities -> evaluateFixedProbabilities context body states
    | BodyForm.LifeCycle -> evaluateLifeCycle context body states
    | BodyForm.Process -> evaluateProcess context body states
