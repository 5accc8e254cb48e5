module ReliabilityDsl.Symbolic.Tests.AlgebraTests

open System
open FsCheck.FSharp
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let private symbol (graph: TermGraph) (value: Rational) =
    ComponentForm.stay graph (Component.Binary("c", Rational.One)) 0 value

/// Straight-line programs over numbers of very different sizes: each step is an operation and its two earlier operands.
let private programs =
    let number =
        Gen.map2
            (fun digit exponent -> whole digit / whole 7 * (whole 10).Pow(bigint (exponent: int)))
            (Gen.choose (1, 9))
            (Gen.choose (-20, 20))

    Gen.zip (Gen.listOfLength 3 number) (Gen.three (Gen.choose (0, 999)) |> Gen.listOfLength 8)

[<Fact>]
let ``Values are right to the last digit, whatever cancels`` () : unit =
    let check (numbers: Rational list, steps) =
        use graph = TermGraph.Within(ResourceBudget())
        let known = ResizeArray [ for value in numbers -> symbol graph value, value ]

        for operation, first, second in steps do
            let (a, x), (b, y) = known[first % known.Count], known[second % known.Count]

            match operation % 5 with
            | 0 -> known.Add(multiply a b, x * y)
            | 1 when not y.IsZero -> known.Add(divide a b, x / y)
            | 2 -> known.Add(subtract (add a b) a, y)
            | 3 -> known.Add(subtract a b, x - y)
            | _ -> known.Add(add a b, x + y)

        let terms, truths = known.ToArray() |> Array.unzip

        Array.iter2
            (fun (truth: Rational) value -> assertClose 3e-16 (truth.ToDouble()) value "a step")
            truths
            (Evaluation.values terms)

    Seeded.ForAll(programs, 300, Action<_> check)

[<Fact>]
let ``A hidden zero is zero, and a quotient by it infinite or undefined`` () : unit =
    use graph = TermGraph.Within(ResourceBudget())
    let third = symbol graph (whole 1 / whole 3)
    let zero = subtract graph.One (multiply third (graph.Number(whole 3)))
    Assert.Equal<float>([| 0.0; infinity; nan |], Evaluation.values [| zero; divide third zero; divide zero zero |])

[<Fact>]
let ``Differentiation follows the rules for products, quotients and powers`` () : unit =
    use graph = TermGraph.Within(ResourceBudget())
    let x, y = symbol graph (whole 2), symbol graph (whole 3)
    let term = divide (multiply (power x 3) y) (subtract y x)
    let partials = Differentiation.partials (Laws graph) [ term, graph.One ]
    Assert.Equal<float>([| 60.0; -16.0 |], Evaluation.values [| partials[x]; partials[y] |])

/// Polynomials that are linear in each of these unknowns, and never constant.
let private multilinear (letters: string) =
    let monomial unknowns value =
        unknowns
        |> Seq.map Polynomial.unknown
        |> Seq.fold Polynomial.times (Polynomial.constant (whole value))

    let ofCoefficients =
        List.map2 monomial [ ""; letters[..0]; letters[1..]; letters ]
        >> List.reduce Polynomial.plus

    Gen.choose (-3, 3)
    |> Gen.listOfLength 4
    |> Gen.map ofCoefficients
    |> Gen.filter (_.IsConstant >> not)

[<Fact>]
let ``Factoring finds the factors of a product, and they multiply back to it`` () : unit =
    let check (a, b, c) =
        let product = Polynomial.times a (Polynomial.times b c)
        let content, factors = Polynomial.factor product
        Assert.Equal(product, List.fold Polynomial.times (Polynomial.constant content) factors)
        Assert.Equal([ a; b; c ] |> List.sumBy (Polynomial.factor >> snd >> List.length), factors.Length)

    Seeded.ForAll(Gen.zip3 (multilinear "ad") (multilinear "be") (multilinear "cf"), 100, Action<_> check)
