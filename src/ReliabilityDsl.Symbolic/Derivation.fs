// The algebra as its callers see it: Derivation.Of gives values, formulas and their printed forms.
namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// What is wanted in place of the scope's measures.
type internal DerivationOptions() =
    /// Whether to give the reliability polynomial of a binary system.
    /// Its rows are the availability and the pivot's conditional ones.
    member val Polynomial: bool = false with get, set

    /// The place of the component on which to split the polynomial, or −1. It implies the polynomial.
    member val Pivot: int = -1 with get, set

/// A quantity that the formulas are written in. Its kind is "stay", "probability" or "parameter";
/// a key that it lacks is null.
type internal DerivedSymbol =
    {
        Name: string
        Kind: string
        Value: float
        Component: string
        State: string
        Parameter: string
        Meaning: string
    }

/// A shared part. Its meaning is empty if it is only a piece that recurs.
type internal DerivedDefinition =
    {
        Name: string
        Formula: string
        Meaning: string
    }

/// A result whose value is that of its formula.
type internal DerivedRow = { Result: Result; Formula: string }

/// The closed forms of a system's measures in the long run. The formulas are written when they are first read.
[<Sealed>]
type internal Derivation private (scope: ResolvedQuery, answer: Answer) =
    let cells, formulas = Array.append answer.Rows answer.Alike |> Array.unzip
    let values = formulas |> Array.map _.Term |> Evaluation.values

    let results =
        Array.map2 (fun cell value -> scope.CreateResult(cell, 0, value, Method.Symbolic)) cells values

    let sheet = lazy Sheet.layOut formulas
    let written = Formula.toText Formula.plain

    let row place =
        {
            Result = results[place]
            Formula = written sheet.Value.Formulas[place]
        }

    let entry place formula =
        let cell = cells[place]

        if answer.Alike.Length = 0 then
            Document.entry results[place] formula
        else
            let isUpperHalf =
                cell.Component >= 0 && cell.State = scope.TypeOf(cell.Component).BestState

            Document.polynomial (place >= answer.Rows.Length) isUpperHalf results[place] formula

    let document () =
        {
            System = scope.System.Name
            Symbols = sheet.Value.Symbols
            Parts = sheet.Value.Parts
            Entries = sheet.Value.Formulas |> Seq.mapi entry |> List.ofSeq
            Notes = answer.Notes
        }

    /// Whether the measure has a closed form.
    static member Supports(measure: Measure) : bool = MeasureForms.exists measure

    /// Derives the rows of each of the scope's measures in turn.
    /// What has no closed form has a note in place of its rows.
    /// Throws LimitException if the formulas grow too large,
    /// and ModelException if the system has no reliability polynomial.
    static member Of(diagram: SystemMdd, scope: ResolvedQuery, budget: ResourceBudget, options: DerivationOptions) : Derivation =
        use graph = TermGraph.Within budget

        if options.Polynomial || options.Pivot >= 0 then
            let whole = ResolvedQuery(scope.System, AnalysisQuery [| Measure.Availability |], diagram.Values)
            Derivation(whole, PolynomialAnswer.derive (Laws graph) diagram whole options.Pivot)
        else
            Derivation(scope, MeasureAnswer.derive (Laws graph) diagram scope)

    /// The value of each row's formula. Reading only these spares the writing.
    member _.Results: Result[] = Array.take answer.Rows.Length results

    member _.Rows: DerivedRow[] = Array.init answer.Rows.Length row

    /// For a reliability polynomial, each row again with all components alike; otherwise empty.
    member _.Alike: DerivedRow[] =
        Array.init answer.Alike.Length ((+) answer.Rows.Length >> row)

    member _.Symbols: DerivedSymbol[] =
        [|
            for name, given in sheet.Value.Symbols ->
                {
                    Name = name.Text
                    Kind = given.Kind
                    Value = given.Value.ToDouble()
                    Component = given.Component
                    State = given.State
                    Parameter = given.Parameter
                    Meaning = given.Label.Meaning
                }
        |]

    /// Each comes after those that it uses.
    member _.Definitions: DerivedDefinition[] =
        [|
            for part in sheet.Value.Parts ->
                {
                    Name = part.Name.Text
                    Formula = written part.Formula
                    Meaning = part.Meaning
                }
        |]

    /// What has no closed form, and why. LaTeX, C# and Python carry them too.
    member _.Notes: string[] = Array.ofList answer.Notes

    member _.ToText() : string = PlainText.render (document ())
    member _.ToLatex() : string = Latex.render (document ())
    member _.ToMathMl() : Typeset = MathMl.render sheet.Value
    member _.ToCSharp() : string = Code.csharp (document ())
    member _.ToPython() : string = Code.python (document ())
