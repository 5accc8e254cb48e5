/// Each model in Bad/ has a .txt file with its expected diagnostics. Set UPDATE_SNAPSHOTS=1 to rewrite those files.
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
    let path = Repository.PathOf $"{badModelFolder}/{name}.txt"

    if Environment.GetEnvironmentVariable "UPDATE_SNAPSHOTS" = "1" then
        File.WriteAllText(path, renderAll diagnostics)

    Assert.NotEmpty diagnostics
    Assert.Equal(File.ReadAllText path, renderAll diagnostics)

let badModels: TheoryData<string> =
    TheoryData<string>(modelFiles badModelFolder |> Array.map Path.GetFileNameWithoutExtension)

[<Theory; MemberData(nameof badModels)>]
let ``Check_BadModel_MatchesSnapshot`` (name: string) : unit =
    let parsed =
        Compiler.Parse(name + ".rel", File.ReadAllBytes(Repository.PathOf $"{badModelFolder}/{name}.rel"))

    assertSnapshot name (parsed.Check([], mockFolder data)).Diagnostics

[<Fact>]
let ``Check_GeneratedBadModel_MatchesSnapshot`` () : unit =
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
let ``Explain_EngineError_PointsToSourceLocation`` () : unit =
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
        explain "b has no sojourn times" system.Components[1]
        explain "this transition is too fast" system.Components[2].Type.Transitions[0]
        explain "the system never fails" null
        compilation.Explain("system", EngineLimits.NumberTooLarge())
        compilation.ConstantSystem("system", rational 0)
        yield! compilation.Irrelevant(system, [| 1 |])
    ]
    |> assertSnapshot "from-the-engine"

[<Fact>]
let ``Problem_EveryCase_HasCodeSnapshotAndManualEntry`` () : unit =
    let codesIn (pattern: string) (text: string) =
        set [ for found in Regex.Matches(text, pattern) -> found.Groups[1].Value ]

    let snapshots =
        Directory.GetFiles(Repository.PathOf badModelFolder, "*.txt")
        |> Array.map File.ReadAllText

    let shown = codesIn @" (REL\d+): " (String.concat "" snapshots)
    // The one more is REL076, which the diagnostic bag reports itself.
    Assert.Equal(FSharpType.GetUnionCases(typeof<Problem>, true).Length + 1, shown.Count)

    Assert.Equal<string>(
        shown,
        codesIn @"\| (REL\d+) \|" (File.ReadAllText(Repository.PathOf "docs/reference/diagnostics.md"))
    )

[<Fact>]
let ``LanguageReference_Examples_HaveNoDiagnostics`` () : unit =
    let reference = File.ReadAllText(Repository.PathOf "docs/reference/language.md")

    let blocks (language: string) =
        [
            for found in Regex.Matches(reference, $"```{language}\n([^`]*)\n```") -> found.Groups[1].Value
        ]

    Assert.NotEmpty(blocks "rel")

    for text in blocks "rel" do
        let tables =
            { new ITableSource with
                member _.Open(_, _) =
                    mockTable (List.exactlyOne (blocks "csv branches.csv"))
            }

        Assert.Equal("", renderAll ((parse text).Check([], tables)).Diagnostics)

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
let ``SyntaxError_CommonMistake_GetsHint`` (text: string) (hint: string) : unit =
    Assert.Contains(hint, renderAll (check text).Diagnostics, StringComparison.Ordinal)
