/// The F# example from the guide to property-based tests. It is here because this F# project references the package.
module ReliabilityDsl.Symbolic.Tests.PropertyExamples

open ReliabilityDsl
open ReliabilityDsl.Testing
open FsCheck
open FsCheck.FSharp
open Xunit

let private plant =
    Model.Load(Repository.PathOf "samples/properties/booster-station.rel")

[<Fact>]
let ``ScenarioProperty_WrittenInFSharp_Holds`` () : unit =
    Prop.forAll (Scenario.Any plant) (fun now -> float (now.Value - now.WithWorst("pump[1]").Value) <= 50.0)
    |> Check.QuickThrowOnFailure

[<Fact>]
let ``SystemValues_InFSharp_CanBeCompared`` () : unit =
    let lost = plant.Evaluate(struct ("board[1]", "down"))
    Assert.True(lost < plant.Evaluate())
    Assert.Equal(100.0, float (min lost (plant.Evaluate())))
