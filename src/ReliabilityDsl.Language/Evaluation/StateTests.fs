/// Lowers `x is STATE`.
module internal ReliabilityDsl.Language.StateTests

open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

let private lowerFor (context: Context) (index: int) (state: Name) =
    let declared = context.Components[index]

    match declared.Kind with
    | None -> Invalid
    | Some kind ->
        match kind.States |> Array.tryFindIndex (fun other -> other.Name = state.Text) with
        | Some found -> Lowered(Lowering.StateTestNode(index, found), Dimensions.Plain)
        | None ->
            context.Fail(
                state.Span,
                UnknownState(declared.Name, state.Text, [ for other in kind.States -> other.Name ])
            )

/// The subject can be any expression that gives one component, such as a lifecycle parameter.
let lower (context: Context) (test: Expr) (subject: Expr) (value: Value) (state: Name option) : Value =
    match value, state with
    | Invalid, _
    | _, None -> Invalid
    | Lowered(Lowering.ComponentAt index, _), _ when index >= context.Components.Count ->
        context.Fail(subject.Span, MisusedName(context.Log.Source.Slice subject.Span, "a calendar", "a component"))
    | Lowered(Lowering.ComponentAt _, _), _ when context.IsInStructure -> context.Fail(test.Span, StateTestInSystem)
    | Lowered(Lowering.ComponentAt index, _), Some state -> lowerFor context index state
    | _ -> context.Fail(subject.Span, MisusedName(context.Log.Source.Slice subject.Span, "a number", "a component"))
