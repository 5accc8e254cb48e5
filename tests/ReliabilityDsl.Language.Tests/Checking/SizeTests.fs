module ReliabilityDsl.Language.Tests.SizeTests

open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open Xunit

/// A recursion of this depth would overflow the stack of a test thread.
[<Literal>]
let private Length = 20_000

let private binary = "component a : binary(p = 0.5)\n"

let private repeated (text: string) = String.replicate Length text

[<Theory>]
[<InlineData("a + ")>]
[<InlineData("a - 1 + ")>]
[<InlineData("a * a / ")>]
[<InlineData("a and a or\n")>]
[<InlineData("if a then 1 else\n")>]
let ``OperatorChain_VeryLong_DoesNotCountAsNesting`` (link: string) : unit =
    Assert.Empty (check $"{binary}system = {repeated link} a").Diagnostics

[<Fact>]
let ``Definitions_LongChainOfForwardReferences_AreEvaluated`` () : unit =
    let chain keyword prefix =
        String.concat "" [ for i in 1..Length -> $"{keyword} {prefix}{i} = {prefix}{i + 1} + 1\n" ]

    let ends =
        $"param p{Length + 1} = 0; let l{Length + 1} = a; component a : binary(mttf = p1); system = l1"

    let system = system (chain "param" "p" + chain "let" "l" + ends)
    Assert.Equal(float Length, system.Components[0].Type.Transitions[0].Time.Mean)
    Assert.Equal(Length + 1, system.Parameters.Length)

[<Fact>]
let ``Nesting_AtLimit_IsAccepted`` () : unit =
    let text =
        binary
        + "system = "
        + String.replicate 1000 "max(0, "
        + "a"
        + String.replicate 1000 ")"

    Assert.Equal("1", valueAt [ 1 ] (system text))

[<Fact>]
let ``Loop_OneLargeIteration_IsNotExtrapolated`` () : unit =
    let structure = "sum(if i == 1 then sum(x) else x[i] for i in 1..30000)"
    Assert.Empty (check $"component x[1..30000] : binary(p = 0.5); system = {structure}").Diagnostics

let private assertLimit (code: string) (text: string) =
    let compilation = check (binary + text)
    Assert.Equal(Severity.Limit, compilation.Diagnostics[0].Severity)
    Assert.Equal<_ list>([ 2, code ], errors compilation)
    Assert.Contains("limit", compilation.Diagnostics[0].Message)

[<Theory>]
[<InlineData("(", ")")>]
[<InlineData("(", "")>]
[<InlineData("-", "")>]
[<InlineData("not ", "")>]
[<InlineData("a^", "")>]
[<InlineData("a[", "]")>]
[<InlineData("if a then ", " else 0")>]
let ``Nesting_AboveLimit_IsRejected`` (opening: string) (closing: string) : unit =
    assertLimit "REL091" $"system = {repeated opening}a{repeated closing}"

[<Theory>]
[<InlineData("REL096", "system = 10^10^10")>]
[<InlineData("REL096", "system = 1e99999999999")>]
[<InlineData("REL096", "system = product(1e1000 for i in 1..1e6)")>]
[<InlineData("REL092", "system = a; component x[1..1e12] : binary(p = 1)")>]
[<InlineData("REL092", "system = a; component x[1..1e4, 1..1e400] : binary(p = 1)")>]
[<InlineData("REL094", "system = a; for i in 1..1e6 { for j in 1..1e6 { component x[i, j] : binary(p = 1) } }")>]
[<InlineData("REL094", "system = sum(sum(a for j in 1..1e6) for i in 1..1e6)")>]
[<InlineData("REL094", "system = a; network n { for i in -1e30..1e30 { S -> T : a } }")>]
let ``Model_TooLarge_IsRejectedBeforeExpansion`` (code: string) (text: string) : unit = assertLimit code text

// The loop body has an error, which the first iteration would report.
[<Theory>]
[<InlineData("for i in 1..3000 { for j in 1..n - 1 { component x[i, j] : binary(p = 2) } }")>]
[<InlineData("network g { for i in 1..n { for j in 1..n { S -> n[0.5] : a } } }")>]
let ``NestedLoops_JustAboveLimit_AreRejectedBeforeFirstIteration`` (loops: string) : unit =
    let found = (check $"{binary}param n = 3000; system = a; {loops}").Diagnostics
    Assert.Equal("REL094", (Assert.Single found).Code)

[<Fact>]
let ``NestedLoops_ShrinkingInnerRange_AreAccepted`` () : unit =
    let loops =
        "for i in 1..4000 { for j in i * i * i..4000 { for k in j..1 { component x[k] : binary(p = 1) } } }"

    Assert.Empty (check $"{loops}; system = x[1]").Diagnostics
