namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// The simplified terms that answer a query, before they are laid out for printing.
[<NoEquality; NoComparison>]
type internal DerivedTerms =
    {
        Rows: (ResultKey * SimplifiedTerm)[]
        /// For a reliability polynomial, the same rows with i.i.d. components. Otherwise the array is empty.
        IidRows: (ResultKey * SimplifiedTerm)[]
        Notes: string list
    }

/// The steps from an MDD to simplified terms that measures and reliability polynomials have in common.
module internal DerivedTerms =
    /// The longest formula that is written in symbols alone, in names and numbers. It is chosen by experience.
    [<Literal>]
    let private MaxSymbolsOnlyLength = 36.0

    /// Returns the solution of a system, and the function that simplifies terms of this solution.
    let solve
        (table: DistributionTable)
        (mdd: SystemMdd)
        (query: ResolvedQuery)
        (createTerms: Component -> ComponentTerms)
        (triesSymbolsOnly: bool)
        : SymbolicSolution * (Term[] -> SimplifiedTerm[]) =
        // The terms of components are created first, then those of modules, and then those of φ. Ids tell them apart.
        let components = Array.map createTerms query.System.Components
        let firstModuleId = table.Graph.Count
        let solution = SymbolicSolution(table, mdd, query, components)
        let firstSystemId = (solution.Expectations.Probability 0).Id

        // A frequency 1/T stays unexpanded, so that a sum of frequencies is not brought to a common denominator.
        let isComponentTerm (term: Term) =
            match term.Node with
            | _ when term.Id >= firstModuleId || term.Operands.IsEmpty -> false
            | Divide(dividend, _) when dividend.IsOne -> true
            | _ -> term.Node.IsVariable || table.Graph.HasLabel term

        let isModuleTerm (term: Term) =
            term.Node.IsVariable && term.Id >= firstModuleId && term.Id < firstSystemId

        let maxSymbolsOnlyCost = if triesSymbolsOnly then MaxSymbolsOnlyLength else 0.0
        solution, Simplifier.simplify table isComponentTerm isModuleTerm maxSymbolsOnlyCost

    /// Returns the components that are inputs of φ.
    let usedComponents (mdd: SystemMdd) (query: ResolvedQuery) : Component[] =
        query.System.Components
        |> Array.indexed
        |> Array.filter (fun (index, _) -> mdd.IsInput[index])
        |> Array.map snd
