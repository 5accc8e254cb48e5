module ReliabilityDsl.Language.Tests.LoweringTests

open System
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Language.Tests.Models
open ReliabilityDsl.Testing
open Xunit

let private abc = "component a, b, c : binary(p = 0.5)\n"

let private vectors =
    [
        for a in [ 0; 1; -2 ] do
            for b in [ 0; 3 ] do
                for c in [ 0; 1; 2 ] -> List.map rational [ a; b; c ]
    ]

/// Fails if the tree has a node that the engine does not support.
let rec private assertSupportedNodes (node: Expression) =
    match node with
    | :? ConstantExpression -> Assert.Contains(node.Type, [ typeof<Rational>; typeof<int>; typeof<FlowNetwork> ])
    | :? Engine.VariableExpression -> ()
    | :? MethodCallExpression as call when call.Method.DeclaringType = typeof<Phi> ->
        Seq.iter assertSupportedNodes call.Arguments
    | :? NewArrayExpression as array -> Seq.iter assertSupportedNodes array.Expressions
    | :? BinaryExpression as binary -> List.iter assertSupportedNodes [ binary.Left; binary.Right ]
    | :? ConditionalExpression as choice ->
        List.iter assertSupportedNodes [ choice.Test; choice.IfTrue; choice.IfFalse ]
    | :? UnaryExpression as unary when node.NodeType <> ExpressionType.Convert -> assertSupportedNodes unary.Operand
    | _ -> Assert.Fail $"{node} is not a supported node"

[<Fact>]
let ``Lower_RandomExpression_MatchesReferenceEvaluator`` () : unit =
    Seeded.ForAll(
        RandomStructure.generator,
        400,
        fun reference ->
            let lowered = system (abc + "system = " + reference.Text)
            let compiled = structure lowered
            assertSupportedNodes lowered.Structure.Body

            for vector in vectors do
                match reference.Value vector with
                | Some expected -> Assert.Equal(expected, compiled vector)
                | None -> Assert.ThrowsAny<Exception>(fun () -> compiled vector |> ignore) |> ignore
    )

[<Fact>]
let ``Fold_RandomConstant_MatchesReferenceEvaluator`` () : unit =
    Seeded.ForAll(
        RandomStructure.generator,
        600,
        fun reference ->
            let compilation =
                check (
                    "param a = -2; param b = 3; param c = 0; system = 1\nparam d = "
                    + reference.Text
                )

            let computed = compilation.Parameters |> Array.tryLast |> Option.map _.Value
            Assert.Equal(reference.Value(List.map rational [ -2; 3; 0 ]), computed)
    )

[<Theory>]
[<InlineData("0.1 + 0.2 >= 0.3", "1")>]
[<InlineData("1/3 + 1/3 + 1/3", "1")>]
[<InlineData("-2^2", "-4")>]
[<InlineData("2^3^2", "512")>]
[<InlineData("mod(-7, 3) * 10 + mod(7, -3)", "18")>]
[<InlineData("not 1 == 2", "1")>]
[<InlineData("sum(x)", "10")>]
[<InlineData("atleast(2, x, 7)", "4")>]
[<InlineData("sum(x[i] * x[j] for i in 1..4 for j in i + 1..4)", "35")>]
[<InlineData("min(max(x[2 * g + k] for k in 1..2) for g in 0..1)", "2")>]
[<InlineData("paths({x[i], x[i + 1]} for i in 1..3)", "3")>]
[<InlineData("cuts({x}, {x[i] for i in 1..2})", "2")>]
[<InlineData("sum(if i > 1 then x[i - 1] else 0 for i in 1..4)", "6")>]
[<InlineData("sum(i < 4 and x[i + 1] for i in 1..4)", "3")>]
[<InlineData("sum(x[i] for i in 3..1 + 1) + product(x[i] for i in 3..1 + 1)", "1")>]
[<InlineData("if x[1] then 5 else 1 / 0", "5")>]
[<InlineData("other + 1; system other = x[4]", "5")>]
let ``Lower_Expression_HasExpectedValue`` (text: string) (expected: string) : unit =
    Assert.Equal(
        expected,
        system ("component x[1..4] : binary(p = 0.5)\nsystem = " + text)
        |> valueAt [ 1; 2; 3; 4 ]
    )

[<Fact>]
let ``Lower_LetUsedTwice_SharesNode`` () : unit =
    let body =
        (system (abc + "system = part * part\nlet part = min(a, b, c)")).Structure.Body :?> BinaryExpression

    Assert.Same(body.Left, body.Right)

[<Fact>]
let ``Lower_TwoFlowsInOneNetwork_ShareCapacities`` () : unit =
    let text =
        abc
        + "network n { S -> A : a; A -> T : b + c }\nsystem = maxflow(n, S, A) + maxflow(n, S, T)"

    let body = (system text).Structure.Body :?> BinaryExpression

    let capacities (flow: Expression) =
        (flow :?> MethodCallExpression).Arguments[1]

    assertSupportedNodes body
    Assert.Same(capacities body.Left, capacities body.Right)

