module ReliabilityDsl.Symbolic.Tests.PolynomialTests

open System
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let private polynomial (pivot: int) (system: MultistateSystem) =
    deriveWith (DerivationOptions(Polynomial = true, Pivot = pivot)) (asking "b1") system

let private bridge =
    model "component a, b, c, d, e : binary(p = 0.9)\nsystem = paths({a, d}, {b, e}, {a, c, e}, {b, c, d})"

[<Fact>]
let ``The bridge has its textbook polynomial and halves`` () : unit =
    let derivation = polynomial 2 bridge
    Assert.Equal("2*p_all^2 + 2*p_all^3 - 5*p_all^4 + 2*p_all^5", derivation.Alike[0].Formula)
    Assert.Equal("(p_a + p_b - p_a*p_b)*(p_d + p_e - p_d*p_e)", derivation.Rows[1].Formula)
    Assert.Equal("p_a*p_d + p_b*p_e - p_a*p_b*p_d*p_e", derivation.Rows[2].Formula)

[<Fact>]
let ``The polynomial and its halves agree with enumeration, also with all components alike`` () : unit =
    let check (random: RandomModel) =
        let system, diagram = random.Model.System, Exactly.Diagram random.Model.System

        if diagram.Values.Length = 2 then
            let derivation = polynomial (Array.IndexOf(diagram.IsInput, true)) system
            let p = derivation.Symbols |> Array.tryFind (fun symbol -> symbol.Name = "p_all")

            let alike =
                system.Components
                |> Array.map (fun part -> Component.Binary(part.Name, Rational.FromBits p.Value.Value))

            for rows, truth in
                [
                    derivation.Rows, system
                    derivation.Alike, MultistateSystem("alike", alike, system.Structure, [||])
                ] do
                let oracle = EnumerationOracle truth

                rows
                |> Array.iter (fun row -> assertClose 1e-14 (oracle.ValueOf row.Result) row.Result.Value row)

    Seeded.ForAll(RandomModel.BinaryWithNegations, 30, Action<_> check)

[<Fact>]
let ``Where powers of p would cancel, the polynomial counts paths`` () : unit =
    let row =
        (polynomial -1 (model "component x[1..40] : binary(p = 0.5)\nsystem = atleast(21, x)")).Alike[0]

    assertClose 1e-15 ((1.0 - 137846528820.0 / 2.0 ** 40.0) / 2.0) row.Result.Value row
    Assert.DoesNotContain(" - ", row.Formula.Replace("1 - p_all", ""))

[<Theory; InlineData("series-scaling", "f1 has 3 values"); InlineData("pumps", "binary system")>]
let ``A system that is not binary has no polynomial`` (name: string) (reason: string) : unit =
    Assert.Contains(reason, Assert.Throws<ModelException>(fun () -> polynomial -1 (sample name) |> ignore).Message)
