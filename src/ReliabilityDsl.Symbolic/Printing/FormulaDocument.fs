namespace ReliabilityDsl.Symbolic

open ReliabilityDsl

/// What a printed result stands for.
type internal ResultSubject =
    | MeasureValue
    /// h(p), or h(1, p) or h(0, p) if it has the value of a pivot.
    | ReliabilityPolynomial of isIid: bool * pivotValue: int option

/// One printed result, with its formula and value.
[<NoEquality; NoComparison>]
type internal ResultEntry =
    {
        /// The name of the measure. Entries with the same heading are printed together.
        Heading: string
        Explanation: string
        /// The component, state, level and other keys of the result, in words.
        Keys: string
        Subject: ResultSubject
        Formula: Formula
        Result: Result
    }

    member this.Value: float = this.Result.Value

/// Everything that the output formats print about a derivation.
[<NoEquality; NoComparison>]
type internal FormulaDocument =
    {
        SystemName: string
        Symbols: (FormulaName * SymbolInfo) list
        Definitions: Definition list
        Entries: ResultEntry list
        Notes: string list
    }

/// Creates and describes the entries of a document.
module internal ResultEntry =
    let ofMeasure (result: Result) (formula: Formula) : ResultEntry =
        let keys =
            [
                if not (isNull result.Component) then
                    result.Component
                if not (isNull result.Parameter) then
                    result.Parameter
                if not (isNull result.State) then
                    "state " + result.State
                if not (isNull result.Versus) then
                    "versus " + result.Versus
                if result.Level.HasValue then
                    "level " + result.Level.Value.ToString()
            ]

        {
            Heading = result.Measure.Name
            Explanation = result.Measure.Meaning
            Keys = String.concat ", " keys
            Subject = MeasureValue
            Formula = formula
            Result = result
        }

    /// Creates the entry of h(p), or of h(1, p) or h(0, p) if the result has a pivot component.
    let ofPolynomial (isIid: bool) (pivotWorks: bool) (result: Result) (formula: Formula) : ResultEntry =
        let pivotValue =
            Option.ofObj result.Component
            |> Option.map (fun _ -> if pivotWorks then 1 else 0)

        {
            Heading = if isIid then "polynomial-alike" else "polynomial"
            Explanation =
                if isIid then
                    "The same polynomial if all components work with the same probability."
                else
                    "The probability that the system works, as a function of the component probabilities."
            Keys =
                if isNull result.Component then
                    "h(p)"
                elif pivotWorks then
                    "h(1, p), where " + result.Component + " works"
                else
                    "h(0, p), where " + result.Component + " has failed"
            Subject = ReliabilityPolynomial(isIid, pivotValue)
            Formula = formula
            Result = result
        }

    let title (entry: ResultEntry) : string =
        if entry.Keys = "" then
            entry.Heading
        else
            entry.Heading + " (" + entry.Keys + ")"
