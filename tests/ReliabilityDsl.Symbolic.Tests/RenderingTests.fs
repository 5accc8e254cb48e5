/// Tests the output formats, above all with names that contain special characters.
module ReliabilityDsl.Symbolic.Tests.RenderingTests

open System.Text.RegularExpressions
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Symbolic
open Xunit

let private names =
    [
        "a b"
        "a_b"
        "a--b"
        "насос"
        "泵"
        "pumpe sør"
        "x\nprint(1)\u2028*/ \"q\" \\input{f} 5% $ #\\"
    ]

let private withSpecialNames =
    let plain =
        parseSystem $"component x[1..{names.Length}] : binary(mttf = 9, mttr = 1)\nsystem = min(x)"

    let components =
        names
        |> List.map (fun name -> Component.Binary(name, Distribution.Fixed(rational 9), Distribution.Fixed(rational 1)))

    derive (queryOf "birnbaum") (MultistateSystem("two\nlines", Array.ofList components, plain.Structure, [||]))

[<Fact>]
let ``Symbols_SpecialCharactersInNames_AreAsciiAndDistinct`` () : unit =
    let symbols = withSpecialNames.Symbols |> Array.map _.Name
    Assert.Equal(2 * names.Length, (Array.distinct symbols).Length)
    Assert.All(symbols, fun name -> Assert.Matches("^mu_[A-Za-z0-9_]+$", name))
    Assert.Contains("mu_pumpe_sor_up", symbols)

[<Fact>]
let ``ToCSharpAndToPython_CodeInNames_IsEscaped`` () : unit =
    for source, comment in [ withSpecialNames.ToCSharp(), "//"; withSpecialNames.ToPython(), "#" ] do
        let code =
            Regex.Replace(source, "\"([^\"\\\\\n]|\\\\.)*\"|" + comment + "[^\n\r\u2028]*", "")

        Assert.DoesNotContain("print(1)", code)
        Assert.Matches("^[ -~\n]*$", code)
        Assert.Contains("x\\u000aprint(1)\\u2028*/ \\\"q\\\" \\\\input", source)

[<Fact>]
let ``ToLatex_CommandsInNames_AreEscaped`` () : unit =
    Assert.Contains("\\textbackslash{}input\\{f\\} 5\\% \\$ \\#\\textbackslash{}", withSpecialNames.ToLatex())
    Assert.Contains("a-{}-{}b", withSpecialNames.ToLatex())

[<Fact>]
let ``ToLatex_LongFormula_IsBrokenIntoBalancedLines`` () : unit =
    let lines =
        (derive (queryOf "availability,b2") (loadSample "network-1-3")).ToLatex().Split '\n'

    Assert.Contains(lines, _.EndsWith("\\\\"))

    for line in lines do
        Assert.Equal(line.Split('{').Length, line.Split('}').Length)
        Assert.InRange(line.Length, 0, 600)

[<Fact>]
let ``ToLatex_ContinuationLine_StartsWithOperator`` () : unit =
    let latex = (derive (queryOf "b2") (loadSample "cold-standby")).ToLatex()

    let continued =
        Regex.Matches(latex, @"&\\quad \{\} (\S+)") |> Seq.map _.Groups[1].Value

    Assert.Contains("\\times", continued)
    Assert.All(continued, fun first -> Assert.Contains(first, [ "+"; "-"; "\\times"; "\\big/"; "\\approx" ]))

[<Fact>]
let ``ToCSharpAndToPython_Division_IsFloatingPointAndNeverByZero`` () : unit =
    let derivation =
        derive (queryOf "mean,rrw") (parseSystem "component a, b : binary(p = 0.9)\nsystem = max(a, b) * 2/3")

    Assert.Contains("2.0*(p_a + p_b - p_a*p_b)/3.0", derivation.ToCSharp())
    Assert.Contains("float(\"inf\")", derivation.ToPython())

[<Theory; InlineData(0.9999999, "0.9999999"); InlineData(0.123456789, "0.123457"); InlineData(2.5e-17, "2.5e-17")>]
let ``Rounded_ValueNearOne_IsNotRoundedToOne`` (value: float) (text: string) : unit =
    Assert.Equal(text, ValueText.rounded value)
