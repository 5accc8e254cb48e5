namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine

/// What a symbol is in the model, from which its dependence on the parameters follows.
[<NoEquality; NoComparison>]
type internal Source =
    /// A probability, among those that sum to 1 with it.
    | Stated of Quantity * Quantity[]
    | MeanStay of Stochastic.Sojourn
    | ExitChance of Stochastic.Sojourn * target: int

/// A pair of states with a probability or a frequency.
[<NoEquality; NoComparison>]
type internal Move = { From: int; To: int; Weight: Term }

/// The long run of one component, in its mean stays or probabilities.
[<NoEquality; NoComparison>]
type internal ComponentForm =
    {
        /// Of its physical values.
        Law: Law
        /// q(j).
        Probability: int -> Term
        /// The symbol μ(j), for a state in which the long run spends time.
        Stays: Term option[]
        /// P(now in From, and the next state is To).
        Next: Lazy<Move list>
        Previous: Lazy<Move list>
        /// How often each jump happens.
        Jumps: Lazy<Move list>
        Sources: (Term * Source) list
    }

/// The symbols and names that the forms of all kinds of component share.
module internal ComponentForm =
    let symbol
        (graph: TermGraph)
        (part: Component)
        (kind: string)
        (state: string)
        (name: Label)
        (value: Rational)
        : Term =
        graph.Fresh(
            Symbol
                {
                    Label = name
                    Kind = kind
                    Value = value
                    Component = part.Name
                    State = state
                    Parameter = null
                }
        )

    let stay (graph: TermGraph) (part: Component) (state: int) (mean: Rational) : Term =
        let name = part.Type.States[state].Name

        symbol
            graph
            part
            "stay"
            name
            (label "mu" [ part.Name; name ] ("mean stay of " + part.Name + " in state " + name))
            mean

    let meanOf (time: Distribution) : Rational =
        if isNull time.ExactMean then
            Rational.FromBits time.Mean
        else
            time.ExactMean.Value

    /// The states that have each physical value.
    let statesByRank (kind: ComponentType) : int list[] =
        let states = Array.create kind.Values.Length []

        for state in kind.States.Length - 1 .. -1 .. 0 do
            states[kind.Rank[state]] <- state :: states[kind.Rank[state]]

        states

    let subject (part: Component) : Subject option =
        let only =
            List.tryExactlyOne >> Option.map (fun state -> part.Type.States[state].Name)

        Some
            {
                Subscript = part.Name
                Words = part.Name
                Values = part.Type.Values
                States = statesByRank part.Type |> Array.map only
            }

    /// The sums of a term for each state, by physical value.
    let byRank (graph: TermGraph) (part: Component) (ofState: int -> Term) : Term[] =
        statesByRank part.Type |> Array.map (Seq.map ofState >> sum graph)

    let probabilityLabel (part: Component) (state: int) : Label =
        let name = part.Type.States[state].Name
        let meaning = "P(" + part.Name + " is in state " + name + ")"

        if part.Type.States.Length = 2 && part.Type.Values.Length = 2 then
            label (if state = part.Type.BestState then "p" else "q") [ part.Name ] meaning
        else
            label "p" [ part.Name; name ] meaning

    /// q(j): the share of its value where no other state has that value.
    let stateProbability (part: Component) (law: Law) (own: int -> Term) : int -> Term =
        let states = statesByRank part.Type

        fun state ->
            match states[part.Type.Rank[state]] with
            | [ _ ] -> law.Shares[part.Type.Rank[state]]
            | _ -> law.Shares[0].Graph.Call (probabilityLabel part state) (own state)
