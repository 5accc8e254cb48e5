namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Diagrams

/// The distribution of the structure function φ, as terms. It comes from one top-down pass over the MDD of each module.
type internal SystemDistribution
    (table: DistributionTable, mdd: SystemMdd, components: Component[], inputs: SymbolicDistribution[]) =
    /// Above this probability, a value is almost certain: a difference from it would lose three digits.
    [<Literal>]
    let AlmostCertain = 0.999

    let graph = table.Graph

    // The variables are the components, followed by the modules.
    let variables = List<SymbolicDistribution> inputs
    let variableNames = List<string>(components |> Seq.map _.Name)

    /// Returns the probability of reaching each node, and the number of paths to each terminal.
    let topDownPass (mddModule: Module) =
        let nodes = mddModule.Mdd
        let reach = Array.create nodes.NodeCount graph.Zero
        let pathCounts = Array.zeroCreate nodes.NodeCount
        reach[Mdd.Root] <- graph.One
        pathCounts[Mdd.Root] <- 1.0

        for layer in 0 .. nodes.LayerCount - 1 do
            let distribution = variables[mddModule.Inputs[layer]]
            let ranks = List.init nodes.Arity[layer] id

            // The parents that lead to a child with the same probability are added first, and then multiplied once.
            let parentSums = Dictionary<struct (int * Term), Term>()

            for node in nodes.FirstNode[layer] .. nodes.FirstNode[layer + 1] - 1 do
                for child, edgeRanks in ranks |> List.groupBy (fun rank -> nodes.Child(node, layer, rank)) do
                    let key = struct (child, table.EventProbability(distribution, edgeRanks))
                    parentSums[key] <- add (parentSums.GetValueOrDefault(key, graph.Zero)) reach[node]
                    pathCounts[child] <- pathCounts[child] + pathCounts[node]

            for KeyValue(struct (child, probability), parentSum) in parentSums do
                reach[child] <- add reach[child] (multiply parentSum probability)

        reach, pathCounts[nodes.FirstTerminal ..]

    /// Chooses the value whose formula is not differentiated. This is normally the value with the most paths, which has
    /// the longest formula. An almost certain value is preferred, because its derivatives would be small differences of
    /// large terms. That does not happen if it has a single path, because its formula is then a product.
    let chooseReferenceRank (probabilities: Term[]) (pathCounts: float[]) =
        let ranks = Seq.init probabilities.Length id
        let likeliest = ranks |> Seq.maxBy (fun rank -> probabilities[rank].FloatValue)

        if
            probabilities[likeliest].FloatValue > AlmostCertain
            && pathCounts[likeliest] > 1.0
        then
            likeliest
        else
            ranks |> Seq.maxBy (Array.get pathCounts)

    let nameModule (index: int) (mddModule: Module) =
        let inputNames =
            mddModule.Inputs |> Array.sort |> Array.map (fun input -> variableNames[input])

        let name = "M" + string (index + 1)
        variableNames.Add name

        {
            Subscript = name
            Description = "module " + name + " of " + listNames inputNames
            Values = mddModule.Values
            StateNames = Array.create mddModule.Values.Length None
        }

    /// Adds the distribution of a module to the variables, and returns the probability of reaching each of its nodes.
    let solveModule (index: int) (mddModule: Module) =
        let reach, pathCounts = topDownPass mddModule
        let probabilities = reach[mddModule.Mdd.FirstTerminal ..]
        let isRoot = index = mdd.Modules.Length - 1
        let naming = if isRoot then None else Some(nameModule index mddModule)
        variables.Add(table.Create(naming, probabilities, Explicit(chooseReferenceRank probabilities pathCounts)))
        reach

    let reachByModule = Array.mapi solveModule mdd.Modules

    /// Makes a bottom-up pass over the node pairs of a module. It reads the expected costs of the module's own rank
    /// pairs from `costs`, and stores those of its inputs there.
    let propagateCosts (productMdd: SystemProductMdd) (costs: Term[][]) (index: int) =
        let mddModule = mdd.Modules[index]
        let pairs = productMdd.Modules[index]
        let pairCosts = Array.create pairs.PairCount graph.Zero

        pairs.Terminals
        |> Array.iteri (fun rankPair (struct (pair, _, _)) ->
            pairCosts[pair] <- costs[components.Length + index][rankPair])

        for layer in mddModule.Inputs.Length - 1 .. -1 .. 0 do
            let input = mddModule.Inputs[layer]
            let children = pairs.Children[layer]
            let startPairs = pairs.StartPairs[layer]
            let arity = variables[input].Probabilities.Length
            let firstNode = mddModule.Mdd.FirstNode[layer]
            let width = mddModule.Mdd.FirstNode[layer + 1] - firstNode

            pairs.Pairs[layer]
            |> Array.iteri (fun offset pair ->
                let childCost rank =
                    pairCosts[children[offset * arity + rank]]

                pairCosts[pair] <- table.Expectation(variables[input], childCost))

            let totalReach nodes =
                nodes
                |> Seq.map (fun node -> reachByModule[index][firstNode + node])
                |> sum graph

            costs[input] <-
                Array.init productMdd.RankPairs[input].Length (fun rankPair ->
                    Seq.init width id
                    |> Seq.groupBy (fun node -> pairCosts[startPairs[rankPair * width + node]])
                    |> Seq.filter (fun (cost, _) -> not cost.IsZero)
                    |> Seq.map (fun (cost, nodes) -> multiply (totalReach nodes) cost)
                    |> sum graph)

    member _.Distribution: SymbolicDistribution = variables[mdd.RootVariable]

    /// Returns E cost(φ with a component at one rank, φ with it at another rank). The result is indexed by component,
    /// and then by the rank pairs of the product MDD. The arguments of `cost` are ranks of φ.
    member _.ExpectedPairCosts(productMdd: SystemProductMdd, cost: int -> int -> Term) : Term[][] =
        let costs = Array.zeroCreate productMdd.RankPairs.Length

        costs[mdd.RootVariable] <-
            productMdd.RankPairs[mdd.RootVariable]
            |> Array.map (fun (struct (first, second)) -> cost first second)

        for index in mdd.Modules.Length - 1 .. -1 .. 0 do
            propagateCosts productMdd costs index

        Array.init components.Length (fun index ->
            if isNull costs[index] then
                Array.create productMdd.RankPairs[index].Length graph.Zero
            else
                costs[index])
