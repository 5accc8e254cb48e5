/// Gives component bodies their numbers, and checks all that the engine's `ComponentKind` relies on.
module internal ReliabilityDsl.Language.Bodies

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.BodyOutline
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Syntax

let private tolerance = Rational.One / Rational.op_Implicit 1_000_000_000

let private both (first: 'A option) (second: 'B option) (build: 'A -> 'B -> 'C) = Option.map2 build first second

let private physicalValue (context: Context) (expr: Expr) =
    Evaluation.constant context context.Shape "a physical value" Units.Plain expr

let private probability (context: Context) (what: string) (expr: Expr) =
    match Evaluation.constant context context.Timing what Units.Plain expr with
    | Some chance when chance.Value.Sign < 0 || chance.Value.CompareTo Rational.One > 0 ->
        context.Log.Report(expr.Span, BadProbability(what, chance.Value))
        None
    | chance -> chance

/// Probabilities that sum to 1, made to do so exactly.
let private shares (context: Context) (place: Span) (what: string) (exprs: Expr list) =
    match exprs |> List.map (probability context "a probability") |> allOf with
    | None -> None
    | Some chances ->
        let total = (chances |> List.reduce Constants.add).Value

        if (total - Rational.One).Abs().CompareTo tolerance > 0 then
            context.Log.Report(place, BadTotal(what, total))
            None
        else
            Some(ComponentType.Normalised(Array.ofList chances))

/// Each argument comes with the engine's name for it, which the text may call otherwise.
let private create (context: Context) (family: DistributionFamily) (arguments: (string * Argument) list) =
    let labelOf (name: string, argument: Argument) =
        match argument.Label with
        | Some label -> label.Text
        | None -> "the " + name

    let evaluate (name: string, argument: Argument as named) =
        let dimension = family.GetArgument(name).TimeExponent
        Evaluation.constant context context.Timing (labelOf named) dimension argument.Value

    match arguments |> List.map evaluate |> allOf with
    | None -> None
    | Some values ->
        let named: struct (string * Quantity)[] = Array.zeroCreate values.Length
        List.iteri2 (fun i (name, _) value -> named[i] <- struct (name, value)) arguments values

        try
            Some(Distribution.Create(family, named))
        with :? ModelException as failure ->
            let name, argument =
                arguments |> List.find (fun (name, _) -> name.Equals failure.Origin)

            let isSubject =
                failure.Message.StartsWith(name + " ", System.StringComparison.Ordinal)

            let cause =
                if isSubject then
                    labelOf (name, argument) + failure.Message.Substring name.Length
                else
                    failure.Message

            context.Log.Report(argument.Value.Span, BadDistribution cause)
            None

let private distribution (context: Context) (used: Call) =
    match Vocabulary.lookup used.Callee.Text Vocabulary.distributions with
    | Some family when context.Symbols.SoundCalls.Contains used ->
        let nameOf (argument: Argument) =
            if argument.Label.IsSome then
                argument.Label.Value.Text
            else
                "time"

        create context family (used.Arguments |> List.map (fun argument -> nameOf argument, argument))
    | _ -> None

/// The built-in two-state component, from a call whose arguments have the right names.
let binary (context: Context) (used: Call) : ComponentType option =
    let given (label: string) =
        used.Arguments
        |> List.tryFind (fun argument -> argument.Label.Value.Text = label)

    let stay (mean: string) (law: string) =
        match given mean, given law with
        | Some argument, _ -> [ create context DistributionFamily.Exponential [ "mean", argument ] ]
        | _, Some { Value = { Form = Call stay } } -> [ distribution context stay ]
        | _, Some _ -> [ None ]
        | None, None -> []

    let states =
        match given "value" with
        | Some argument -> physicalValue context argument.Value
        | None -> Some Constants.one
        |> Option.map (fun value -> [| State("up", value.Value, [||]); State("down", Rational.Zero, [||]) |])

    match given "p", given "q" with
    | Some p, _ ->
        both states (probability context "p" p.Value) (fun states p ->
            ComponentType.Static(states, [| p; Constants.subtract Constants.one p |]))
    | _, Some q ->
        both states (probability context "q" q.Value) (fun states q ->
            ComponentType.Static(states, [| Constants.subtract Constants.one q; q |]))
    | None, None ->
        both states (allOf (stay "mttf" "up" @ stay "mttr" "down")) (fun states stays ->
            ComponentType.LifeCycle(states, Array.ofList stays, null))

let private state (context: Context) (line: StateLine) =
    match line.Worth with
    | Some worth -> physicalValue context worth
    | None ->
        line.State.Numeral
        |> Option.map (fun literal -> Quantity.Constant literal.Exact)
    |> Option.map (fun value -> State(line.State.Name.Text, value.Value, [| for unit in line.Working -> unit.Text |]))

/// The probability of starting in each state; null, as the engine has it, for the first state.
let private start (context: Context) (outline: Outline) =
    match outline.Starts with
    | None -> Some null
    | Some line ->
        match line.Item |> List.choose snd with
        | [] -> Some [| Constants.one |]
        | chances -> shares context line.Span "the start probabilities" chances
        |> Option.map (fun chances ->
            let all = Array.create outline.States.Length Constants.zero

            line.Item
            |> List.iteri (fun i (state, _) -> all[outline.Places[state.Name.Text]] <- chances[i])

            all)

/// A race has no winner if its two earliest fixed clocks ring together.
let private hasWinner (context: Context) (race: (Line<Jump> * Distribution) list) =
    let timeOf (_, time: Distribution) = time.ExactMean.Value

    let clocks =
        race |> List.filter (fun (_, time) -> time.Family = DistributionFamily.Fixed)

    match clocks |> List.sortWith (fun a b -> (timeOf a).CompareTo(timeOf b)) with
    | first :: (line, _ as second) :: _ when (timeOf first).Equals(timeOf second) ->
        context.Log.Report(line.Span, TiedClocks(line.Item.From.Name.Text, timeOf first))
        false
    | _ -> true

let private exits (context: Context) (outline: Outline) (lines: Line<Jump> list) =
    let transition (line: Line<Jump>) (time: Distribution) (chance: Quantity) =
        let built =
            Transition(outline.Places[line.Item.From.Name.Text], outline.Places[line.Item.To.Name.Text], time, chance)

        context.Places[built] <- line.Span
        line.Span, built

    let times =
        lines |> List.map (fun line -> distribution context line.Item.After) |> allOf

    match lines |> List.choose (fun line -> line.Item.Chance) with
    | [] ->
        times
        |> Option.filter (List.zip lines >> hasWinner context)
        |> Option.map (List.map2 (fun line time -> transition line time null) lines)
    | chances ->
        let what =
            "the probabilities of the jumps out of '" + lines.Head.Item.From.Name.Text + "'"

        both times (shares context lines.Head.Span what chances) (fun times chances ->
            List.map3 transition lines times (List.ofArray chances))

let kindOf (context: Context) (outline: Outline) : ComponentType option =
    let place =
        spanning outline.States.Head.State.Name.Span (List.last outline.States).State.Name.Span

    context.Spend(outline.States.Length, place)

    let states =
        outline.States |> List.map (state context) |> allOf |> Option.map Array.ofList

    let timings = outline.States |> List.choose (fun line -> line.Timing)

    match outline.BodyForm with
    | BodyForm.Probabilities ->
        let chances =
            timings
            |> List.choose (function
                | Probability chance -> Some chance
                | Stay _ -> None)

        let place = spanning chances.Head.Span (List.last chances).Span

        both states (shares context place "the probabilities" chances) (fun states chances ->
            ComponentType.Static(states, chances))
    | BodyForm.LifeCycle ->
        let stays =
            timings
            |> List.choose (function
                | Stay stay -> Some(distribution context stay)
                | Probability _ -> None)

        (states, allOf stays, start context outline)
        |||> Option.map3 (fun states stays start -> ComponentType.LifeCycle(states, Array.ofList stays, start))
    | BodyForm.Process ->
        let jumps =
            outline.Exits |> List.ofArray |> List.map (exits context outline) |> allOf

        let asWritten =
            List.concat
            >> List.sortWith (fun (a: Span, _) (b, _) -> a.Start - b.Start)
            >> List.map snd

        (states, jumps, start context outline)
        |||> Option.map3 (fun states jumps start ->
            ComponentType.SemiMarkov(states, Array.ofList (asWritten jumps), start))
