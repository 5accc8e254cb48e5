namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl.Engine

/// The times, rates and probabilities of a model as terms in its parameters.
type internal Quantities(graph: TermGraph) =
    let terms = Dictionary<Quantity, Term>()
    let definitions = List<Term * Term>()

    let operands (quantity: Quantity) =
        match quantity with
        | :? Quantity.Parameter as parameter -> [ parameter.Definition ]
        | :? Quantity.Transcendental -> []
        | :? Quantity.Operation as operation -> [ operation.Left; operation.Right ]
        | :? Quantity.Piece as piece -> [ piece.Formula ]
        | _ -> []

    let symbol (parameter: Quantity.Parameter) =
        {
            Label = label "par" [ parameter.Name ] ("the parameter " + parameter.Name)
            Kind = "parameter"
            Value = parameter.Value
            Component = null
            State = null
            Parameter = parameter.Name
        }

    let build (quantity: Quantity) =
        match quantity with
        | :? Quantity.Parameter as parameter ->
            let term = graph.Fresh(Symbol(symbol parameter))
            definitions.Add(term, terms[parameter.Definition])
            term
        | :? Quantity.Transcendental -> graph.Number quantity.Value
        | :? Quantity.Operation as operation ->
            let left, right = terms[operation.Left], terms[operation.Right]

            match operation.Operator with
            | ArithmeticOperator.Add -> add left right
            | ArithmeticOperator.Subtract -> subtract left right
            | ArithmeticOperator.Multiply -> multiply left right
            | ArithmeticOperator.Divide -> over left right
            | _ -> power left (int operation.Right.Value.Numerator)
        | :? Quantity.Piece as piece -> terms[piece.Formula]
        | _ -> graph.Number quantity.Value

    /// Each parameter met so far with its definition, after the parameters that it is defined by.
    member _.Definitions: (Term * Term) list = List.ofSeq definitions

    member _.Of(root: Quantity) : Term =
        let pending = Stack [ root ]

        while not (terms.ContainsKey root) do
            match operands (pending.Peek()) |> List.tryFind (terms.ContainsKey >> not) with
            | Some operand -> pending.Push operand
            | None ->
                let quantity = pending.Pop()
                terms[quantity] <- build quantity

        terms[root]
