/// Tests the formulas of the sensitivities to parameters.
module ReliabilityDsl.Symbolic.Tests.SensitivityTests

open Xunit

let private sensitivities (text: string) =
    derive (queryOf "availability-sensitivity") (parseSystem text)

[<Theory>]
[<InlineData("binary(mttf = 100, mttr = 2 * b)");
  InlineData("binary(p = 1 - 1/b)");
  InlineData("binary(q = 1e-9 * b^2)")>]
[<InlineData("binary(up = weibull(shape = 1.5, scale = b), down = exponential(rate = a))")>]
[<InlineData("binary(up = weibull(shape = a, mean = b), down = gamma(shape = a, rate = 1/b))")>]
[<InlineData("binary(up = lognormal(mu = a, sigma = 1/b), down = uniform(min = a, max = max(b, 1)))")>]
[<InlineData("Branching"); InlineData("Static")>]
let ``Sensitivity_EveryKindOfTimeAndProbability_AgreesWithEngine`` (declaration: string) : unit =
    let text =
        """param a = 3
        param b = 2 * a + 1
        lifecycle Static { state 2 probability a/10; state 1 probability 0.6; state 0 probability 0.1 }
        lifecycle Branching {
          state up = 1; state slow = 0; state fast = 0
          up -> slow probability 1/a after weibull(shape = 2, scale = b)
          up -> fast probability 1 - 1/a after fixed(a)
          slow -> up after fixed(b)
          fast -> up after fixed(1)
        }
        component y : binary(mttf = b, mttr = 1)
        system = x + y
        component x : """

    let system = parseSystem (text + declaration)
    Assert.Contains(derive (queryOf "mean-sensitivity") system |> _.Results, fun row -> row.Parameter = "a")
    assertAgreesWithEngine system

[<Theory>]
[<InlineData("binary(up = weibull(shape = k, scale = 10), down = fixed(r))", "Weibull shape")>]
[<InlineData("binary(mttf = max(k, 2), mttr = r)", "kink")>]
[<InlineData("Competing", "competing transitions")>]
[<InlineData("Covered(jump = k / 2, begin = 1)", "is 0")>]
[<InlineData("Covered(jump = 1, begin = k / 2)", "is 0")>]
let ``Sensitivity_ParameterWithoutClosedForm_GetsANoteInsteadOfRows`` (declaration: string) (reason: string) : unit =
    let competing =
        "lifecycle Competing { state a = 1; state b = 0; a -> b after fixed(k);"
        + "a -> b after exponential(mean = 5); b -> a after fixed(r) }"

    let covered =
        """lifecycle Covered(jump, begin) {
          state up = 1; state safe = 0; state hidden = 0; state scrap = 0
          start up probability begin, scrap probability 1 - begin
          up -> safe probability jump after fixed(100); up -> hidden probability 1 - jump after fixed(100)
          safe -> up after fixed(r); hidden -> up after fixed(50)
        }"""

    let derivation =
        sensitivities $"param k = 2\nparam r = 1\n{competing}\n{covered}\ncomponent x : {declaration}\nsystem = x"

    Assert.Equal("r", (Assert.Single derivation.Results).Parameter)
    Assert.Contains(derivation.Notes, fun note -> note.Contains "to k " && note.Contains reason)
