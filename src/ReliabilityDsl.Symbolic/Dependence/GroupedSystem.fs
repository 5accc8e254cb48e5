namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Dependence
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Engine.StructureFunctions

/// A system in which each dependency group is one variable of the MDD. That variable has the index of the group's first
/// member, and the other members are constants. A system without groups stays as it is.
/// `keys` are the rows to derive. The constructor throws LimitException if a Markov chain that they need is too large.
type internal GroupedSystem(table: DistributionTable, mdd: SystemMdd, query: ResolvedQuery, keys: ResultKey[]) =
    let system = query.System
    let groups = system.DependencyGroups
    let limit = ChainStateLimit()

    let structure =
        lazy GroupedStructure(system, groups, StructureGraph.FromSystem(system).Root)

    let chains =
        groups
        |> Array.mapi (fun index group ->
            GroupChains(system, group, structure.Value.Outputs[index], limit, table.Graph.Memory))

    let indexGroupsBy (elements: DependencyGroup -> int seq) =
        dict
            [
                for index, group in Array.indexed groups do
                    for element in elements group -> element, index
            ]

    let groupByCause =
        indexGroupsBy (fun group -> Seq.append group.Components (Seq.map ((+) system.Components.Length) group.Events))

    let groupByResource =
        indexGroupsBy (fun group -> Seq.append group.Crews (Seq.map ((+) system.Shared.Crews.Length) group.Stocks))

    let tryFindGroup (key: ResultKey) =
        let byElement, element =
            if key.Measure.HasAnyKey MeasureKeys.Crew then
                groupByResource, key.Item
            else
                groupByCause, key.Component

        match byElement.TryGetValue element with
        | true, index -> Some index
        | _ -> None

    // The values of a group's variable are known only after all its chains are generated.
    let generateChains () =
        for group in chains |> Array.filter _.IsUsed do
            group.Natural |> ignore

        for key in keys do
            for index in
                tryFindGroup key
                |> Option.filter (fun index -> chains[index].IsUsed)
                |> Option.toList do
                for state in DependentMeasureTerms.heldStates query key do
                    chains[index].Holding(key.Component, state) |> ignore

    let variables, reducedMdd =
        if groups.Length = 0 then
            system.Components, mdd
        else
            generateChains ()
            let struct (reduced, built) = structure.Value.Reduce table.Graph.Memory.Budget
            reduced.Components, built.StoreNodes table.Graph.Memory.Budget

    let solvedGroups = List<Lazy<GroupTerms>>()

    member _.Mdd: SystemMdd = reducedMdd

    /// The variables of `Mdd`.
    member _.Variables: Component[] = variables

    /// Tells whether a row has a formula. The rows of a group have one only for some measures.
    static member HasFormula(query: ResolvedQuery, key: ResultKey) : bool =
        if query.System.DependencyGroups.Length = 0 then
            true
        elif key.Measure.HasAnyKey MeasureKeys.Contrast then
            not (Array.exists query.IsDependent query.Contrasts[key.Item].Members)
        elif key.Measure.HasAnyKey MeasureKeys.Subcomponent then
            false
        else
            not (query.IsDependent key.Component)
            || DependentMeasureTerms.isDefined key.Measure

    /// Creates the terms of each variable. `owners` are the components, under the names that their symbols get.
    member _.CreateTerms
        (quantities: QuantityTerms, ofIndependent: Component -> ComponentTerms, owners: Component[])
        : ComponentTerms[] =
        for index, group in Array.indexed chains do
            let solve () =
                let rates = GroupRates(table, quantities, owners, group.Natural.Model)
                GroupTerms(table, group, rates, variables[group.Group.Components[0]], "G" + string (index + 1))

            solvedGroups.Add(lazy solve ())

        owners
        |> Array.mapi (fun index owner ->
            match groupByCause.TryGetValue index with
            | true, group when chains[group].IsUsed && groups[group].Components[0] = index ->
                solvedGroups[group].Value.ToComponentTerms()
            | true, _ -> ofIndependent variables[index]
            | _ -> ofIndependent owner)

    /// Returns a function that builds the term of a row. The solution must come from `CreateTerms`.
    member _.CreateBuilder(solution: SymbolicSolution) : ResultKey -> Term =
        let ofSystem = MeasureTerms.createBuilder solution

        fun key ->
            match tryFindGroup key with
            | Some index -> DependentMeasureTerms.build solution ofSystem (chains[index], solvedGroups[index]) key
            | None when key.Measure.HasAnyKey MeasureKeys.Crew -> table.Graph.Zero
            | None when key.Component >= system.Components.Length ->
                // An event that moves no component causes no failure.
                divide table.Graph.Zero (ofSystem (ResultKey(Measure.FailureFrequency, Level = key.Level)))
            | None -> ofSystem key

    /// Returns the reason why a group allows no formula for the sensitivities to a parameter, if there is one.
    member _.TryFindRestriction(parameterIndex: int) : string option =
        chains
        |> Seq.filter _.IsUsed
        |> Seq.tryPick _.TryFindRestriction(query.Parameters, system.Parameters[parameterIndex])
