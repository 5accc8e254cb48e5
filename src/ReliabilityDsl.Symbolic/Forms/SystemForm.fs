namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Diagrams

/// The law of φ in closed form: one pass down each module's diagram, over terms in place of numbers.
type internal SystemForm(laws: Laws, diagram: SystemMdd, parts: Component[], inputs: Law[]) =
    let graph = laws.Graph
    let variables = List<Law> inputs
    let subjects = List<string>(parts |> Seq.map _.Name)

    /// The probability of reaching each node, and the number of ways to it.
    let descend (part: Module) =
        let nodes = part.Mdd

        let reach, ways =
            Array.create nodes.NodeCount graph.Zero, Array.zeroCreate nodes.NodeCount

        reach[Mdd.Root] <- graph.One
        ways[Mdd.Root] <- 1.0

        for layer in 0 .. nodes.LayerCount - 1 do
            let law, ranks = variables[part.Inputs[layer]], List.init nodes.Arity[layer] id

            // Nodes that lead to one child with the same chance are added up before they are multiplied by it.
            let arrivals = Dictionary<struct (int * Term), Term>()

            for node in nodes.FirstNode[layer] .. nodes.FirstNode[layer + 1] - 1 do
                for child, leading in ranks |> List.groupBy (fun rank -> nodes.Child(node, layer, rank)) do
                    let key = struct (child, laws.Chance(law, leading))
                    arrivals[key] <- add (arrivals.GetValueOrDefault(key, graph.Zero)) reach[node]
                    ways[child] <- ways[child] + ways[node]

            for KeyValue(struct (child, chance), from) in arrivals do
                reach[child] <- add reach[child] (multiply from chance)

        reach, ways[nodes.FirstTerminal ..]

    /// The value with the longest formula is the one to leave out of derivatives. But where one value is almost
    /// certain, slopes measured from any other would be small differences of large terms, unless they are plain
    /// products.
    let anchor (bodies: Term[]) (ways: float[]) =
        let likeliest =
            Seq.init bodies.Length id |> Seq.maxBy (fun rank -> bodies[rank].Estimate)

        if bodies[likeliest].Estimate > 0.999 && ways[likeliest] > 1.0 then
            likeliest
        else
            Seq.init bodies.Length id |> Seq.maxBy (Array.get ways)

    let subject (index: int) (part: Module) =
        let members = part.Inputs |> Array.sort |> Array.map (fun input -> subjects[input])

        let listed =
            if members.Length > 8 then
                Array.append members[..5] [| "…"; Array.last members |]
            else
                members

        let name = "M" + string (index + 1)
        subjects.Add name

        {
            Subscript = name
            Words = "module " + name + " of " + String.concat ", " listed
            Values = part.Values
            States = Array.create part.Values.Length None
        }

    let reaches =
        diagram.Modules
        |> Array.mapi (fun index part ->
            let reach, ways = descend part
            let bodies = reach[part.Mdd.FirstTerminal ..]

            let named =
                if index < diagram.Modules.Length - 1 then
                    Some(subject index part)
                else
                    None

            variables.Add(laws.Create(named, bodies, Anchored(anchor bodies ways)))
            reach)

    /// Of φ.
    member _.Law: Law = variables[diagram.RootVariable]

    /// E cost(φ with a component at one rank, φ with it at another),
    /// for each component and each pair that the walk was asked for.
    member _.Compare(walk: SystemProductMdd, cost: int -> int -> Term) : Term[][] =
        let costs = Array.zeroCreate walk.RankPairs.Length

        costs[diagram.RootVariable] <-
            walk.RankPairs[diagram.RootVariable]
            |> Array.map (fun (struct (first, second)) -> cost first second)

        for index in diagram.Modules.Length - 1 .. -1 .. 0 do
            let part, pairs = diagram.Modules[index], walk.Modules[index]
            let below = Array.create pairs.PairCount graph.Zero

            pairs.Terminals
            |> Array.iteri (fun place (struct (pair, _, _)) -> below[pair] <- costs[parts.Length + index][place])

            for layer in part.Inputs.Length - 1 .. -1 .. 0 do
                let input, children, seeds =
                    part.Inputs[layer], pairs.Children[layer], pairs.StartPairs[layer]

                let law, first = variables[input], part.Mdd.FirstNode[layer]
                let width = part.Mdd.FirstNode[layer + 1] - first

                pairs.Pairs[layer]
                |> Array.iteri (fun place pair ->
                    below[pair] <- laws.Expectation(law, fun rank -> below[children[place * law.Shares.Length + rank]]))

                costs[input] <-
                    Array.init walk.RankPairs[input].Length (fun asked ->
                        Seq.init width id
                        |> Seq.groupBy (fun node -> below[seeds[asked * width + node]])
                        |> Seq.filter (fun (value, _) -> not value.IsZero)
                        |> Seq.map (fun (value, nodes) ->
                            multiply (nodes |> Seq.map (fun node -> reaches[index][first + node]) |> sum graph) value)
                        |> sum graph)

        Array.init parts.Length (fun part ->
            if isNull costs[part] then
                Array.create walk.RankPairs[part].Length graph.Zero
            else
                costs[part])
