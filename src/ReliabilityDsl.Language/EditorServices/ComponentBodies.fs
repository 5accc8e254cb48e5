/// Finds the bodies that declare the states of each component, without evaluating the model.
module internal ReliabilityDsl.Language.ComponentBodies

open System.Linq
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

let private tryBody (symbols: SymbolTable) (definition: ComponentDefinition) =
    match definition with
    | Inline body -> Some body
    | Instance call ->
        match symbols.TryFind call.Callee |> Option.map _.Kind with
        | Some(SymbolKind.Lifecycle lifecycle) -> Some lifecycle.Body
        | _ -> None

/// Returns the bodies of each component or array, one for each of its declarations. `binary` has none.
let findAll (bound: Binder.BoundModel) : ILookup<Symbol, Block<BodyItem> option> =
    let rec visit (line: Line<Statement>) =
        match line.Item with
        | Components(declarators, definition) ->
            [
                for declarator in declarators ->
                    bound.Symbols.Bindings[declarator.Name], tryBody bound.Symbols definition
            ]
        | ComponentLoop(_, inner) -> withStackGuard (fun () -> List.collect visit inner.Lines)
        | _ -> []

    (List.collect visit bound.Syntax.Statements.Lines).ToLookup(fst, snd)

/// Returns the names of the states that a body declares, without their indices.
let stateNames (body: Block<BodyItem>) : string list =
    [
        for line in bodyStatements body do
            match line.Item with
            | StateItem state -> state.State.Name.Text
            | _ -> ()
    ]
