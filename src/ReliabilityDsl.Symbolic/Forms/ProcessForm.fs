/// The long run of a semi-Markov process, in its mean stays μ and the chances P of its embedded chain.
module internal ReliabilityDsl.Symbolic.ProcessForm

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic

/// Within a closed class ν(j) = π(j) / Σπμ and q(j) = ν(j) μ(j); the classes count by the chance of ending in each.
let create (laws: Laws) (part: Component) : ComponentForm =
    let graph, chain, count =
        laws.Graph, EmbeddedDtmc.ForComponentType part.Type, part.Type.States.Length

    let symbols, name =
        ProcessSymbols(graph, part, chain), fun state -> part.Type.States[state].Name

    let isLeft state = chain.Sojourns[state].Transitions.Length > 0

    let recurrent =
        List.init count id |> List.filter (fun state -> chain.ClosedClassIndex[state] >= 0)

    let stays =
        Array.init count (fun state ->
            if chain.ClosedClassIndex[state] >= 0 && isLeft state then
                Some(symbols.Stay state)
            else
                None)

    let entering = lazy Visits.arrivals graph part chain symbols

    let own, entryRate, passes =
        Array.create count graph.Zero, Array.create count graph.Zero, Array.create count graph.Zero

    let solve index (closed: ClosedClass) =
        let first = name closed.States[0]

        let weight =
            if chain.ClosedClasses.Length = 1 then
                graph.One
            else
                entering.Value
                |> Seq.filter (fun move -> chain.ClosedClassIndex[move.To] = index)
                |> Seq.map _.Weight
                |> sum graph
                |> graph.Call(
                    label
                        "W"
                        [ part.Name; first ]
                        ("P(" + part.Name + " ends in the closed class of state " + first + ")")
                )

        for entry in Visits.among graph part (List.ofArray closed.States) symbols.Chances do
            let words =
                "visits of "
                + part.Name
                + " to "
                + name entry.Key
                + " for each visit to "
                + first

            passes[entry.Key] <- graph.Call (label "n" [ part.Name; name entry.Key ] words) entry.Value

        let time state =
            multiply passes[state] (defaultArg stays[state] graph.One)

        let subscripts = part.Name :: (if chain.ClosedClasses.Length = 1 then [] else [ first ])

        let call rank (amount: Term) =
            let value = part.Type.Values[rank].ToString()

            let words =
                "mean time with "
                + part.Name
                + " = "
                + value
                + " between its entries into "
                + first

            if amount.Shape.IsAdd then
                graph.Call (label "T" (subscripts @ [ value ]) words) amount
            else
                amount

        let timeHere state =
            if chain.ClosedClassIndex[state] = index then
                time state
            else
                graph.Zero

        let amounts = ComponentForm.byRank graph part timeHere |> Array.mapi call

        let length =
            sum graph amounts
            |> graph.Call(label "T" subscripts ("mean time between the entries of " + part.Name + " into " + first))

        for state in closed.States do
            own[state] <- multiply weight (over (time state) length)
            entryRate[state] <- multiply weight (over passes[state] length)

        weight, amounts, length

    let law =
        match Array.mapi solve chain.ClosedClasses with
        | [| _, amounts, length |] -> laws.Proportional(ComponentForm.subject part, amounts, length)
        | classes ->
            let body rank =
                classes
                |> Seq.map (fun (weight, amounts, length) -> multiply weight (over amounts[rank] length))
                |> sum graph

            laws.Create(ComponentForm.subject part, Array.init part.Type.Values.Length body, Anchored 0)

    let probability = ComponentForm.stateProbability part law (Array.get own)

    let moves (weight: int -> Term) (shares: int -> (int * Term) list) =
        [
            for state in recurrent do
                for target, share in shares state ->
                    {
                        From = state
                        To = target
                        Weight = multiply (weight state) share
                    }
        ]

    // P(previous was k | now j) = π(k) P(k,j) / π(j);
    // entries into a state that is never left count by their expected numbers.
    let before () =
        let entries =
            moves (Array.get passes) symbols.Chances
            @ (if List.forall isLeft recurrent then
                   []
               else
                   entering.Value
                   |> List.filter (fun move -> move.From >= 0 && not (isLeft move.To)))
            |> List.groupBy _.To
            |> dict

        fun state ->
            match entries.TryGetValue state with
            | true, into ->
                let total = into |> Seq.map _.Weight |> sum graph
                [ for move in into -> move.From, over move.Weight total ]
            | _ -> []

    {
        Law = law
        Probability = probability
        Stays = stays
        Next = lazy moves probability symbols.TimeShares
        Previous = lazy moves probability (before ())
        Jumps = lazy moves (Array.get entryRate) symbols.Chances
        Sources = symbols.Sources
    }
