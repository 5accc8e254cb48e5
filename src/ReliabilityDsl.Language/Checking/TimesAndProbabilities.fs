/// Evaluates distributions and probabilities, and checks their ranges. Each function returns None after an error.
module internal ReliabilityDsl.Language.TimesAndProbabilities

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

let evaluateProbability (context: Context) (what: string) (expr: Expr) : Quantity option =
    match Evaluator.evaluateQuantity context context.StochasticParameters what Dimensions.Plain expr with
    | Some probability when probability.Value.Sign < 0 || probability.Value.CompareTo Rational.One > 0 ->
        context.Log.Report(expr.Span, ProbabilityOutOfRange(what, probability.Value))
        None
    | probability -> probability

/// Checks that probabilities sum to 1 within the tolerance, and scales them so that the sum is exactly 1.
let normalize (context: Context) (span: Span) (what: string) (probabilities: Quantity option list) : Quantity[] option =
    match sequenceOptions probabilities with
    | None -> None
    | Some probabilities ->
        let total = (probabilities |> List.reduce ConstantFolding.add).Value

        if (total - Rational.One).Abs().CompareTo ComponentType.ProbabilityTolerance > 0 then
            context.Log.Report(span, InvalidProbabilitySum(what, total))
            None
        else
            Some(ComponentType.Normalised(Array.ofList probabilities))

/// Evaluates a fixed time, which must be above zero unless `allowsZero` is true.
let evaluateDuration (context: Context) (what: string) (allowsZero: bool) (expr: Expr) : Quantity option =
    match Evaluator.evaluateQuantity context context.StochasticParameters what Dimensions.Time expr with
    | Some time when time.Value.Sign < 0 || (time.Value.IsZero && not allowsZero) ->
        context.Log.Report(
            expr.Span,
            InvalidTime(what, (if allowsZero then "zero or more" else "above zero"), time.Value)
        )

        None
    | time -> time

/// The time of a clock.
[<NoEquality; NoComparison>]
type ClockTime =
    | Drawn of Distribution
    /// `exponential(rate = 0)`, which never ends. The rate keeps its formula.
    | Never of rate: Quantity

/// Creates a distribution. Each argument comes with the engine's name for it, which can differ from its label in the
/// text: `mttf` is the `mean` of an exponential distribution.
let private createTime
    (context: Context)
    (allowsNever: bool)
    (family: DistributionFamily)
    (arguments: (string * Argument) list)
    =
    let labelOf (name: string, argument: Argument) =
        match argument.Label with
        | Some label -> label.Text
        | None -> "the " + name

    let evaluate (name: string, argument: Argument as named) =
        let dimension = family.GetArgument(name).TimeExponent
        Evaluator.evaluateQuantity context context.StochasticParameters (labelOf named) dimension argument.Value

    match arguments |> List.map evaluate |> sequenceOptions with
    | None -> None
    | Some [ rate ] when allowsNever && fst arguments.Head = "rate" && rate.Value.IsZero -> Some(Never rate)
    | Some values ->
        let named: struct (string * Quantity)[] = Array.zeroCreate values.Length
        List.iteri2 (fun i (name, _) value -> named[i] <- struct (name, value)) arguments values

        try
            Some(Drawn(Distribution.Create(family, named)))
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

/// Evaluates an argument such as `mttf`, which is the mean of an exponential distribution.
let evaluateMean (context: Context) (argument: Argument) : ClockTime option =
    createTime context false DistributionFamily.Exponential [ "mean", argument ]

/// Evaluates a distribution. A rate of 0 is an error unless `allowsNever` is true.
let evaluateTime (context: Context) (allowsNever: bool) (call: Call) : ClockTime option =
    match Vocabulary.lookup call.Callee.Text Vocabulary.distributions with
    | Some family when context.Symbols.ValidCalls.Contains call ->
        call.Arguments
        |> List.map (fun argument -> Signatures.nameInDistribution argument, argument)
        |> createTime context allowsNever family
    | _ -> None
