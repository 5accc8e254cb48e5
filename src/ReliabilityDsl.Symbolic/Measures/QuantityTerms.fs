namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl.Engine

/// Converts the times, rates and probabilities of a model to terms in its parameters.
type internal QuantityTerms(graph: TermGraph) =
    let terms = Dictionary<Quantity, Term>()
    let parameterDefinitions = List<Term * Term>()

    let operands (quantity: Quantity) =
        match quantity with
        | :? Quantity.Parameter as parameter -> [ parameter.Definition ]
        | :? Quantity.Transcendental -> []
        | :? Quantity.Operation as operation -> [ operation.Left; operation.Right ]
        | :? Quantity.Piece as piece -> [ piece.Formula ]
        | _ -> []

    let describeParameter (parameter: Quantity.Parameter) =
        {
            Label = createLabel "par" [ parameter.Name ] ("the parameter " + parameter.Name)
            Kind = SymbolKind.Parameter
            Value = parameter.Value
            Component = null
            State = null
            Parameter = parameter.Name
        }

    /// The operands of the quantity must already be converted.
    let convert (quantity: Quantity) =
        match quantity with
        // A formula does not hold for other values of a structural parameter, so that gets no symbol.
        | :? Quantity.Parameter as parameter when not parameter.IsStructural ->
            let symbol = graph.CreateDistinct(Symbol(describeParameter parameter))
            parameterDefinitions.Add(symbol, terms[parameter.Definition])
            symbol
        | :? Quantity.Transcendental -> graph.Number quantity.Value
        | :? Quantity.Operation as operation ->
            let left = terms[operation.Left]
            let right = terms[operation.Right]

            match operation.Operator with
            | ArithmeticOperator.Add -> add left right
            | ArithmeticOperator.Subtract -> subtract left right
            | ArithmeticOperator.Multiply -> multiply left right
            | ArithmeticOperator.Divide -> divideByNonZero left right
            | _ -> power left (int operation.Right.Value.Numerator)
        | :? Quantity.Piece as piece -> terms[piece.Formula]
        | _ -> graph.Number quantity.Value

    /// The symbol and the definition of each parameter converted so far. Each comes after the parameters that it uses.
    member _.ParameterDefinitions: (Term * Term) list = List.ofSeq parameterDefinitions

    /// Converts a quantity. It uses an explicit stack, because a chain of parameters can be very long.
    member _.ToTerm(root: Quantity) : Term =
        let pending = Stack [ root ]

        while not (terms.ContainsKey root) do
            match operands (pending.Peek()) |> List.tryFind (terms.ContainsKey >> not) with
            | Some operand -> pending.Push operand
            | None ->
                let quantity = pending.Pop()
                terms[quantity] <- convert quantity

        terms[root]
