namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// The options that choose what is derived, and in which form.
type internal DerivationOptions() =
    /// Whether to derive the reliability polynomial of a binary system, instead of the measures of the query.
    /// Its rows are the availability and, with a pivot, two conditional availabilities.
    member val Polynomial: bool = false with get, set

    /// The index of the component for the pivotal decomposition, or −1 for none. A pivot implies `Polynomial`.
    member val Pivot: int = -1 with get, set

    /// Whether to write every formula in symbols alone, without definitions.
    member val Expand: bool = false with get, set

    /// Whether like components share their symbols, after differentiation.
    member val Alike: bool = false with get, set

/// The solution of a system, and the means to finish terms that are built from it.
[<NoEquality; NoComparison>]
type internal SolvedSystem =
    {
        Solution: SymbolicSolution
        Simplify: Term[] -> SimplifiedTerm[]
        /// The sets of components that share their symbols in the simplified terms.
        LikeComponents: LikeComponents[]
    }

/// The simplified terms that answer a query, before they are laid out for printing.
[<NoEquality; NoComparison>]
type internal DerivedTerms =
    {
        Rows: (ResultKey * SimplifiedTerm)[]
        /// For a reliability polynomial, the same rows with i.i.d. components. Otherwise the array is empty.
        IidRows: (ResultKey * SimplifiedTerm)[]
        LikeComponents: LikeComponents[]
        Notes: string list
    }

/// The steps from an MDD to simplified terms that measures and reliability polynomials have in common.
module internal DerivedTerms =
    /// The longest formula that is written in symbols alone, in names and numbers. It is chosen by experience.
    [<Literal>]
    let private MaxSymbolsOnlyLength = 36.0

    /// Solves a system, given its MDD and the variables of that. `createTerms` gives the terms of all variables. It
    /// receives the system's components, under the names that their symbols get.
    let solve
        (table: DistributionTable)
        (mdd: SystemMdd, variables: Component[])
        (query: ResolvedQuery)
        (options: DerivationOptions)
        (createTerms: QuantityTerms -> Component[] -> ComponentTerms[])
        (triesSymbolsOnly: bool)
        : SolvedSystem =
        let sets =
            if options.Alike then
                LikeComponents.find query.System.Components
            else
                [||]

        let owners = LikeComponents.rename sets query.System.Components

        // The terms of components are created first, then those of modules, and then those of φ. Ids tell them apart.
        let quantities = QuantityTerms table.Graph
        let components = createTerms quantities owners
        let firstModuleId = table.Graph.Count

        let solution =
            SymbolicSolution(table, mdd, query, variables, components, quantities)

        let firstSystemId = (solution.Expectations.Probability 0).Id

        // A frequency 1/T stays unexpanded, so that a sum of frequencies is not brought to a common denominator.
        let isComponentTerm (term: Term) =
            match term.Node with
            | _ when term.Id >= firstModuleId || term.Operands.IsEmpty -> false
            | Divide(dividend, _) when dividend.IsOne -> true
            | _ -> term.Node.IsVariable || table.Graph.HasLabel term

        let isModuleTerm (term: Term) =
            term.Node.IsVariable && term.Id >= firstModuleId && term.Id < firstSystemId

        let settings =
            {
                IsComponentTerm = isComponentTerm
                IsModuleTerm = isModuleTerm
                IsGroupTotal = table.Graph.TryGetLabel >> Option.exists GroupLabels.IsTotal
                MaxSymbolsOnlyCost =
                    if triesSymbolsOnly || sets.Length > 0 then
                        MaxSymbolsOnlyLength
                    else
                        0.0
                SharesSymbols = sets.Length > 0
                Expands = options.Expand
            }

        let shareSymbols =
            if sets.Length > 0 then
                // Like members of a dependency group share their symbols, but their probabilities can differ.
                LikeComponents.merge
                    [|
                        for index, owner in Array.indexed owners do
                            if not (query.IsDependent index) then
                                owner.Name, components[index].Distribution
                    |]
            else
                id

        {
            Solution = solution
            Simplify = shareSymbols >> Simplifier.simplify table settings
            LikeComponents = sets
        }

    /// Returns the components that are inputs of φ.
    let usedComponents (mdd: SystemMdd) (query: ResolvedQuery) : Component[] =
        query.System.Components
        |> Array.indexed
        |> Array.filter (fun (index, _) -> mdd.IsInput[index])
        |> Array.map snd
