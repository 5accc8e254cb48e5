/// Holds the measures as terms to their definitions in the engine.
module ReliabilityDsl.Symbolic.Tests.MeasureTests

open ReliabilityDsl
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Testing
open Xunit

[<Theory>]
[<InlineData("awkward"); InlineData("cold-standby"); InlineData("common-cause"); InlineData("inspected")>]
[<InlineData("never-repaired"); InlineData("next-previous"); InlineData("stiff-pair"); InlineData("erlang-wear")>]
[<InlineData("pumps"); InlineData("network-1-3"); InlineData("limited-node")>]
let ``Every formula of a sample has the diagram's value`` (name: string) : unit = assertAgreesWithDiagram (sample name)

[<Fact>]
let ``The measures with a formula are those that the engine defines for the long run`` () : unit =
    Assert.Equal<Measure>(Measure.All |> Seq.filter (_.SystemFormula >> isNull >> not), everything)

[<Theory; InlineData("min(a + pair, 2 * b)"); InlineData("abs(a - pair) + b * pair")>]
let ``Each measure has the diagram's rows and values, and not only zeros`` (structure: string) : unit =
    let system =
        model (
            """param life = 7
            component a { state 2 for fixed(life); state 1 for fixed(3); state 0 for fixed(2) }
            component b : binary(mttf = 2 * life, mttr = 5)
            component pair {
              state 2 working A, B; state 1 working A; state 0
              2 -> 1 after exponential(mean = life); 1 -> 2 after exponential(mean = 2)
              1 -> 0 after exponential(mean = 11); 0 -> 2 after fixed(4)
            }
            system = """
            + structure
        )

    let question = AnalysisQuery(everything, JointMembers = [| 0; 2 |])
    let derived = (derive question system).Results
    assertAgreesOn question system
    Assert.Equal(Exactly.Rows(system, question).Count, derived.Length)

    for measure in everything do
        Assert.Contains(derived, fun row -> row.Measure = measure && System.Double.IsNormal row.Value)