[<Theory>]
[<InlineData("S -> T : a; S -> T : b; T -> S : c", "S, T", "5")>]
[<InlineData("T -- S : a; S -- S : b", "S, T", "2")>]
[<InlineData("S -> m : 9; m -> T : 9; node m : b", "S, T", "3")>]
[<InlineData("a -> b : c; c -> b : a", "{a, c}, b", "7")>]
[<InlineData("for i in 1..3 { i -> i + 1 : c - i }", "1, 4.0", "2")>]
[<InlineData("for i in 1..3 { n[i, 0] -> T : i * a }", "{n[i, 0] for i in 2..3}, T", "10")>]
[<InlineData("for i in 1..3 { n[i] -> T : i * a }", "n, T", "12")>]
[<InlineData("node -> \"if\" : a > 1; node node : 0.5", "node, \"if\"", "0.5")>]
let ``MaxFlow_Network_HasExpectedValue`` (links: string) (terminals: string) (expected: string) : unit =
    Assert.Equal(
        expected,
        system $"{abc}network net {{ {links} }}\nsystem = maxflow(net, {terminals})"
        |> valueAt [ 2; 3; 5 ]
    )

[<Theory>]
[<InlineData("A -> B : a; B -> C : 0.5", "", "1")>]
[<InlineData("B -> C : a; A -> B : b", "", "0")>]
[<InlineData("B -> C : a; A -> B : b", ", {A, C, A}", "1")>]
[<InlineData("A -- B : a; B -- C : a - 2", "", "0")>]
[<InlineData("A -- B : a; B -- C : a - 2", ", {B, A}", "1")>]
[<InlineData("A -- B : a; B -- C : b; node B : a - 2", ", {A, C}", "0")>]
[<InlineData("A -- B : a; node B : a - 2", ", A", "1")>]
[<InlineData("A -- B : a; node B : a - 2", ", {B}", "0")>]
[<InlineData("for i in 1..3 { n[i] -- n[i + 1] : i - 1 }", ", {n[i] for i in 2..4}", "1")>]
[<InlineData("for i in 1..3 { n[i] -- n[i + 1] : i - 1 }", ", n", "0")>]
let ``Connected_Network_HasExpectedValue`` (links: string) (terminals: string) (expected: string) : unit =
    Assert.Equal(
        expected,
        system $"{abc}network net {{ {links} }}\nsystem = connected(net{terminals})"
        |> valueAt [ 2; 3; 5 ]
    )

[<Fact>]
let ``Connected_AlsoTheNameOfDeclarations_IsAccepted`` () : unit =
    let text =
        "lifecycle connected(v) { state s = v }\ncomponent connected : connected(v = 2)\n"
        + "network net { connected -- B : connected }\nsystem = connected * connected(net, {connected, B})"

    Assert.Equal("2", system text |> valueAt [ 2 ])

[<Fact>]
let ``Lower_ReferenceSamples_HaveSupportedNodesAndNoWarnings`` () : unit =
    for file in modelFiles "samples/reference" do
        let compilation = check (IO.File.ReadAllText file)
        Assert.Equal("", renderAll compilation.Diagnostics)

        compilation.Systems
        |> Array.iter (fun system -> assertSupportedNodes system.Structure.Body)

[<Theory>]
[<InlineData("1 -- 2 -- 3 : a", "REL002")>]
[<InlineData("for i in 1..2 { 1 -> i -- 3 : a }", "REL002")>]
[<InlineData("node 1--2 : a", "REL002")>]
[<InlineData("1 --- 2 : a", "REL002")>]
[<InlineData("1-2 -> 3 : a", "REL009")>]
let ``Network_DashesBetweenNumberedNodes_ReportsError`` (link: string) (code: string) : unit =
    let compilation =
        check $"component a : binary(p = 0.9)\nnetwork net {{ 1 -> 3 : a; {link} }}\nsystem = maxflow(net, 1, 3)"

    Assert.Equal<_ list>([ 2, code ], errors compilation)

[<Theory>]
[<InlineData("mod(-7, 3)", "2")>]
[<InlineData("mod(7, -3)", "-2")>]
[<InlineData("4 * mod(7 / 2, 1)", "2")>]
[<InlineData("floor(-7 / 2)", "-4")>]
[<InlineData("n * (n - 1) / 2", "6")>]
[<InlineData("1 + (1 + (1 + (1 + (1 + (1 + (1 + (1 + n)))))))", "12")>]
[<InlineData("4000000000 * 4000000000 * n", "64000000000000000000")>]
[<InlineData("p[p[1]] + n", "7")>]
let ``Index_Arithmetic_NamesAndFindsTheMember`` (index: string) (key: string) : unit =
    let compilation =
        check (
            "param n = 4\nfor i in 1..2 { param p[i] = i + 1 }\n"
            + $"component x[0, {index}], y : binary(p = 1 / n)\nsystem = y + 2 * x[0, {index}]"
        )

    let lowered = defaultSystem compilation
    Assert.Equal($"x[0,{key}] y", names lowered)
    Assert.Equal("2", valueAt [ 1; 0 ] lowered)
    Assert.Equal(index.Contains 'n', compilation.Parameters[0].IsStructural)
