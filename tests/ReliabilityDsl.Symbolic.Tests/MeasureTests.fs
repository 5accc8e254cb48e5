/// Checks the symbolic definitions of the measures against the numerical definitions in the engine.
module ReliabilityDsl.Symbolic.Tests.MeasureTests

open ReliabilityDsl
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Testing
open Xunit

[<Theory>]
[<InlineData("awkward"); InlineData("cold-standby"); InlineData("common-cause"); InlineData("inspected")>]
[<InlineData("never-repaired"); InlineData("next-previous"); InlineData("stiff-pair"); InlineData("erlang-wear")>]
[<InlineData("pumps"); InlineData("network-1-3"); InlineData("limited-node")>]
let ``Derive_SampleModel_AgreesWithEngine`` (name: string) : unit =
    assertAgreesWithEngine (loadSample name)

[<Fact>]
let ``DerivableMeasures_ExceptLosses_AreTheSteadyStateMeasuresOfTheEngine`` () : unit =
    let periodTotals = [ Measure.DownTime; Measure.Failures; Measure.TotalShortfall ]
    let losses = [ Measure.Shortfall; Measure.Loss; Measure.LossShare ]
    let ofEngine = Measure.All |> Seq.filter (_.SystemFormula >> isNull >> not)
    Assert.Equal<Measure>(Seq.except (periodTotals @ losses) ofEngine, derivableMeasures)

[<Theory; InlineData("min(a + pair, 2 * b)"); InlineData("abs(a - pair) + b * pair")>]
let ``Derive_EveryMeasure_HasTheRowsOfTheEngineAndANonZeroValue`` (structure: string) : unit =
    let system =
        parseSystem (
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

    let query = AnalysisQuery(derivableMeasures, JointMembers = [| 0; 2 |])
    let derived = (derive query system).Results
    assertQueryAgreesWithEngine query system
    Assert.Equal(Exactly.Rows(system, query).Count, derived.Length)

    // This model has no crew. DependenceTests covers the two measures that need one.
    for measure in Array.except [ Measure.Utilisation; Measure.QueueLength ] derivableMeasures do
        Assert.Contains(derived, fun row -> row.Measure = measure && System.Double.IsNormal row.Value)
