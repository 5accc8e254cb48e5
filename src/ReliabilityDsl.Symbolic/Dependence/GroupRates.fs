namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Dependence

/// One transition of a group's Markov chain.
[<NoEquality; NoComparison>]
type internal GroupTransition =
    {
        Source: int
        Target: int
        Clock: ClockOwner
        Rate: Term
    }

/// The symbols of a dependency group, and the rates of its chains in these symbols.
/// Each rate is c / μ. The symbol μ is the mean time of the state, the lead time or the event whose clock expires. The
/// factor c has no dimension, and holds the speed, the probabilities and the number of Erlang stages.
/// `owners` are the system's components, under the names that their symbols get.
type internal GroupRates(table: DistributionTable, quantities: QuantityTerms, owners: Component[], model: GroupModel) =
    let graph = table.Graph
    let shared = model.System.Shared

    let search =
        ShortestFormSearch(TermExpander(table, fun _ -> false), avoidsSubtraction = false)

    /// The parameters of a mean time occur in both the rate and the mean, and they cancel here.
    let toCancelledTerm =
        memoize (fun (quantity: Quantity) ->
            let term = quantities.ToTerm quantity
            search.TryFind term |> Option.map _.Term |> Option.defaultValue term)

    let means = Dictionary<Term, Quantity>()

    let withMean (mean: Quantity) (symbol: Term) =
        means[symbol] <- mean
        symbol

    let createSojournSymbols index (memberProcess: MemberProcess) =
        memberProcess.Type.HasSojourn
        |> Array.mapi (fun state hasSojourn ->
            if hasSojourn then
                let mean = memberProcess.MeanSojournTime state

                Some(
                    ComponentTerms.createMeanSojournSymbol graph owners[index] state mean.Value
                    |> withMean mean
                )
            else
                None)

    let createSharedSymbol (name: string) (role: string) (meaning: string) (time: Distribution) =
        let mean =
            Option.ofObj time.ExactMean
            |> Option.defaultWith (fun () -> time.FindArgument "scale")

        let symbol =
            {
                Label = createLabel "mu" [ name; role ] (meaning + name)
                Kind = SymbolKind.MeanSojournTime
                Value = mean.Value
                Component = name
                State = role
                Parameter = null
            }

        graph.CreateDistinct(Symbol symbol) |> withMean mean

    let sojournSymbols =
        Array.map2 createSojournSymbols model.Group.Components model.Members

    let leadTimeSymbols =
        model.Group.Stocks
        |> Array.map (fun index ->
            let stock = shared.Stocks[index]
            createSharedSymbol stock.Name "lead" "mean lead time of " stock.LeadTime)

    let intervalSymbols =
        model.Group.Events
        |> Array.map (fun index ->
            let event = shared.Events[index]

            Option.ofObj event.Interval
            |> Option.map (createSharedSymbol event.Name "interval" "mean time between occurrences of "))

    /// An order that moves on changes the cells of its own stock, and of no other.
    let findStock (before: int[]) (after: int[]) =
        model.Stocks
        |> Array.findIndex (fun (struct (_, first, stages, _)) ->
            before[first .. first + stages - 1] <> after[first .. first + stages - 1])

    let createTransition (chain: GroupChain) (source: int) (index: int) =
        let kind = chain.Kinds[chain.KindIndices[index]]
        let target = chain.Targets[index]

        let symbol =
            if kind.Owner.Member >= 0 then
                sojournSymbols[kind.Owner.Member][kind.Owner.State] |> Option.get
            elif kind.Owner.Event >= 0 then
                intervalSymbols[kind.Owner.Event].Value
            else
                leadTimeSymbols[findStock (chain.Read source) (chain.Read target)]

        {
            Source = source
            Target = target
            Clock = kind.Owner
            Rate = divide (toCancelledTerm (Quantity.op_Multiply (kind.Rate, means[symbol]))) symbol
        }

    /// Returns the symbol μ of a member's state, unless the state has no clock.
    member _.MeanSojournTime(memberIndex: int, state: int) : Term option = sojournSymbols[memberIndex][state]

    /// Returns the transitions out of each state.
    member _.Transitions(chain: GroupChain) : GroupTransition list[] =
        Array.init chain.StateCount (fun source ->
            [ chain.FirstTransition[source] .. chain.FirstTransition[source + 1] - 1 ]
            |> List.map (createTransition chain source))

    member _.ToCtmc(chain: GroupChain, transitions: GroupTransition list[]) : SymbolicCtmc =
        {
            Rates =
                transitions
                |> Array.map (List.map (fun transition -> transition.Target, transition.Rate))
            Start =
                [
                    for struct (state, probability) in chain.Initial -> state, toCancelledTerm probability
                ]
        }

    /// Returns the symbols in some terms, each with its formula in the parameters. A parameter is its own formula.
    member _.SymbolSources(roots: Term seq) : (Term * SymbolSource) list =
        [
            for term in subterms roots do
                match means.TryGetValue term with
                | true, mean -> term, GivenFormula(toCancelledTerm mean)
                | _ when term.Node.IsSymbol -> term, GivenFormula term
                | _ -> ()
        ]
