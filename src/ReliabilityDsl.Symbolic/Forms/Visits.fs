/// How often the embedded chain of a process comes to each state, in the chances of its jumps.
module internal ReliabilityDsl.Symbolic.Visits

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic

/// The visits to each state of an irreducible chain for one visit to the first, by state reduction,
/// which never subtracts.
/// `exits` gives a state's successors with their chances, which sum to 1.
let among
    (graph: TermGraph)
    (part: Component)
    (states: int list)
    (exits: int -> (int * Term) list)
    : Dictionary<int, Term> =
    let outgoing, incoming =
        Dictionary<int, Dictionary<int, Term>>(), Dictionary<int, HashSet<int>>()

    for state in states do
        outgoing[state] <- Dictionary()
        incoming[state] <- HashSet()

    // A state with no way back to itself leaves with chance 1.
    let loops = HashSet<int>()

    let link from target chance =
        if from = target then
            loops.Add from |> ignore
        else
            outgoing[from][target] <- add (outgoing[from].GetValueOrDefault(target, graph.Zero)) chance
            incoming[target].Add from |> ignore

    for state in states do
        for target, chance in exits state do
            link state target chance

    let remove state =
        let name = part.Type.States[state].Name

        let words =
            "P("
            + part.Name
            + ", on leaving "
            + name
            + ", reaches an earlier state before it returns)"

        let leaving =
            if loops.Contains state then
                sum graph outgoing[state].Values
                |> graph.Call(label "L" [ part.Name; name ] words)
            else
                graph.One

        let entries =
            [ for from in incoming[state] -> from, over (outgoing[from][state]) leaving ]

        for exit in outgoing[state] do
            incoming[exit.Key].Remove state |> ignore

            for from, entry in entries do
                link from exit.Key (multiply entry exit.Value)

        entries |> List.iter (fun (from, _) -> outgoing[from].Remove state |> ignore)
        state, entries

    let counts = Dictionary<int, Term>()
    counts[states.Head] <- graph.One

    for state, entries in states.Tail |> List.rev |> List.map remove |> List.rev do
        counts[state] <-
            entries
            |> Seq.map (fun (from, entry) -> multiply counts[from] entry)
            |> sum graph

    counts

/// Every jump into a closed class from outside it, with its expected number; a start within a class is a jump from −1.
let arrivals (graph: TermGraph) (part: Component) (chain: EmbeddedDtmc) (symbols: ProcessSymbols) : Move list =
    let start = symbols.Start()

    let exits state =
        if state < 0 then start else symbols.Chances state

    let states = -1 :: List.ofArray chain.TransientStates

    // Sent back to the start whenever it enters a closed class, the chain starts once for each real run.
    let counts =
        among
            graph
            part
            states
            (exits
             >> List.map (fun (target, chance) -> (if chain.ClosedClassIndex[target] < 0 then target else -1), chance))

    [
        for state in states do
            for target, chance in exits state do
                if chain.ClosedClassIndex[target] >= 0 then
                    {
                        From = state
                        To = target
                        Weight = multiply counts[state] chance
                    }
    ]
