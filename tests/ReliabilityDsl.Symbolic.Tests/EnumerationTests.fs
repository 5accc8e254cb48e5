module ReliabilityDsl.Symbolic.Tests.EnumerationTests

open System
open FsCheck
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let private enumerable =
    everything
    |> Array.filter (fun measure -> not (measure.HasAnyKey(MeasureKeys.Subcomponent ||| MeasureKeys.Parameter)))

/// The same structure, with other mean stays and probabilities.
let private elsewhere (system: MultistateSystem) =
    let moved place (part: Component) =
        let weights =
            part.Type.States
            |> Array.mapi (fun state _ -> whole (1 + (7 * place + 5 * state) % 11))

        let states data =
            Array.map2
                (fun (state: State) weight -> struct (state.Name, state.Value, data weight))
                part.Type.States
                weights

        match part.Type with
        | :? ComponentType.Static ->
            Component.WithProbabilities(part.Name, states (fun weight -> weight / Array.reduce (+) weights))
        | _ -> Component.LifeCycle(part.Name, states Distribution.Fixed)

    MultistateSystem(system.Name, Array.mapi moved system.Components, system.Structure, [||])

let private valueIn (system: MultistateSystem) (symbol: DerivedSymbol) =
    let kind = system.Components[system.IndexOf symbol.Component].Type
    let state = kind.States |> Array.findIndex (fun state -> state.Name = symbol.State)

    if symbol.Kind = "stay" then
        kind.Transitions[state].Time.ExactMean.Value
    else
        kind.InitialDistribution[state].Value

/// The oracle takes b1 and b2 from the pivotal formula ν(j) (h(j) − h), and the derivation from differentiating h.
let private agrees (question: AnalysisQuery) (system: MultistateSystem) =
    let derivation, other = derive question system, elsewhere system
    let here, there = EnumerationOracle system, EnumerationOracle other

    for result, printed in Array.zip derivation.Results (Reading.valuesAt (valueIn other) derivation) do
        assertClose 1e-15 (here.ValueOf result) result.Value result
        let truth = there.ValueOf result
        assertClose 1e-15 (if Double.IsFinite truth then truth else nan) printed result

let private allAgree (systems: Arbitrary<RandomModel>) (cases: int) =
    let check (random: RandomModel) =
        let values = (Exactly.Diagram random.Model.System).Values

        let levels =
            if values.Length > 5 then
                [| values[1]; values[values.Length / 2]; Array.last values |]
            else
                null

        agrees (AnalysisQuery(enumerable, Levels = levels)) random.Model.System

    Seeded.ForAll(systems, cases, Action<_> check)

[<Fact>]
let ``Formulas of any structure agree with enumeration, also at other stays`` () : unit = allAgree RandomModel.Any 30

[<Fact>]
let ``Formulas of a monotone structure agree with enumeration`` () : unit = allAgree RandomModel.Monotone 20

[<Fact>]
let ``Formulas of a flow agree with enumeration`` () : unit = allAgree RandomModel.Flows 15

[<Fact>]
let ``Formulas of a fault tree agree with enumeration`` () : unit =
    allAgree RandomModel.Binary 8
    allAgree RandomModel.BinaryWithNegations 8

[<Fact>]
let ``Chosen levels, components and joint members agree with enumeration`` () : unit =
    let check (random: RandomModel) =
        let joint =
            if random.Model.Components.Count < 3 then
                null
            else
                [| 2; 0; 1 |]

        let levels = [| whole -50; whole 0; whole 3 / whole 4; whole 2; whole 1000 |]
        agrees (AnalysisQuery(enumerable, Levels = levels, Components = [| 0 |], JointMembers = joint)) random.Model.System

    Seeded.ForAll(RandomModel.Any, 20, Action<_> check)
