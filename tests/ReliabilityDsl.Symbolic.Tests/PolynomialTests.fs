/// Tests the reliability polynomial and its pivotal decomposition.
module ReliabilityDsl.Symbolic.Tests.PolynomialTests

open System
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let private polynomial (pivot: int) (system: MultistateSystem) =
    deriveWith (DerivationOptions(Polynomial = true, Pivot = pivot)) (queryOf "b1") system

let private bridge =
    parseSystem "component a, b, c, d, e : binary(p = 0.9)\nsystem = paths({a, d}, {b, e}, {a, c, e}, {b, c, d})"

[<Fact>]
let ``Polynomial_BridgeStructure_IsTheTextbookFormula`` () : unit =
    let derivation = polynomial 2 bridge
    Assert.Equal("2*p_all^2 + 2*p_all^3 - 5*p_all^4 + 2*p_all^5", derivation.IidRows[0].Formula)
    Assert.Equal("(p_a + p_b - p_a*p_b)*(p_d + p_e - p_d*p_e)", derivation.Rows[1].Formula)
    Assert.Equal("p_a*p_d + p_b*p_e - p_a*p_b*p_d*p_e", derivation.Rows[2].Formula)

[<Fact>]
let ``Polynomial_RandomBinarySystem_AgreesWithEnumeration`` () : unit =
    let check (random: RandomModel) =
        let system = random.Model.System
        let mdd = Exactly.Diagram random.Model.System

        if mdd.Values.Length = 2 then
            let derivation = polynomial (Array.IndexOf(mdd.IsInput, true)) system
            let p = derivation.Symbols |> Array.tryFind (fun symbol -> symbol.Name = "p_all")

            let iidComponents =
                system.Components
                |> Array.map (fun owner -> Component.Binary(owner.Name, Rational.FromBits p.Value.Value))

            for rows, oracleSystem in
                [
                    derivation.Rows, system
                    derivation.IidRows, MultistateSystem("iid", iidComponents, system.Structure, [||])
                ] do
                let oracle = EnumerationOracle oracleSystem

                rows
                |> Array.iter (fun row -> assertClose 1e-14 (oracle.ValueOf row.Result) row.Result.Value row)

    Seeded.ForAll(RandomModel.BinaryWithNegations, 30, Action<_> check)

[<Fact>]
let ``IidPolynomial_PowersWouldCancel_UsesPathSetCounts`` () : unit =
    let row =
        (polynomial -1 (parseSystem "component x[1..40] : binary(p = 0.5)\nsystem = atleast(21, x)")).IidRows[0]

    assertClose 1e-15 ((1.0 - 137846528820.0 / 2.0 ** 40.0) / 2.0) row.Result.Value row
    Assert.DoesNotContain(" - ", row.Formula.Replace("1 - p_all", ""))

[<Theory; InlineData("series-scaling", "f1 has 3 values"); InlineData("pumps", "binary system")>]
let ``Polynomial_MultistateSystem_Throws`` (name: string) (reason: string) : unit =
    Assert.Contains(reason, Assert.Throws<ModelException>(fun () -> polynomial -1 (loadSample name) |> ignore).Message)
