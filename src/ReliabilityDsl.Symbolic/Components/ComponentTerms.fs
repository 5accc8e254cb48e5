namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic

/// The part of the model that a symbol stands for. It determines how the symbol depends on the parameters.
[<NoEquality; NoComparison>]
type internal SymbolSource =
    /// A probability that the model gives directly, and the complete distribution that it belongs to.
    | GivenProbability of Quantity * Quantity[]
    /// A symbol of a dependency group, which equals this term in the parameters.
    | GivenFormula of Term
    | MeanSojournTime of Sojourn
    | TransitionProbability of Sojourn * target: int

/// An ordered pair of states, weighted with a probability or a frequency.
[<NoEquality; NoComparison>]
type internal WeightedTransition = { From: int; To: int; Weight: Term }

/// The steady state of one component, as terms in its mean sojourn times or probabilities.
[<NoEquality; NoComparison>]
type internal ComponentTerms =
    {
        /// The distribution of the physical value.
        Distribution: SymbolicDistribution
        /// The probability q(j) of a state.
        StateProbability: int -> Term
        /// The symbol μ(j) of each recurrent state that has a sojourn time.
        MeanSojournTimes: Term option[]
        /// The weights are P(the current state is From, and the next state is To).
        NextStates: Lazy<WeightedTransition list>
        /// The weights are P(the current state is From, and the previous state was To).
        PreviousStates: Lazy<WeightedTransition list>
        /// The weights are the expected numbers of transitions per unit of time.
        TransitionFrequencies: Lazy<WeightedTransition list>
        SymbolSources: (Term * SymbolSource) list
    }

/// Creates the symbols and labels that all types of component use.
module internal ComponentTerms =
    let createSymbol
        (graph: TermGraph)
        (owner: Component)
        (kind: string)
        (state: string)
        (label: TermLabel)
        (value: Rational)
        : Term =
        graph.CreateDistinct(
            Symbol
                {
                    Label = label
                    Kind = kind
                    Value = value
                    Component = owner.Name
                    State = state
                    Parameter = null
                }
        )

    let stateName (owner: Component) (state: int) : string = owner.Type.States[state].Name

    let createMeanSojournSymbol (graph: TermGraph) (owner: Component) (state: int) (mean: Rational) : Term =
        let name = stateName owner state
        let meaning = "mean sojourn time of " + owner.Name + " in state " + name
        createSymbol graph owner SymbolKind.MeanSojournTime name (createLabel "mu" [ owner.Name; name ] meaning) mean

    /// Returns the exact mean if it is rational, and otherwise the mean in double precision.
    let rationalMean (time: Distribution) : Rational =
        if isNull time.ExactMean then
            Rational.FromBits time.Mean
        else
            time.ExactMean.Value

    /// Returns the states that have each physical value.
    let statesByRank (componentType: ComponentType) : int list[] =
        let states = Array.create componentType.Values.Length []

        for state in componentType.States.Length - 1 .. -1 .. 0 do
            let rank = componentType.Rank[state]
            states[rank] <- state :: states[rank]

        states

    let naming (owner: Component) : VariableNaming =
        {
            Subscript = owner.Name
            Description = owner.Name
            Values = owner.Type.Values
            StateNames =
                statesByRank owner.Type
                |> Array.map (List.tryExactlyOne >> Option.map (stateName owner))
        }

    /// Adds up the terms of the states that have the same physical value.
    let sumByRank (graph: TermGraph) (owner: Component) (termOfState: int -> Term) : Term[] =
        statesByRank owner.Type |> Array.map (Seq.map termOfState >> sum graph)

    let stateProbabilityLabel (owner: Component) (state: int) : TermLabel =
        let name = stateName owner state
        let meaning = "P(" + owner.Name + " is in state " + name + ")"

        if owner.Type.States.Length = 2 && owner.Type.Values.Length = 2 then
            createLabel (if state = owner.Type.BestState then "p" else "q") [ owner.Name ] meaning
        else
            createLabel "p" [ owner.Name; name ] meaning

    /// Returns the function q(j). If no other state has the same value as j, then q(j) is the probability of that value
    /// in the distribution. Otherwise it is the given formula.
    let stateProbabilities
        (owner: Component)
        (distribution: SymbolicDistribution)
        (formula: int -> Term)
        : int -> Term =
        let states = statesByRank owner.Type
        let graph = distribution.Probabilities[0].Graph

        fun state ->
            let rank = owner.Type.Rank[state]

            match states[rank] with
            | [ _ ] -> distribution.Probabilities[rank]
            | _ -> graph.AddLabel (stateProbabilityLabel owner state) (formula state)
