/// The F# of the manual's page on properties, word for word. It stands here as this is the F# project that has the package.
module ReliabilityDsl.Symbolic.Tests.PropertyExamples

open ReliabilityDsl
open ReliabilityDsl.Testing
open FsCheck
open FsCheck.FSharp
open Xunit

let private plant =
    Model.Load(Repository.PathOf "samples/properties/booster-station.rel")

[<Fact>]
let ``A property of a plant is stated in F#`` () : unit =
    Prop.forAll (Scenario.Any plant) (fun now -> float (now.Value - now.WithWorst("pump[1]").Value) <= 50.0)
    |> Check.QuickThrowOnFailure

[<Fact>]
let ``Values are compared in F#`` () : unit =
    let lost = plant.Evaluate(struct ("board[1]", "down"))
    Assert.True(lost < plant.Evaluate())
    Assert.Equal(100.0, float (min lost (plant.Evaluate())))
