namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// The closed forms from which the measures are defined. It is to them what the engine's `SystemView` is to numbers.
type internal Solution(laws: Laws, diagram: SystemMdd, scope: ResolvedQuery, forms: ComponentForm[]) =
    let graph, values = laws.Graph, diagram.Values
    let inputs = forms |> Array.map _.Law
    let isInput = HashSet<Law> inputs
    let system = SystemForm(laws, diagram, scope.System.Components, inputs)
    let expectations = Expectations(laws, system.Law, values)
    let slopes = Slopes(laws, scope, inputs, expectations)
    let comparisons = Comparisons(graph, diagram, scope, forms, system, slopes)

    /// The law of φ with one component held at a rank. It has no subtraction, but costs a pass of its own.
    let held =
        memoise (fun (part: int, rank: int) ->
            let certain =
                inputs[part].Shares
                |> Array.mapi (fun other share -> share, (if other = rank then graph.One else graph.Zero))
                |> dict

            let images = Dictionary<Term, Term>(certain)

            for term in cone (fun term -> laws.Of term |> Option.exists isInput.Contains) system.Law.Shares do
                if
                    List.exists images.ContainsKey term.Operands
                    && not (laws.Of term |> Option.exists isInput.Contains)
                then
                    images[term] <- rebuild (fun operand -> images.GetValueOrDefault(operand, operand)) term

            system.Law.Shares
            |> Array.map (fun share -> images.GetValueOrDefault(share, share)))

    /// In a larger system a conditional value is the whole plus its excess, which needs no pass for each state.
    let canHold = diagram.EdgeCount * int64 scope.Components.Length <= 20_000L

    member _.Laws: Laws = laws
    member _.Graph: TermGraph = graph
    member _.Scope: ResolvedQuery = scope
    member _.Forms: ComponentForm[] = forms
    member _.Expectations: Expectations = expectations
    member _.Slopes: Slopes = slopes
    member _.Comparisons: Comparisons = comparisons

    /// Whether φ has the component among its inputs.
    member _.Uses(part: int) : bool = diagram.IsInput[part]

    /// The law of φ with a component held at a rank.
    member _.Held(part: int, rank: int) : Term[] = held (part, rank)

    /// h(j) or ξ(j).
    member _.Conditional(target: Target, part: int, rank: int) : Term =
        match target with
        | Reaches level when canHold && level > 0 -> sum graph (held (part, rank)).[level..]
        | Mean when canHold -> Seq.map2 (graph.Number >> multiply) values (held (part, rank)) |> sum graph
        | _ -> add (expectations.Expected target) (slopes.Excess(target, part, rank))

    /// Q(j).
    member _.ConditionalShortfall(level: int, part: int, rank: int) : Term =
        if canHold && level < values.Length then
            sum graph (held (part, rank)).[.. level - 1]
        else
            subtract (expectations.Shortfall level) (slopes.Excess(Reaches level, part, rank))
