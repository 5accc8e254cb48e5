/// Evaluates the definition of a param: a constant, or the distribution of an uncertain number.
module internal ReliabilityDsl.Language.ParamEvaluator

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Signatures
open ReliabilityDsl.Language.Syntax

/// Evaluates an argument. The result has the dimension that the argument gives to the param: a `rate` that is a rate
/// makes it a time, and a `shape` says nothing about it.
let private evaluateArgument (context: Context) (argument: Argument) =
    let value = Evaluator.evaluateConstant context argument.Value

    match value, ParameterFamily.GetUnitExponent(nameInDistribution argument) with
    | _, 0 -> Dimensions.require context argument.Value.Span (nameInDistribution argument) Dimensions.Plain value
    | Constant(quantity, dimension), exponent -> Constant(quantity, dimension * exponent)
    | _ -> Invalid

let private evaluateUncertain (context: Context) (name: string) (call: Call) =
    let values = call.Arguments |> List.map (evaluateArgument context)

    Dimensions.withCommonDimension context call.Span values (fun dimension ->
        let arguments =
            [|
                for argument, value in List.zip call.Arguments values do
                    match value with
                    | Constant(quantity, _) -> struct (nameInDistribution argument, quantity)
                    | _ -> ()
            |]

        try
            Constant(Quantity.Parameter(name, ParameterDistribution.Create(call.Callee.Text, arguments)), dimension)
        with
        | :? ModelException as error ->
            let culprit =
                call.Arguments
                |> List.tryFind (fun argument -> (nameInDistribution argument).Equals error.Origin)

            let span = culprit |> Option.fold (fun _ argument -> argument.Value.Span) call.Span
            context.Fail(span, InvalidParamDistribution error.Message)
        | :? LimitException as limit -> context.Log.Halt(call.Span, LimitReached limit.Message))

let private asParam (name: string) (value: Value) =
    match value with
    | Constant(quantity, dimension) -> Constant(Quantity.Parameter(name, quantity), dimension)
    | _ -> Invalid

/// Evaluates a param. A setting makes it certain. If the setting has no unit, it gets the dimension of the definition
/// that it replaces.
let evaluate
    (context: Context)
    (setting: Settings.Setting option)
    (name: string)
    (definition: ParamDefinition)
    : Value =
    let replace (setting: Settings.Setting) (replaced: Value) =
        match Dimensions.dimensionOf replaced with
        | Dimensions.Plain -> Constant(setting.Quantity, setting.Dimension)
        | declared -> Constant(Settings.fit name declared setting, declared)
        |> asParam name

    match definition, setting with
    | Certain value, None -> Evaluator.evaluateConstant context value |> asParam name
    | Certain value, Some setting -> Evaluator.evaluate context value |> replace setting
    | Uncertain call, _ when not (context.Symbols.ValidCalls.Contains call) -> Invalid
    | Uncertain call, None -> evaluateUncertain context name call
    | Uncertain call, Some setting -> evaluateUncertain context name call |> replace setting
