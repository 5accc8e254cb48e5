/// Compares formulas with the enumeration of all state vectors, also at values other than those of the model.
module ReliabilityDsl.Symbolic.Tests.EnumerationTests

open System
open FsCheck
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let private enumerableMeasures =
    derivableMeasures
    |> Array.filter (fun measure -> not (measure.HasAnyKey(MeasureKeys.Subcomponent ||| MeasureKeys.Parameter)))

/// Returns a system with the same structure function, but other mean sojourn times and probabilities.
let private withOtherData (system: MultistateSystem) =
    let changeData index (owner: Component) =
        let weights =
            owner.Type.States
            |> Array.mapi (fun state _ -> rational (1 + (7 * index + 5 * state) % 11))

        let states data =
            Array.map2
                (fun (state: State) weight -> struct (state.Name, state.Value, data weight))
                owner.Type.States
                weights

        match owner.Type with
        | :? ComponentType.Static ->
            Component.WithProbabilities(owner.Name, states (fun weight -> weight / Array.reduce (+) weights))
        | _ -> Component.LifeCycle(owner.Name, states Distribution.Fixed)

    MultistateSystem(system.Name, Array.mapi changeData system.Components, system.Structure, [||])

let private symbolValueIn (system: MultistateSystem) (symbol: DerivedSymbol) =
    let componentType = system.Components[system.IndexOf symbol.Component].Type

    let state =
        componentType.States |> Array.findIndex (fun state -> state.Name = symbol.State)

    if symbol.Kind = SymbolKind.MeanSojournTime then
        componentType.Transitions[state].Time.ExactMean.Value
    else
        componentType.InitialDistribution[state].Value

/// The oracle computes b1 and b2 from the pivotal formula ν(j) (h(j) − h). The derivation differentiates h instead.
let private assertAgreesWithEnumeration (query: AnalysisQuery) (system: MultistateSystem) =
    let derivation = derive query system
    let other = withOtherData system
    let oracle = EnumerationOracle system
    let otherOracle = EnumerationOracle other

    for result, printed in
        Array.zip derivation.Results (FormulaInterpreter.evaluateExactly (symbolValueIn other) derivation) do
        assertClose 1e-15 (oracle.ValueOf result) result.Value result
        let expected = otherOracle.ValueOf result
        assertClose 1e-15 (if Double.IsFinite expected then expected else nan) printed result

let private assertAllAgree (systems: Arbitrary<RandomModel>) (cases: int) =
    let check (random: RandomModel) =
        let values = (Exactly.Diagram random.Model.System).Values

        let levels =
            if values.Length > 5 then
                [| values[1]; values[values.Length / 2]; Array.last values |]
            else
                null

        assertAgreesWithEnumeration (AnalysisQuery(enumerableMeasures, Levels = levels)) random.Model.System

    Seeded.ForAll(systems, cases, Action<_> check)

[<Fact>]
let ``Derive_AnyStructure_AgreesWithEnumeration`` () : unit = assertAllAgree RandomModel.Any 30

[<Fact>]
let ``Derive_MonotoneStructure_AgreesWithEnumeration`` () : unit = assertAllAgree RandomModel.Monotone 20

[<Fact>]
let ``Derive_FlowNetwork_AgreesWithEnumeration`` () : unit = assertAllAgree RandomModel.Flows 15

[<Fact>]
let ``Derive_Connectivity_AgreesWithEnumeration`` () : unit =
    assertAllAgree RandomModel.Connectivity 8

[<Fact>]
let ``Derive_FaultTree_AgreesWithEnumeration`` () : unit =
    assertAllAgree RandomModel.Binary 8
    assertAllAgree RandomModel.BinaryWithNegations 8

[<Fact>]
let ``Derive_ChosenLevelsComponentsAndJointMembers_AgreesWithEnumeration`` () : unit =
    let check (random: RandomModel) =
        let joint =
            if random.Model.Components.Count < 3 then
                null
            else
                [| 2; 0; 1 |]

        let levels =
            [|
                rational -50
                rational 0
                rational 3 / rational 4
                rational 2
                rational 1000
            |]

        assertAgreesWithEnumeration
            (AnalysisQuery(enumerableMeasures, Levels = levels, Components = [| 0 |], JointMembers = joint))
            random.Model.System

    Seeded.ForAll(RandomModel.Any, 20, Action<_> check)
