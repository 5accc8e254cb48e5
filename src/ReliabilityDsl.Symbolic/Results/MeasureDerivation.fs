/// Derives the formulas of the measures in a query, and writes a note for each measure that has none.
module internal ReliabilityDsl.Symbolic.MeasureDerivation

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic

// Formulas in symbols alone are tried only up to these numbers of components. With more, they are seldom short.
[<Literal>]
let private MaxSymbolsOnlyComponents = 2

[<Literal>]
let private MaxSymbolsOnlyStaticBinaryComponents = 5

let private triesSymbolsOnly (components: Component[]) =
    let isStaticBinary (owner: Component) =
        owner.Type :? ComponentType.Static && owner.Type.States.Length = 2

    components.Length <= MaxSymbolsOnlyComponents
    || (components.Length <= MaxSymbolsOnlyStaticBinaryComponents
        && Array.forall isStaticBinary components)

let private createComponentTerms (table: DistributionTable) (owner: Component) =
    match owner.Type with
    | :? ComponentType.Static as staticType -> CyclicComponent.ofProbabilities table owner staticType.Probabilities
    | :? ComponentType.LifeCycle as cycle -> CyclicComponent.ofLifeCycle table owner cycle
    | _ -> SemiMarkovComponent(table, owner).CreateTerms()

/// Tells whether the row is a derivative with respect to a mean sojourn time in a state with several transitions.
/// It holds their probabilities fixed, although a change of the times in the model could change them.
let private holdsTransitionProbabilitiesFixed (query: ResolvedQuery) (key: ResultKey) =
    key.Measure.RequiresSojournTime
    && not (query.IsDependent key.Component)
    && query.TypeOf key.Component :? ComponentType.SemiMarkov
    && EmbeddedDtmc.ForComponentType(query.TypeOf key.Component).Sojourns[key.State].Transitions.Length > 1

/// Tells whether the measure has a steady-state formula, for at least some systems.
let isDefined (measure: Measure) : bool =
    MeasureTerms.isDefined measure || DependentMeasureTerms.isDefined measure

let derive
    (table: DistributionTable)
    (mdd: SystemMdd)
    (query: ResolvedQuery)
    (options: DerivationOptions)
    : DerivedTerms =
    let hasFormula (measure: Measure) =
        query.When.IsSteadyState
        && isDefined measure
        && not (measure.UsesLifetimeFormula query)

    let derivable, underivable = Array.partition hasFormula query.Requested.Measures

    let candidateKeys, dependentKeys =
        derivable
        |> Array.collect (fun measure -> query.ListKeys(measure).ToArray())
        |> Array.partition (fun key -> GroupedSystem.HasFormula(query, key))

    let grouped = GroupedSystem(table, mdd, query, candidateKeys)

    let createTerms quantities owners =
        grouped.CreateTerms(quantities, createComponentTerms table, owners)

    let solved =
        DerivedTerms.usedComponents mdd query
        |> triesSymbolsOnly
        |> DerivedTerms.solve table (grouped.Mdd, grouped.Variables) query options createTerms

    let restriction =
        memoize (fun parameter ->
            SensitivityRestrictions.tryFindReason solved.Solution parameter
            |> Option.orElseWith (fun () -> grouped.TryFindRestriction parameter))

    let isRestricted (key: ResultKey) =
        key.Measure.HasAnyKey MeasureKeys.Parameter && (restriction key.Item).IsSome

    let restrictedKeys, keys = Array.partition isRestricted candidateKeys

    let restrictionNote parameter =
        System.String.Format(
            "the sensitivities to {0} have no closed form: {1}; if the derivative exists, rel analyze gives its value",
            query.System.Parameters[parameter].Name,
            (restriction parameter).Value
        )

    {
        Rows =
            keys
            |> Array.map (grouped.CreateBuilder solved.Solution)
            |> solved.Simplify
            |> Array.zip keys
        IidRows = [||]
        LikeComponents = solved.LikeComponents
        Notes =
            [
                for measure in underivable do
                    measure.Name
                    + " has no closed form for this model; rel analyze gives its values"
                for measure in dependentKeys |> Array.map _.Measure |> Array.distinct do
                    measure.Name
                    + " has no closed form for dependent components; rel analyze gives its values"
                for parameter in restrictedKeys |> Array.map _.Item |> Array.distinct do
                    restrictionNote parameter
                if options.Alike && solved.LikeComponents.Length = 0 then
                    "no two components have the same states, distributions and probabilities, so none share symbols"
                if Array.exists (holdsTransitionProbabilitiesFixed query) keys then
                    "b1 and b2 of a process hold its transition probabilities P fixed; "
                    + "the probabilities of the transitions from one state sum to 1"
            ]
    }
