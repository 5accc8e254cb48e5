/// Chooses the subterms that are printed as definitions (common subexpression elimination), and their order.
/// A length is a number of names and numbers. The thresholds are chosen by experience.
module internal ReliabilityDsl.Symbolic.DefinitionSelection

open System.Collections.Generic

/// The longest formula. This also limits the nesting to a depth that Python and SymPy can parse.
[<Literal>]
let private MaxLength = 100

/// The longest result that may be written in full more than once.
[<Literal>]
let MaxRepeatedLength = 24

/// A term of at most this length is so short that it gets a definition only if it has a label.
[<Literal>]
let private ShortLength = 3

/// A term without a label gets a definition only if that saves more than this length.
[<Literal>]
let private MinSaving = 6

/// A negation or reciprocal never gets a definition. It is written at each use, so its uses count for its operand.
let private isTransparent (term: Term) =
    match term.Node with
    | Negate _ -> true
    | Divide(dividend, _) -> dividend.IsOne
    | _ -> false

/// A short product of probabilities may occur elsewhere by coincidence, and there its label would be misleading.
/// The number of visits n is an exception.
let private isCoincidentalProduct (term: Term) (label: TermLabel) (length: int) =
    label.Stem <> "n"
    && length <= ShortLength
    && term.Node.IsMultiply
    && not (List.exists isTransparent term.Operands)

/// Counts, by term id, the uses as an operand and the uses as a result.
let private countUses (terms: Term[]) (roots: Term[]) =
    let operandUses = Array.create roots[0].Graph.Count 0
    let resultUses = Array.create roots[0].Graph.Count 0

    for root in roots do
        resultUses[root.Id] <- resultUses[root.Id] + 1

    for term in Array.rev terms do
        for operand in term.Operands do
            if isTransparent term then
                operandUses[operand.Id] <- operandUses[operand.Id] + operandUses[term.Id]
                resultUses[operand.Id] <- resultUses[operand.Id] + resultUses[term.Id]
            else
                operandUses[operand.Id] <- operandUses[operand.Id] + 1

    operandUses, resultUses

let private deservesDefinition (term: Term) (length: int) (operandUses: int) (resultUses: int) =
    let uses = operandUses + resultUses

    match term.Graph.TryGetLabel term with
    | _ when isTransparent term || length < 2 -> false
    | _ when operandUses = 0 -> uses > 1 && length > MaxRepeatedLength && System.Double.IsFinite term.FloatValue
    | Some label when isCoincidentalProduct term label length -> false
    | Some _ -> uses > 1 || length > 2
    | None -> (uses - 1) * (length - 1) > MinSaving && length > ShortLength

/// Returns the terms that get a definition. Any other term that is used twice is short, so the length of the output is
/// linear in the size of the term graph.
let select (roots: Term[]) : HashSet<Term> =
    let defined = HashSet<Term>()

    if roots.Length > 0 then
        let terms = subterms roots
        let operandUses, resultUses = countUses terms roots
        let lengths = Array.create roots[0].Graph.Count 1

        let printedLength (term: Term) =
            if defined.Contains term then 1 else lengths[term.Id]

        for term in terms do
            if not term.Operands.IsEmpty then
                while List.sumBy printedLength term.Operands > MaxLength do
                    defined.Add(List.maxBy printedLength term.Operands) |> ignore

                lengths[term.Id] <-
                    if isTransparent term then
                        printedLength (List.last term.Operands)
                    else
                        List.sumBy printedLength term.Operands

                if deservesDefinition term lengths[term.Id] operandUses[term.Id] resultUses[term.Id] then
                    defined.Add term |> ignore

    defined

/// Sorts the definitions. Those that depend on a single component come first, component by component. The others follow
/// in the order in which the results need them. `terms` are all subterms of the roots, with operands first.
let sortForReading (terms: Term[]) (roots: Term[]) (defined: HashSet<Term>) : Term seq =
    let idCount = if terms.Length = 0 then 0 else (Array.last terms).Id + 1
    let componentIndices = Dictionary<string, int>()
    let minComponent = Array.create idCount idCount
    let maxComponent = Array.create idCount -1

    for term in terms do
        match term.Node with
        | Symbol symbol ->
            componentIndices.TryAdd(string symbol.Component, componentIndices.Count)
            |> ignore

            minComponent[term.Id] <- componentIndices[string symbol.Component]
            maxComponent[term.Id] <- minComponent[term.Id]
        | _ ->
            for operand in term.Operands do
                minComponent[term.Id] <- min minComponent[term.Id] minComponent[operand.Id]
                maxComponent[term.Id] <- max maxComponent[term.Id] maxComponent[operand.Id]

    let firstResult = Array.create idCount roots.Length

    roots
    |> Array.iteri (fun index root -> firstResult[root.Id] <- min index firstResult[root.Id])

    for term in Array.rev terms do
        for operand in term.Operands do
            firstResult[operand.Id] <- min firstResult[operand.Id] firstResult[term.Id]

    let section (term: Term) =
        if minComponent[term.Id] >= maxComponent[term.Id] then
            maxComponent[term.Id]
        else
            componentIndices.Count + firstResult[term.Id]

    defined
    |> Seq.sortBy (fun term -> int64 (section term) * int64 idCount + int64 term.Id)
