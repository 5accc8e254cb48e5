/// Writes the left side of a result in LaTeX: the symbol of its measure, and all its keys.
module internal ReliabilityDsl.Symbolic.LatexLeftSide

open ReliabilityDsl

/// Explains the arguments of the left sides.
[<Literal>]
let Legend =
    "The arguments of a measure are its component, its state and its level $m$, where it has them. "
    + "The system is available at level $m$ if $\\phi \\geq m$."

let private symbols =
    dict
        [
            Measure.Probability, "P_{\\phi}"
            Measure.Availability, "h"
            Measure.Unavailability, "Q"
            Measure.Mean, "\\xi"
            Measure.FailureFrequency, "w"
            Measure.MeanUpTime, "\\mathrm{MUT}"
            Measure.MeanDownTime, "\\mathrm{MDT}"
            Measure.StateProbability, "P"
            Measure.ConditionalAvailability, "h"
            Measure.ConditionalMean, "\\xi"
            Measure.NBirnbaum, "I_{NB}"
            Measure.PBirnbaum, "I_{PB}"
            Measure.NBirnbaumEffect, "I^{*}_{NB}"
            Measure.PBirnbaumEffect, "I^{*}_{PB}"
            Measure.B1, "I_{B1}"
            Measure.B2, "I_{B2}"
            Measure.B1Scaled, "\\tilde{I}_{B1}"
            Measure.B2Scaled, "\\tilde{I}_{B2}"
            Measure.Birnbaum, "I_{B}"
            Measure.VeselyFussell, "I_{VF}"
            Measure.Criticality, "I_{CR}"
            Measure.Raw, "\\mathrm{RAW}"
            Measure.Rrw, "\\mathrm{RRW}"
            Measure.Cm, "I_{CM}"
            Measure.CmRate, "I^{*}_{CM}"
            Measure.Joint, "I_{J}"
            Measure.BarlowProschan, "I_{BP}"
            Measure.HellmichBergRate, "w_{HB}"
            Measure.HellmichBerg, "I_{HB}"
            Measure.Utilisation, "\\rho"
            Measure.QueueLength, "L_{q}"
            Measure.AvailabilitySensitivity, "h"
            Measure.MeanSensitivity, "\\xi"
        ]

let private ofMeasure (result: Result) =
    let joinPresent separator (parts: string list) =
        parts |> List.filter ((<>) "") |> String.concat separator

    let nameOrEmpty (name: string) =
        if isNull name then "" else LatexText.inMath name

    let states =
        joinPresent " \\text{ vs } " [ nameOrEmpty result.State; nameOrEmpty result.Versus ]

    let level =
        if result.Level.HasValue then
            "m = " + result.Level.Value.ToString()
        else
            ""

    let symbol =
        match symbols.TryGetValue result.Measure with
        | true, symbol -> symbol
        | _ -> LatexText.inMath result.Measure.Name

    let quantity =
        match joinPresent "; " [ joinPresent ", " [ nameOrEmpty result.Component; states ]; level ] with
        | "" -> symbol
        | arguments -> symbol + "(" + arguments + ")"

    if isNull result.Parameter then
        quantity
    else
        "\\frac{\\partial "
        + quantity
        + "}{\\partial \\theta_{"
        + LatexText.inMath result.Parameter
        + "}}"

let format (entry: ResultEntry) : string =
    let vector = "\\mathbf{p}"

    match entry.Subject with
    | MeasureValue -> ofMeasure entry.Result
    | ReliabilityPolynomial(isIid, pivotValue) ->
        let pivot =
            match pivotValue with
            | Some value -> string value + "_{" + LatexText.inMath entry.Result.Component + "}, "
            | None -> ""

        "h(" + pivot + (if isIid then "p_{\\mathrm{all}}" else vector) + ")"
