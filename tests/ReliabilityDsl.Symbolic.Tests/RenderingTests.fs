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

let private awkward =
    let plain =
        model $"component x[1..{names.Length}] : binary(mttf = 9, mttr = 1)\nsystem = min(x)"

    let parts =
        names
        |> List.map (fun name -> Component.Binary(name, Distribution.Fixed(whole 9), Distribution.Fixed(whole 1)))

    derive (asking "birnbaum") (MultistateSystem("two\nlines", Array.ofList parts, plain.Structure, [||]))

[<Fact>]
let ``Names are ASCII and distinct, whatever the components are called`` () : unit =
    let symbols = awkward.Symbols |> Array.map _.Name
    Assert.Equal(2 * names.Length, (Array.distinct symbols).Length)
    Assert.All(symbols, fun name -> Assert.Matches("^mu_[A-Za-z0-9_]+$", name))
    Assert.Contains("mu_pumpe_sor_up", symbols)

[<Fact>]
let ``Names stay text in C# and Python`` () : unit =
    for source, comment in [ awkward.ToCSharp(), "//"; awkward.ToPython(), "#" ] do
        let code =
            Regex.Replace(source, "\"([^\"\\\\\n]|\\\\.)*\"|" + comment + "[^\n\r\u2028]*", "")

        Assert.DoesNotContain("print(1)", code)
        Assert.Matches("^[ -~\n]*$", code)
        Assert.Contains("x\\u000aprint(1)\\u2028*/ \\\"q\\\" \\\\input", source)

[<Fact>]
let ``Names stay text in LaTeX`` () : unit =
    Assert.Contains("\\textbackslash{}input\\{f\\} 5\\% \\$ \\#\\textbackslash{}", awkward.ToLatex())
    Assert.Contains("a-{}-{}b", awkward.ToLatex())

[<Fact>]
let ``Long formulas in LaTeX are broken into lines that are balanced`` () : unit =
    let lines =
        (derive (asking "availability,b2") (sample "network-1-3")).ToLatex().Split '\n'

    Assert.Contains(lines, _.EndsWith("\\\\"))

    for line in lines do
        Assert.Equal(line.Split('{').Length, line.Split('}').Length)
        Assert.InRange(line.Length, 0, 600)

[<Fact>]
let ``A line of LaTeX that goes on with a formula starts with an operator`` () : unit =
    let latex = (derive (asking "b2") (sample "cold-standby")).ToLatex()

    let continued =
        Regex.Matches(latex, @"&\\quad \{\} (\S+)") |> Seq.map _.Groups[1].Value

    Assert.Contains("\\times", continued)
    Assert.All(continued, fun first -> Assert.Contains(first, [ "+"; "-"; "\\times"; "\\big/"; "\\approx" ]))

[<Fact>]
let ``C# divides in floating point, and Python does not divide by zero`` () : unit =
    let derivation =
        derive (asking "mean,rrw") (model "component a, b : binary(p = 0.9)\nsystem = max(a, b) * 2/3")

    Assert.Contains("2.0*(p_a + p_b - p_a*p_b)/3.0", derivation.ToCSharp())
    Assert.Contains("float(\"inf\")", derivation.ToPython())

[<Theory; InlineData(0.9999999, "0.9999999"); InlineData(0.123456789, "0.123457"); InlineData(2.5e-17, "2.5e-17")>]
let ``A short value is never rounded to one`` (value: float) (text: string) : unit =
    Assert.Equal(text, Document.briefly value)
