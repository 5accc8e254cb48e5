/// Tests the formulas of semi-Markov processes.
module ReliabilityDsl.Symbolic.Tests.ProcessTests

open System
open FsCheck.FSharp
open ReliabilityDsl
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

/// Generates the value and the successors of each state. Some states are absorbing, so there can be several classes.
let private processes =
    gen {
        let! count = Gen.choose (2, 6)

        let successors =
            Gen.elements [ 0; 1; 1; 1; 2; 2; 2; 3 ]
            |> Gen.bind (fun successorCount ->
                Gen.shuffle [ 0 .. count - 1 ] |> Gen.map (Array.truncate successorCount))

        return! Gen.zip (Gen.choose (0, 2)) successors |> Gen.arrayOfLength count
    }

/// Writes a model. Even states have competing transitions, and odd states have transition probabilities.
/// Scaling all times of a state changes its mean sojourn time, but not the embedded DTMC.
let private modelText (scale: int -> int) (states: (int * int[])[]) =
    [
        "param a = 2"
        "component x {"
        for state, (value, _) in Array.indexed states do
            $"state s{state} = {value}"
        for state, (_, successors) in Array.indexed states do
            for index, target in Array.indexed successors do
                let probability =
                    if state % 2 = 1 then
                        $"probability 1/{successors.Length}"
                    else
                        ""

                $"s{state} -> s{target} {probability} after exponential(mean = {scale state} * (a + {index}))"
        "start s0 probability 1/(a + 1), s1 probability a/(a + 1)"
        "}"
        "component y : binary(mttf = 9, mttr = a)"
        "system = x + y - x * y"
        ""
    ]
    |> String.concat "\n"

let private processesWithTransitions =
    processes |> Gen.filter (Array.exists (snd >> Array.isEmpty >> not))

[<Fact>]
let ``Derive_RandomProcess_AgreesWithEngineAlsoAtOtherSojournTimes`` () : unit =
    let check states =
        let system = parseSystem (modelText (fun _ -> 1) states)
        let scaledSystem = parseSystem (modelText ((+) 2) states)
        assertAgreesWithEngine system

        let scaledValue (symbol: DerivedSymbol) =
            Rational.FromBits symbol.Value
            * rational (
                if symbol.Kind = SymbolKind.MeanSojournTime && symbol.Component = "x" then
                    2 + int symbol.State[1..]
                else
                    1
            )

        let query =
            queryOf "availability,mean,b1,b2,n-birnbaum,p-birnbaum-effect,failure-frequency"

        for exact, printed in
            Seq.zip
                (Exactly.Rows(scaledSystem, query))
                (FormulaInterpreter.evaluateExactly scaledValue (derive query system)) do
            assertCloseOrRoundedZero exact.Value printed exact

    Seeded.ForAll(processesWithTransitions, 40, Action<_> check)

[<Fact>]
let ``Derive_ProcessWith2000States_HasLinearLength`` () : unit =
    let states = Array.init 2000 (fun state -> min state 1, [| (state + 1) % 2000 |])

    let derivation =
        derive
            (queryOf "b2")
            (parseSystem ((modelText (fun state -> 1 + state % 3) states).Replace("x + y - x * y", "x + y")))

    Assert.InRange(totalLength derivation, 2000, 200 * 2000)

[<Fact>]
let ``Derive_NonRepairableComponent_HasZeroImportance`` () : unit =
    let derivation =
        derive (queryOf "b2") (parseSystem "component a, b : binary(mttf = 5)\nsystem = max(a, b)")

    Assert.Equal<string>([| "0"; "0" |], derivation.Rows |> Array.map _.Formula)
