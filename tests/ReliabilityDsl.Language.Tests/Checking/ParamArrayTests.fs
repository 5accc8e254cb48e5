module ReliabilityDsl.Language.Tests.ParamArrayTests

open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open Xunit

let private data = "Name,Mean\nA 1,0.1\nB,0.2"

let private rows =
    """
    table parts = "data.csv"
    for p in parts { component x[p.Name] : binary(q = q[p.Name, 2]) }
    for p in parts { param q[p.Name, 1..n] ~ normal(mean = p.Mean, sd = 0.01) }
    param n = 2
    system = sum(x)"""

let private describe (compilation: Compilation) =
    Assert.Empty(errors compilation)

    compilation.Parameters
    |> Array.map (fun parameter ->
        parameter.Name
        + (if isNull parameter.Distribution then "=" else "~")
        + string parameter.Value)
    |> String.concat " "

[<Theory>]
[<InlineData("param a ~ beta(alpha = 1, beta = 3)", "a~0.25")>]
[<InlineData("param a ~ triangular(min = 4, mode = 8, max = 1 day)", "a~12")>]
[<InlineData("param a ~ gamma(shape = 2, rate = 1 / 1 day)", "a~48")>]
[<InlineData("param a ~ normal(mean = b, sd = 1); param b ~ uniform(min = -3, max = 1)", "a~-1 b~-1")>]
[<InlineData("param a[1] = 3; for i in 2..3 { param a[i] = 2 * a[i - 1] }", "a[1]=3 a[2]=6 a[3]=12")>]
[<InlineData("param s = sum(a); for i in 1..3 if i != n { param a[i] = i }; param n = 2", "s=4 a[1]=1 a[3]=3 n=2")>]
let ``Params_AnyOrderOfDeclaration_HaveTheirMeans`` (text: string) (expected: string) : unit =
    Assert.Equal(expected, describe (check $"time unit hours; {text}; system = 1"))

[<Theory>]
[<InlineData("q[A 1,2]")>]
[<InlineData("q[\"A 1\", 02]")>]
let ``Setting_MemberFromTable_FixesOnlyThatMember`` (name: string) : unit =
    Assert.Equal("q[A 1,1]~0.1 q[A 1,2]=0.5 q[B,1]~0.2 q[B,2]~0.2 n=2", describe (checkWith [ name, "1/2" ] data rows))

[<Theory>]
[<InlineData("q", "name one member of the array, such as q[A 1,1]")>]
[<InlineData("q[B,3]", "no param 'q[B,3]'")>]
[<InlineData("n[1]", "no param 'n[1]'")>]
let ``Setting_NoSuchMember_IsRejected`` (name: string) (expected: string) : unit =
    let error =
        Assert.Throws<Settings.SettingException>(fun () -> checkWith [ name, "1" ] data rows |> ignore)

    Assert.Contains(expected, error.Message, System.StringComparison.Ordinal)
