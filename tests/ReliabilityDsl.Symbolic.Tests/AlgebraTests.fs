/// Tests the evaluation and differentiation of terms, and the factorization of polynomials.
module ReliabilityDsl.Symbolic.Tests.AlgebraTests

open System
open FsCheck.FSharp
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let private symbol (graph: TermGraph) (value: Rational) =
    ComponentTerms.createMeanSojournSymbol graph (Component.Binary("c", Rational.One)) 0 value

/// Generates straight-line programs on numbers of very different sizes. A step is an operation and two earlier results.
let private programs =
    let number =
        Gen.map2
            (fun digit exponent -> rational digit / rational 7 * (rational 10).Pow(bigint (exponent: int)))
            (Gen.choose (1, 9))
            (Gen.choose (-20, 20))

    Gen.zip (Gen.listOfLength 3 number) (Gen.three (Gen.choose (0, 999)) |> Gen.listOfLength 8)

[<Fact>]
let ``Evaluate_HeavyCancellation_IsAccurateToTheLastDigit`` () : unit =
    let check (numbers: Rational list, steps) =
        use graph = TermGraph.Create(ResourceBudget())
        let results = ResizeArray [ for value in numbers -> symbol graph value, value ]

        for operation, first, second in steps do
            let (a, x), (b, y) = results[first % results.Count], results[second % results.Count]

            match operation % 5 with
            | 0 -> results.Add(multiply a b, x * y)
            | 1 when not y.IsZero -> results.Add(divide a b, x / y)
            | 2 -> results.Add(subtract (add a b) a, y)
            | 3 -> results.Add(subtract a b, x - y)
            | _ -> results.Add(add a b, x + y)

        let terms, expectedValues = results.ToArray() |> Array.unzip

        Array.iter2
            (fun (expected: Rational) value -> assertClose 3e-16 (expected.ToDouble()) value "a step")
            expectedValues
            (Evaluation.evaluate terms)

    Seeded.ForAll(programs, 300, Action<_> check)

[<Fact>]
let ``Evaluate_SubtractionGivesZero_IsZeroInfiniteOrUndefined`` () : unit =
    use graph = TermGraph.Create(ResourceBudget())
    let third = symbol graph (rational 1 / rational 3)
    let zero = subtract graph.One (multiply third (graph.Number(rational 3)))
    Assert.Equal<float>([| 0.0; infinity; nan |], Evaluation.evaluate [| zero; divide third zero; divide zero zero |])

[<Fact>]
let ``Partials_ProductQuotientAndPower_FollowTheRules`` () : unit =
    use graph = TermGraph.Create(ResourceBudget())
    let x, y = symbol graph (rational 2), symbol graph (rational 3)
    let term = divide (multiply (power x 3) y) (subtract y x)

    let partials =
        Differentiation.partials (DistributionTable graph) [ term, graph.One ]

    Assert.Equal<float>([| 60.0; -16.0 |], Evaluation.evaluate [| partials[x]; partials[y] |])

/// Generates non-constant polynomials that are linear in each of two unknowns.
let private multilinear (unknowns: string) =
    let monomial factors value =
        factors
        |> Seq.map Polynomial.ofUnknown
        |> Seq.fold Polynomial.multiply (Polynomial.constant (rational value))

    let ofCoefficients =
        List.map2 monomial [ ""; unknowns[..0]; unknowns[1..]; unknowns ]
        >> List.reduce Polynomial.add

    Gen.choose (-3, 3)
    |> Gen.listOfLength 4
    |> Gen.map ofCoefficients
    |> Gen.filter (_.IsConstant >> not)

[<Fact>]
let ``Factor_ProductOfMultilinearPolynomials_FindsAllFactors`` () : unit =
    let check (a, b, c) =
        let product = Polynomial.multiply a (Polynomial.multiply b c)
        let content, factors = Polynomial.factor product
        Assert.Equal(product, List.fold Polynomial.multiply (Polynomial.constant content) factors)
        Assert.Equal([ a; b; c ] |> List.sumBy (Polynomial.factor >> snd >> List.length), factors.Length)

    Seeded.ForAll(Gen.zip3 (multilinear "ad") (multilinear "be") (multilinear "cf"), 100, Action<_> check)
