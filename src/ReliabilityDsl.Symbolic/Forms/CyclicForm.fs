/// The forms of components whose states follow in their listed order: life cycles, and those with fixed probabilities.
module internal ReliabilityDsl.Symbolic.CyclicForm

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Symbolic.ComponentForm

/// Next and previous follow the listed order, cyclically.
let private cyclic (part: Component) (law: Law) (own: int -> Term) =
    let count, probability = part.Type.States.Length, stateProbability part law own

    let moves by =
        lazy
            List.init count (fun state ->
                {
                    From = state
                    To = (state + by) % count
                    Weight = probability state
                })

    {
        Law = law
        Probability = probability
        Stays = Array.create count None
        Next = moves 1
        Previous = moves (count - 1)
        Jumps = lazy []
        Sources = []
    }

/// One state has no symbol, but takes what the others leave.
/// It is the worst of two, unless 1 − p would lose digits.
let ofProbabilities (laws: Laws) (part: Component) (chances: Quantity[]) : ComponentForm =
    let graph, kind = laws.Graph, part.Type
    let states = List.init chances.Length id

    let rest =
        if chances.Length = 2 && chances[kind.WorstState].Value.ToDouble() >= 1e-3 then
            kind.WorstState
        else
            states |> List.maxBy (fun state -> chances[state].Value.ToDouble())

    let symbols =
        [
            for state in states do
                if state <> rest then
                    state,
                    symbol
                        graph
                        part
                        "probability"
                        kind.States[state].Name
                        (probabilityLabel part state)
                        chances[state].Value
        ]

    let own =
        Array.create chances.Length (symbols |> List.fold (fun left (_, chance) -> subtract left chance) graph.One)

    symbols |> List.iter (fun (state, chance) -> own[state] <- chance)
    let bodies = byRank graph part (Array.get own)
    let others = bodies |> Array.removeAt kind.Rank[rest]
    bodies[kind.Rank[rest]] <- Array.fold subtract graph.One others

    { cyclic part (laws.Create(subject part, bodies, Anchored kind.Rank[rest])) (Array.get own) with
        Sources =
            symbols
            |> List.map (fun (state, chance) -> chance, Stated(chances[state], chances))
    }

/// q(j) = μ(j) / Σμ, and every state is entered once in a cycle.
let private repaired (laws: Laws) (part: Component) (cycle: ComponentType.LifeCycle) =
    let graph = laws.Graph

    let stays =
        cycle.SojournTimes
        |> Array.mapi (fun state time -> stay graph part state (meanOf time))

    let length =
        sum graph stays
        |> graph.Call(label "T" [ part.Name ] ("mean length of a life cycle of " + part.Name))

    let law =
        laws.Proportional(subject part, byRank graph part (Array.get stays), length)

    let form = cyclic part law (fun state -> over stays[state] length)

    { form with
        Stays = Array.map Some stays
        Jumps =
            lazy
                [
                    for move in form.Next.Value ->
                        { move with
                            Weight = over graph.One length
                        }
                ]
        Sources =
            List.init stays.Length (fun state -> stays[state], MeanStay(Stochastic.Sojourn [| cycle.Transitions[state] |]))
    }

let ofLifeCycle (laws: Laws) (part: Component) (cycle: ComponentType.LifeCycle) : ComponentForm =
    if cycle.IsRepaired then
        repaired laws part cycle
    else
        let last = cycle.States.Length - 1

        let own state =
            if state = last then laws.Graph.One else laws.Graph.Zero

        cyclic part (laws.Create(subject part, byRank laws.Graph part own, Anchored cycle.Rank[last])) own

/// The long-run probability of the highest value.
/// It is exact unless the component is a process, and so is 1 minus it.
let availability (kind: ComponentType) : Rational =
    let weights =
        match kind with
        | :? ComponentType.Static -> kind.InitialDistribution |> Array.map _.Value
        | :? ComponentType.LifeCycle as cycle when cycle.IsRepaired -> Array.map meanOf cycle.SojournTimes
        | _ -> Array.map Rational.FromBits (Stochastic.SteadyStateSolver.Solve kind).Probability

    (Array.last (statesByRank kind)
     |> List.map (Array.get weights)
     |> List.reduce (+))
    / Array.reduce (+) weights

/// A component that is known only by the probability that it has its highest value, and otherwise has its lowest.
let ofAvailability (laws: Laws) (part: Component) : ComponentForm =
    let graph, kind = laws.Graph, part.Type
    let called = label "p" [ part.Name ] ("P(" + part.Name + " works)")

    let works =
        symbol graph part "probability" kind.States[kind.BestState].Name called (availability kind)

    let own state =
        if state = kind.BestState then works
        elif state = kind.WorstState then subtract graph.One works
        else graph.Zero

    cyclic part (laws.Create(subject part, byRank graph part own, Anchored 0)) own
