namespace ReliabilityDsl.Symbolic

open ReliabilityDsl

/// What is expected of φ: that it reaches the value of this rank, or its mean.
type internal Target =
    | Reaches of rank: int
    | Mean

/// h, Q and ξ from the law of φ, each under its name. `values` are those that φ can take.
type internal Expectations(laws: Laws, law: Law, values: Rational[]) =
    let graph = laws.Graph

    let levelOf rank =
        if values.Length = 2 then
            "system"
        else
            values[rank].ToString()

    let atLevel stem relation rank =
        label stem [ levelOf rank ] ("P(φ " + relation + " " + values[rank].ToString() + ")")

    // The lowest and highest values are better known as an unavailability and an availability.
    do
        law.Shares
        |> Array.iteri (fun rank share ->
            let called =
                if rank = values.Length - 1 then
                    atLevel "h" "≥" rank
                elif rank = 0 then
                    atLevel "Q" "<" 1
                else
                    label "p" [ "system"; levelOf rank ] ("P(φ = " + levelOf rank + ")")

            graph.Call called share |> ignore)

    // Each side is summed from its own end, so that a small one keeps its digits.
    let below = lazy Array.scan add graph.Zero law.Shares
    let notBelow = lazy Array.scanBack add law.Shares graph.Zero

    let expected =
        memoise (function
            | Reaches 0 -> graph.One
            | Reaches rank when rank = values.Length -> graph.Zero
            | Reaches rank -> notBelow.Value[rank] |> graph.Call(atLevel "h" "≥" rank)
            | Mean ->
                laws.Expectation(law, fun rank -> graph.Number values[rank])
                |> graph.Call(label "xi" [ "system" ] "ξ = E φ"))

    member _.Values: Rational[] = values

    /// The subscript and the words for P(φ ≥ the value of this rank).
    member _.NameOfLevel(rank: int) : string * string =
        levelOf rank, (atLevel "h" "≥" rank).Meaning

    /// P(φ = the value of this rank).
    member _.Probability(rank: int) : Term = law.Shares[rank]

    /// h or ξ.
    member _.Expected(target: Target) : Term = expected target

    /// Q.
    member _.Shortfall(rank: int) : Term =
        if rank = values.Length then graph.One
        elif rank = 0 then graph.Zero
        else below.Value[rank] |> graph.Call(atLevel "Q" "<" rank)
