module ReliabilityDsl.Language.Tests.ParameterTests

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open Xunit

/// Returns the derivative with respect to the param t, or NaN at a kink.
let rec private derivative (quantity: Quantity) =
    match quantity with
    | :? Quantity.Parameter as parameter ->
        if parameter.Name = "t" then
            1.0
        else
            derivative parameter.Definition
    | :? Quantity.Piece as piece when piece.Condition.Value.IsZero && derivative piece.Condition <> 0.0 -> nan
    | :? Quantity.Piece as piece -> derivative piece.Formula + 0.0 * derivative piece.Condition
    | :? Quantity.Operation as operation ->
        let x, y = operation.Left.Value.ToDouble(), operation.Right.Value.ToDouble()
        let dx, dy = derivative operation.Left, derivative operation.Right

        match operation.Operator with
        | ArithmeticOperator.Add -> dx + dy
        | ArithmeticOperator.Subtract -> dx - dy
        | ArithmeticOperator.Multiply -> dx * y + x * dy
        | ArithmeticOperator.Divide -> (dx * y - x * dy) / (y * y)
        | _ -> y * x ** (y - 1.0) * dx
    | _ -> 0.0

let private meanOf (system: MultistateSystem) =
    system.Components[0].Type.Transitions[0].Time.ExactMean

[<Theory>]
[<InlineData("3 * t + 1", 3.0)>]
[<InlineData("t^3 / twice", 4.0)>]
[<InlineData("max(t, 3) + min(t, 1)", 1.0)>]
[<InlineData("max(t, t)", 1.0)>]
[<InlineData("abs(1 - t) + floor(t / 3) + mod(t, 3)", 2.0)>]
[<InlineData("if t < 3 then t else twice", 2.0)>]
[<InlineData("max(t, 4)", Double.NaN)>]
[<InlineData("atleast(2, 9, t, 4, 1)", Double.NaN)>]
[<InlineData("1 + abs(t - 4)", Double.NaN)>]
[<InlineData("ceil(t)", Double.NaN)>]
[<InlineData("1 + mod(t, 2)", Double.NaN)>]
[<InlineData("if t >= 4 then 1 else 2", Double.NaN)>]
[<InlineData("if 1 and not (t < 4) then 1 else 2", Double.NaN)>]
[<InlineData("2^t", Double.NaN)>]
let ``SojournTime_DefinedFromParam_HasExpectedDerivative`` (argument: string) (expected: float) : unit =
    let model =
        "param t = 4; param twice = 2 * t; lifecycle L(m) { state 1 for fixed(m); state 0 }; system = a\n"

    Assert.Equal(expected, derivative (meanOf (system $"{model}component a : L(m = {argument})")))

[<Fact>]
let ``Params_UsedInTimesOrStructure_AreClassifiedByUse`` () : unit =
    let compilation =
        check
            """param life = 9; param both = 2; param size = 2; param cap = 8; param mode = 1; param k = 1
               param basis = 3; param mend = basis / 2; param idle = 1; param rival = 7; param switch = 0
               component x[1..size] : binary(mttf = max(life, rival) * both, mttr = mend, value = min(both, cap))
               system = if mode > 0 then atleast(k, x) else 0
               system other = switch or x[1]"""

    let listed (parameters: Quantity.Parameter[]) =
        String.Join(" ", parameters |> Array.map _.Name)

    Assert.Equal("life both basis mend rival", listed (defaultSystem compilation).Parameters)
    Assert.Equal("both size cap mode k switch", listed (compilation.Parameters |> Array.filter _.IsStructural))

let private repair =
    "time unit hours; param t = 8 hours; param u = 2 * t; component a : binary(mttf = u); system = a"

[<Fact>]
let ``Check_DifferentOverrides_ReusesParsedModel`` () : unit =
    let parsed = parse repair

    for text, mean in [ "10/3", "20/3"; "2 years", "35040"; " min(1, 2) ", "2" ] do
        let system =
            defaultSystem (parsed.Check([ KeyValuePair("t", text) ], mockFolder ""))

        Assert.Equal(mean, (meanOf system).Value.ToString())
        Assert.Equal(2.0, derivative (meanOf system))

    Assert.Equal("16", (meanOf (defaultSystem (parsed.Check([], mockFolder "")))).Value.ToString())

[<Fact>]
let ``Override_WithoutUnit_KeepsDimensionOfParam`` () : unit =
    let text =
        "time unit hours; param t = 8 hours; component a : binary(p = t / (t + 1 hour)); system = a"

    Assert.Equal(
        "0.75",
        (defaultSystem (checkWith [ "t", "3" ] "" text)).Components[0].Type.InitialDistribution[0].Value.ToString()
    )

[<Theory>]
[<InlineData("T", "1", "did you mean 't'?")>]
[<InlineData("a", "1", "its params are t and u")>]
[<InlineData("t", "", "expected an expression")>]
[<InlineData("t", "1,5", "write decimals with a point")>]
[<InlineData("t", "1/0", "division by zero")>]
[<InlineData("t", "u", "unknown name 'u'")>]
[<InlineData("t", "1 / 2 days", "t must be a time, but this is a rate")>]
let ``Override_Invalid_ThrowsSettingException`` (name: string) (text: string) (message: string) : unit =
    let error =
        Assert.Throws<Settings.SettingException>(fun () -> checkWith [ name, text ] "" repair |> ignore)

    Assert.Contains(message, error.Message)

[<Fact>]
let ``Override_MakesModelInvalid_ReportsModelError`` () : unit =
    Assert.Equal<_ list>([ 1, "REL031" ], errors (checkWith [ "t", "-1" ] "" repair))

[<Fact>]
let ``StandaloneConstant_WithUnit_UsesModelTimeUnit`` () : unit =
    let parsed = parse "time unit day; system = 1"

    let errorMessageOf (read: unit -> Rational) =
        Assert.Throws<Settings.SettingException>(read >> ignore).Message

    Assert.Equal("days", parsed.TimeUnit)
    Assert.Equal(rational 730, parsed.Time "2 years")
    Assert.Equal("10/3", (parsed.Number "10/3").ToString())
    Assert.Equal(rational 24, parsed.Constant "1 / 1 hour")
    Assert.Contains("must be a plain number", errorMessageOf (fun () -> parsed.Number "2 years"))
    Assert.Contains("time unit", errorMessageOf (fun () -> (parse "system = 1").Time "2 years"))
    Assert.Contains("limit", Assert.Throws<LimitException>(fun () -> parsed.Time "10^10^10" |> ignore).Message)
