/// Each bad model in Bad/ has its messages beside it. Set UPDATE_SNAPSHOTS=1 to write them anew.
module ReliabilityDsl.Language.Tests.SnapshotTests

open System
open System.IO
open System.Linq.Expressions
open System.Text.RegularExpressions
open FSharp.Reflection
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.StructureFunctions
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open ReliabilityDsl.Testing
open Xunit

let private data = "Name,Rating,Note,NOTE,Days\nA,5,x,y,2\nB,,x,y,3"

let private assertSnapshot (name: string) (diagnostics: Diagnostic seq) =
    let path = Repository.PathOf $"{badFolder}/{name}.txt"

    if Environment.GetEnvironmentVariable "UPDATE_SNAPSHOTS" = "1" then
        File.WriteAllText(path, rendered diagnostics)

    Assert.NotEmpty diagnostics
    Assert.Equal(File.ReadAllText path, rendered diagnostics)

let badModels: TheoryData<string> =
    TheoryData<string>(modelFiles badFolder |> Array.map Path.GetFileNameWithoutExtension)

[<Theory; MemberData(nameof badModels)>]
let ``a bad model gets its messages`` (name: string) : unit =
    let parsed =
        Compiler.Parse(name + ".rel", File.ReadAllBytes(Repository.PathOf $"{badFolder}/{name}.rel"))

    assertSnapshot name (parsed.Check([], folder data)).Diagnostics

[<Fact>]
let ``models that are too odd or large to keep get their messages`` () : unit =
    assertSnapshot "not-text" (Compiler.Parse("model.rel", Array.zeroCreate<byte> 8)).Diagnostics

    assertSnapshot
        "file-too-large"
        (Compiler.Parse("model.rel", Array.zeroCreate<byte>(TextLimits.FileSize + 1))).Diagnostics

    assertSnapshot "nested-too-deeply" (check ("system = " + String('(', 100_000))).Diagnostics

    assertSnapshot
        "too-many-states"
        (check ("component a {\n" + String.replicate 100_001 "state 1\n" + "}")).Diagnostics

    assertSnapshot "too-many-errors" (check (String.replicate 500 "?\n")).Diagnostics[99..]

[<Fact>]
let ``what the engine finds is shown at its place`` () : unit =
    let compilation =
        [
            "component a, b : binary(p = 0.9)"
            "component c { state 1; state 0; 1 -> 0 after fixed(1) }"
            "network n { S -> T : (a - c) / b }"
            "system = min(a / b, mod(a, b), a^(b / 2), maxflow(n, S, T))"
        ]
        |> String.concat "\n"
        |> check

    let system = defaultSystem compilation

    let last (call: Expression) =
        ((call :?> MethodCallExpression).Arguments |> Seq.last :?> NewArrayExpression).Expressions

    let parts = last system.Structure.Body

    let explain (message: string) (culprit: obj) =
        compilation.Explain("system", ModelException(message, culprit))

    [
        explain "division by zero" parts[0]
        explain "division by zero" parts[1]
        explain "an exponent that is not whole" parts[2]
        compilation.Explain(
            "system",
            DomainError((last parts[3])[0], "a negative capacity", IsNegativeCapacity = true).ToException ""
        )
        explain "division by zero" ((last parts[3])[0])
        explain "b has no stays" system.Components[1]
        explain "this jump is too quick" system.Components[2].Type.Transitions[0]
        explain "the system never fails" null
        compilation.Explain("system", EngineLimits.NumberTooLarge())
        compilation.ConstantSystem("system", whole 0)
        yield! compilation.Irrelevant(system, [| 1 |])
    ]
    |> assertSnapshot "from-the-engine"

[<Fact>]
let ``every problem has a code of its own, a snapshot and a row in the reference`` () : unit =
    let codesIn (pattern: string) (text: string) =
        set [ for found in Regex.Matches(text, pattern) -> found.Groups[1].Value ]

    let snapshots =
        Directory.GetFiles(Repository.PathOf badFolder, "*.txt")
        |> Array.map File.ReadAllText

    let shown = codesIn @" (REL\d+): " (String.concat "" snapshots)
    // The one more is REL076, which the diagnostic bag reports itself.
    Assert.Equal(FSharpType.GetUnionCases(typeof<Problem>, true).Length + 1, shown.Count)
    Assert.Equal<string>(shown, codesIn @"\| (REL\d+) \|" (File.ReadAllText(Repository.PathOf "docs/language.md")))

[<Fact>]
let ``the models in the reference have no errors`` () : unit =
    let reference = File.ReadAllText(Repository.PathOf "docs/language.md")

    let blocks (language: string) =
        [
            for found in Regex.Matches(reference, $"```{language}\n([^`]*)\n```") -> found.Groups[1].Value
        ]

    Assert.NotEmpty(blocks "rel")

    for text in blocks "rel" do
        let tables =
            { new ITableSource with
                member _.Open(_, _) =
                    table (List.exactlyOne (blocks "csv branches.csv"))
            }

        Assert.Equal("", rendered ((parse text).Check([], tables)).Diagnostics)

[<Theory>]
[<InlineData("system s a", "system name = expression")>]
[<InlineData("system = a +", "is missing")>]
[<InlineData("system = 2a", "an operator")>]
[<InlineData("system = min(a a)", "a comma")>]
[<InlineData("system = a)", "no bracket is open")>]
[<InlineData("system = if 1 2 else 3", "if condition then")>]
[<InlineData("component a : binary(p: 0.9)", "name an argument with =")>]
[<InlineData("component 1a : binary(p = 0.9)", "needs quotes")>]
[<InlineData("time hours", "write time unit hours")>]
[<InlineData("table t = a.csv", "a table is written")>]
[<InlineData("lifecycle P { state up 1 for fixed(1) }", "a state is written")>]
[<InlineData("lifecycle P { up = 1 for fixed(1) }", "a state is written")>]
[<InlineData("network g { A -> B -> C : 1 }", "each edge its own capacity")>]
[<InlineData("for i = 1..4 { component x[i] : binary(p = 1) }", "a loop is written")>]
[<InlineData("for i in 1:4 { component x[i] : binary(p = 1) }", "a range is written")>]
let ``a slip of syntax gets a remedy`` (text: string) (remedy: string) : unit =
    Assert.Contains(remedy, rendered (check text).Diagnostics, StringComparison.Ordinal)
