namespace ReliabilityDsl.Symbolic

open ReliabilityDsl.Engine.Dependence

/// Labels the terms of a dependency group. `name` is the name of the group in subscripts.
type internal GroupLabels(name: string, chain: GroupChain) =
    /// A description lists at most this many combinations of states.
    [<Literal>]
    let MaxListedCombinations = 6

    /// Up to this many members, a single combination of their states is spelled out in the subscripts.
    [<Literal>]
    let MaxSpelledMembers = 3

    [<Literal>]
    static let TotalStem = "R"

    let members = List.init chain.Model.Members.Length chain.Model.ComponentOf
    let tuple (items: string list) = "(" + String.concat ", " items + ")"
    let memberNames = tuple (members |> List.map _.Name)

    let stateNames (state: int) =
        let cells = chain.Read state

        members
        |> List.mapi (fun index owner -> ComponentTerms.stateName owner cells[index])

    let describe (combinations: string list list) =
        let listed = combinations |> List.truncate MaxListedCombinations |> List.map tuple

        let others =
            [
                if combinations.Length > listed.Length then
                    string (combinations.Length - listed.Length) + " more with the same effect on φ"
            ]

        memberNames + " is " + String.concat " or " (listed @ others)

    static member IsTotal(label: TermLabel) : bool = label.Stem = TotalStem

    member _.Total: TermLabel =
        createLabel TotalStem [ name ] ("sum of the weights of the group " + name + " of " + memberNames)

    /// Returns the label of the weight of one state of the chain.
    member _.OfState(state: int) : TermLabel =
        let cells = chain.Read state

        let waiting =
            [
                for index, owner in List.indexed members do
                    if chain.Queues.AwaitedResource(cells, index) >= 0 then
                        ", " + owner.Name + " waits"
            ]

        let number = string (state + 1)
        let details = describe [ stateNames state ] + String.concat "" waiting
        createLabel "r" [ name; "s" + number ] ("weight of Markov state " + number + ": " + details)

    /// Returns the label of the derivative of a weight with respect to a member's mean sojourn time.
    member _.OfDerivative(weight: TermLabel, memberIndex: int, state: int) : TermLabel =
        let owner = members[memberIndex]
        let stateName = ComponentTerms.stateName owner state

        let meaning =
            "derivative by μ("
            + owner.Name
            + ", "
            + stateName
            + ") of the "
            + weight.Meaning

        createLabel "dr" (weight.Subscripts @ [ owner.Name; stateName ]) meaning

    /// Returns the labels of the weight and of the probability of the states that have one effect on φ.
    member _.OfOutput(rank: int, states: int list) : TermLabel * TermLabel =
        let combinations = states |> List.map stateNames |> List.distinct

        let subscripts =
            match combinations with
            | [ only ] when only.Length <= MaxSpelledMembers -> name :: only
            | _ -> [ name; string rank ]

        let event = describe combinations

        createLabel "r" subscripts ("weight of the event that " + event),
        createLabel "p" subscripts ("P(" + event + ")")
