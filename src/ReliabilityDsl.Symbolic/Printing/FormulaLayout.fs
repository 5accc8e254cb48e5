namespace ReliabilityDsl.Symbolic

open System.Collections.Generic

/// A named subexpression. Its meaning is empty if it has a name only because it is repeated or long.
type internal Definition =
    {
        Name: FormulaName
        Meaning: string
        Formula: Formula
    }

/// The terms of a derivation, arranged for reading.
type internal FormulaLayout =
    {
        /// The symbols that the formulas use.
        Symbols: (FormulaName * SymbolInfo) list
        /// Each definition comes after the definitions that it uses.
        Definitions: Definition list
        /// The formula of each result.
        Formulas: Formula[]
    }

/// Names the symbols and definitions of a derivation, and converts its terms to formulas.
module internal FormulaLayout =
    let create (results: SimplifiedTerm[]) : FormulaLayout =
        let roots = results |> Array.map _.Term
        let terms = subterms roots
        let generator = NameGenerator()
        let names = Dictionary<Term, FormulaName>()
        let unlabelledCount = ref 0

        let tryGetName term =
            match names.TryGetValue term with
            | true, name -> Some name
            | _ -> None

        let tryGetSymbolName (term: Term) =
            if term.Node.IsSymbol then tryGetName term else None

        let symbols =
            [
                for term in terms do
                    match term.Node with
                    | Symbol symbol ->
                        names[term] <- generator.CreateName symbol.Label
                        names[term], symbol
                    | _ -> ()
            ]

        let nextNumberedLabel () =
            unlabelledCount.Value <- unlabelledCount.Value + 1
            createLabel "t" [ string unlabelledCount.Value ] ""

        let define (term: Term) =
            let label = term.Graph.TryGetLabel term |> Option.defaultWith nextNumberedLabel
            names[term] <- generator.CreateName label

            {
                Name = names[term]
                Meaning = label.Meaning
                Formula = Formula.ofTerm tryGetName term
            }

        let definitions =
            results
            |> Array.filter (_.UsesSymbolsOnly >> not)
            |> Array.map _.Term
            |> DefinitionSelection.select
            |> DefinitionSelection.sortForReading terms roots
            |> Seq.map define
            |> List.ofSeq

        let toFormula (result: SimplifiedTerm) =
            if result.UsesSymbolsOnly then
                Formula.ofTerm tryGetSymbolName result.Term
            else
                // A result that is also a definition is written in full again only if it is short.
                let formula = Formula.ofTerm tryGetName result.Term

                match tryGetName result.Term with
                | Some name when Formula.length formula > DefinitionSelection.MaxRepeatedLength -> Formula.Name name
                | _ -> formula

        {
            Symbols = symbols
            Definitions = definitions
            Formulas = Array.map toFormula results
        }
