namespace ReliabilityDsl.Symbolic

open ReliabilityDsl

/// An expectation of the structure function φ.
type internal Expectation =
    /// The availability h = P(φ ≥ v), where v is the value of φ with this rank.
    | AvailabilityAt of rank: int
    /// The mean output ξ = E φ.
    | MeanOutput

/// The availability h, the unavailability Q and the mean output ξ, as labelled terms.
/// `values` are the possible values of φ, in increasing order.
type internal SystemExpectations(table: DistributionTable, distribution: SymbolicDistribution, values: Rational[]) =
    let graph = table.Graph

    let levelSubscript rank =
        if values.Length = 2 then
            "system"
        else
            values[rank].ToString()

    let levelLabel stem relation rank =
        createLabel stem [ levelSubscript rank ] ("P(φ " + relation + " " + values[rank].ToString() + ")")

    let availabilityLabel rank = levelLabel "h" "≥" rank
    let unavailabilityLabel rank = levelLabel "Q" "<" rank

    // The probability of the highest value is an availability, and that of the lowest value is an unavailability.
    let probabilityLabel rank =
        if rank = values.Length - 1 then
            availabilityLabel rank
        elif rank = 0 then
            unavailabilityLabel 1
        else
            createLabel "p" [ "system"; levelSubscript rank ] ("P(φ = " + levelSubscript rank + ")")

    do
        distribution.Probabilities
        |> Array.iteri (fun rank probability -> graph.AddLabel (probabilityLabel rank) probability |> ignore)

    // Each tail is summed from its own end, so that a small probability is not computed by subtraction.
    let below = lazy Array.scan add graph.Zero distribution.Probabilities
    let atLeast = lazy Array.scanBack add distribution.Probabilities graph.Zero

    let expectations =
        memoize (function
            | AvailabilityAt 0 -> graph.One
            | AvailabilityAt rank when rank = values.Length -> graph.Zero
            | AvailabilityAt rank -> atLeast.Value[rank] |> graph.AddLabel(availabilityLabel rank)
            | MeanOutput ->
                table.Expectation(distribution, fun rank -> graph.Number values[rank])
                |> graph.AddLabel(createLabel "xi" [ "system" ] "mean output ξ = E φ"))

    member _.Values: Rational[] = values

    /// Returns the subscript for a level, and the description of its availability.
    member _.DescribeLevel(rank: int) : string * string =
        levelSubscript rank, (availabilityLabel rank).Meaning

    /// Returns P(φ = v), where v is the value with this rank.
    member _.Probability(rank: int) : Term = distribution.Probabilities[rank]

    /// Returns h or ξ.
    member _.Get(expectation: Expectation) : Term = expectations expectation

    /// Returns Q = P(φ < v), where v is the value with this rank.
    member _.Unavailability(rank: int) : Term =
        if rank = values.Length then
            graph.One
        elif rank = 0 then
            graph.Zero
        else
            below.Value[rank] |> graph.AddLabel(unavailabilityLabel rank)
