// This file is the entry point of the project. A `Derivation` gives values, formulas and their printed forms.
namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// An input quantity of the formulas. A key that does not apply to it is null.
type internal DerivedSymbol =
    {
        Name: string
        /// One of the values in `SymbolKind`.
        Kind: string
        Value: float
        /// For a symbol that like components share, this is the first of them.
        Component: string
        /// All components that share the symbol. The array is empty if the symbol is not shared.
        SharedBy: string[]
        State: string
        Parameter: string
        Meaning: string
    }

/// A named subexpression, as text. Its meaning is empty if it has a name only because it is repeated or long.
type internal DerivedDefinition =
    {
        Name: string
        Formula: string
        Meaning: string
    }

/// A formula as text, and the result that holds its keys and its value.
type internal DerivedRow = { Result: Result; Formula: string }

/// The closed forms of the steady-state measures of a system. The formulas are converted to text only when needed.
[<Sealed>]
type internal Derivation private (query: ResolvedQuery, derived: DerivedTerms) =
    // In these arrays, the rows with i.i.d. components follow the ordinary rows.
    let keys, terms = Array.append derived.Rows derived.IidRows |> Array.unzip
    let rowCount = derived.Rows.Length

    let results =
        terms
        |> Array.map _.Term
        |> Evaluation.evaluate
        |> Array.map2 (fun key value -> query.CreateResult(key, 0, value, Method.Symbolic)) keys

    let likeComponents =
        derived.LikeComponents |> Seq.map (fun set -> set.Name, set) |> Map

    let tryFindSet (symbol: SymbolInfo) =
        Option.ofObj symbol.Component |> Option.bind likeComponents.TryFind

    let explainSharing (name: FormulaName, symbol: SymbolInfo) =
        match tryFindSet symbol with
        | Some set ->
            name,
            { symbol with
                Label.Meaning = symbol.Label.Meaning + "; " + LikeComponents.describe set
            }
        | None -> name, symbol

    let layout =
        lazy
            let created = FormulaLayout.create terms

            { created with
                Symbols = List.map explainSharing created.Symbols
            }

    let format = InfixNotation.format InfixNotation.plain

    let createRow index =
        {
            Result = results[index]
            Formula = format layout.Value.Formulas[index]
        }

    let createEntry index formula =
        if derived.IidRows.Length = 0 then
            ResultEntry.ofMeasure results[index] formula
        else
            let key = keys[index]

            let pivotWorks =
                key.Component >= 0 && key.State = query.TypeOf(key.Component).BestState

            ResultEntry.ofPolynomial (index >= rowCount) pivotWorks results[index] formula

    let createDocument () =
        {
            SystemName = query.System.Name
            Symbols = layout.Value.Symbols
            Definitions = layout.Value.Definitions
            Entries = layout.Value.Formulas |> Seq.mapi createEntry |> List.ofSeq
            Notes = derived.Notes
        }

    /// Tells whether the measure has a closed form, for at least some systems.
    static member HasClosedForm(measure: Measure) : bool = MeasureDerivation.isDefined measure

    /// Derives the rows of each measure in the query. A measure or parameter without a closed form gets a note instead.
    /// Throws LimitException if the formulas grow too large.
    /// Throws ModelException if the options ask for a reliability polynomial that the system does not have.
    static member Derive
        (mdd: SystemMdd, query: ResolvedQuery, budget: ResourceBudget, options: DerivationOptions)
        : Derivation =
        if query.System.Shared.IsScheduled || query.System.Shared.Storages.Length > 0 then
            let reason =
                "a model with a calendar, a scheduled event or a storage has no closed forms"

            raise (ChainStateLimit.Refuse reason)

        use graph = TermGraph.Create budget
        let table = DistributionTable graph

        if options.Polynomial || options.Pivot >= 0 then
            let availabilityQuery =
                ResolvedQuery(query.System, AnalysisQuery [| Measure.Availability |], mdd.Values)

            Derivation(availabilityQuery, PolynomialDerivation.derive table mdd availabilityQuery options)
        else
            Derivation(query, MeasureDerivation.derive table mdd query options)

    /// The value of each formula. This is faster than `Rows`, because it does not convert the formulas to text.
    member _.Results: Result[] = Array.take rowCount results

    member _.Rows: DerivedRow[] = Array.init rowCount createRow

    /// For a reliability polynomial, the same rows with i.i.d. components. Otherwise the array is empty.
    member _.IidRows: DerivedRow[] =
        Array.init derived.IidRows.Length (fun index -> createRow (rowCount + index))

    member _.Symbols: DerivedSymbol[] =
        [|
            for name, symbol in layout.Value.Symbols ->
                let sharedBy = tryFindSet symbol |> Option.map _.Members |> Option.defaultValue [||]

                {
                    Name = name.Text
                    Kind = symbol.Kind
                    Value = symbol.Value.ToDouble()
                    Component = Array.tryHead sharedBy |> Option.defaultValue symbol.Component
                    SharedBy = sharedBy
                    State = symbol.State
                    Parameter = symbol.Parameter
                    Meaning = symbol.Label.Meaning
                }
        |]

    /// Each definition comes after the definitions that it uses.
    member _.Definitions: DerivedDefinition[] =
        [|
            for definition in layout.Value.Definitions ->
                {
                    Name = definition.Name.Text
                    Formula = format definition.Formula
                    Meaning = definition.Meaning
                }
        |]

    /// The notes say what has no closed form, and why. The LaTeX, C# and Python output includes them.
    member _.Notes: string[] = Array.ofList derived.Notes

    member _.ToText() : string = PlainText.render (createDocument ())
    member _.ToLatex() : string = Latex.render (createDocument ())
    member _.ToMathMl() : MathMlDocument = MathMl.render layout.Value

    member _.ToCSharp() : string =
        SourceCode.renderCSharp (createDocument ())

    member _.ToPython() : string =
        SourceCode.renderPython (createDocument ())
