/// Expands the declarations of params, calendars and storages, with their arrays and loops. Other definitions use
/// their values, so each name is evaluated at its place in the dependency order, and runs its loops by itself.
module internal ReliabilityDsl.Language.ValueDeclarations

open System.Collections.Generic
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

let private evaluateMember
    (context: Context)
    (settings: Dictionary<string, Settings.Setting>)
    (declaration: Declaration)
    (name: string)
    =
    let span = declaration.Declarator.Span

    match declaration.Statement with
    | Param(_, definition) ->
        let setting =
            if settings.ContainsKey name then
                Some settings[name]
            else
                None

        ParamEvaluator.evaluate context setting name definition
    | Calendar(_, steps) -> CalendarEvaluator.evaluate context name span steps
    | Storage(_, call) -> StorageEvaluator.evaluate context name span call
    | _ -> invalidOp "this statement declares no value"

let private evaluateArray (context: Context) (settings: Dictionary<string, Settings.Setting>) (array: Symbol) =
    let members = OrderedDictionary<string, Value>()
    let locations = Dictionary<string, Span>()
    context.ValueArrays[array] <- members

    let add (declaration: Declaration) (name: string) =
        let span = declaration.Declarator.Span

        if locations.TryAdd(name, span) then
            members[name] <- evaluateMember context settings declaration name
        else
            context.Log.Report(span, DeclaredTwice(array.KindName, name, context.Log.LineOf locations[name]))

    let rec run (declaration: Declaration) (loops: Loop list) =
        match loops with
        | [] -> Declarators.forEachName context declaration.Declarator members.Count (add declaration)
        | outer :: inner ->
            if not (withStackGuard (fun () -> Evaluator.iterate context outer (fun () -> run declaration inner))) then
                context.IncompleteArrays.Add array |> ignore

    if context.Symbols.IsUncertain array.Name.Text then
        context.IncompleteArrays.Add array |> ignore

    for declaration in array.Declarations do
        run declaration declaration.Loops

/// Evaluates a param, a calendar or a storage, or all members of an array of them.
let evaluate (context: Context) (settings: Dictionary<string, Settings.Setting>) (symbol: Symbol) : unit =
    if symbol.IsValueArray then
        evaluateArray context settings symbol
    else
        for declaration in symbol.Declarations do
            context.Values[symbol.Id] <- evaluateMember context settings declaration symbol.Name.Text

/// Returns all params in the order of declaration, with the members of an array together.
let parameters (context: Context) : Quantity.Parameter[] =
    let valuesOf (symbol: Symbol) : Value seq =
        if symbol.IsValueArray then
            context.ValueArrays[symbol].Values
        else
            [ context.Values[symbol.Id] ]

    [|
        for symbol in context.Symbols.All.FindAll _.Kind.IsParam do
            for value in valuesOf symbol do
                match value with
                | Constant(:? Quantity.Parameter as parameter, _) -> parameter
                | _ -> ()
    |]
