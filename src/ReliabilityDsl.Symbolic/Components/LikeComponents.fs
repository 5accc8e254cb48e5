namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine

/// Two or more components with the same states, distributions and probabilities, and the name that stands for each.
type internal LikeComponents = { Name: string; Members: string[] }

/// Finds the sets of like components, and lets their terms share symbols.
/// The terms of each component are first built with separate symbols, but under the name of its set. The symbols are
/// merged only after differentiation, so that a derivative is still with respect to one component.
module internal LikeComponents =
    let private signature (componentType: ComponentType) =
        let valueOf (quantity: Quantity) =
            if isNull quantity then "" else quantity.Value.ToString()

        [
            [ componentType.GetType().Name ]
            for state in componentType.States do
                [ state.Name; state.Value.ToString() ]
            if not (isNull componentType.InitialDistribution) then
                componentType.InitialDistribution |> Seq.map valueOf |> List.ofSeq
            for transition in componentType.Transitions do
                [
                    string transition.From
                    string transition.To
                    valueOf transition.Probability
                    transition.Time.Family.Name
                    match transition.Time.ExactMean with
                    | mean when transition.Time.IsExponential && not (isNull mean) -> valueOf mean
                    | _ ->
                        for struct (name, value) in transition.Time.Arguments do
                            name + "=" + valueOf value
                ]
        ]

    /// Returns the name without its index: e for e1, and pump for pump[2].
    let private stem (name: string) =
        name.Split('[').[0].TrimEnd("0123456789_ ".ToCharArray())

    /// Returns the sets of like components. A set is named by the stem of its members, if that is not ambiguous.
    let find (components: Component[]) : LikeComponents[] =
        let signatureOf = memoize signature

        let sets =
            components
            |> Array.groupBy (fun owner -> signatureOf owner.Type)
            |> Array.map (snd >> Array.map _.Name)
            |> Array.filter (fun members -> members.Length > 1)

        let stemCounts = components |> Seq.countBy (_.Name >> stem) |> dict
        let usedNames = HashSet(components |> Seq.map _.Name)
        usedNames.Add "" |> ignore

        let chooseName (members: string[]) =
            let common = stem members[0]

            seq {
                if stemCounts[common] = members.Length && Array.forall (stem >> (=) common) members then
                    common

                yield! Seq.initInfinite (fun primes -> "like " + members[0] + String('\'', primes))
            }
            |> Seq.find usedNames.Add

        [|
            for members in sets ->
                {
                    Name = chooseName members
                    Members = members
                }
        |]

    /// Gives each member of a set the name of the set.
    let rename (sets: LikeComponents[]) (components: Component[]) : Component[] =
        let names =
            dict
                [
                    for set in sets do
                        for name in set.Members -> name, set.Name
                ]

        components
        |> Array.map (fun owner ->
            match names.TryGetValue owner.Name with
            | true, name -> Component(name, owner.Type)
            | _ -> owner)

    /// Says which components the name of a set stands for.
    let describe (set: LikeComponents) : string =
        "'" + set.Name + "' is each of " + listNames set.Members

    /// Rewrites terms so that components with the same name share the symbols and probabilities of the first of them.
    /// Each distribution is paired with the name of its component.
    let merge (distributions: (string * SymbolicDistribution)[]) (roots: Term[]) : Term[] =
        let images = Dictionary<Term, Term>()
        let sharedSymbols = Dictionary<string * string * TermLabel, Term>()

        let share (term: Term) =
            match term.Node with
            | Symbol symbol ->
                let key = symbol.Component, symbol.State, symbol.Label
                sharedSymbols.TryAdd(key, term) |> ignore
                images[term] <- sharedSymbols[key]
            | _ -> ()

        for _, members in Array.groupBy fst distributions do
            let shared = (snd members[0]).Probabilities

            for _, distribution in members do
                Array.iter2 (fun own first -> images[own] <- first) distribution.Probabilities shared

        // The symbols inside the shared probabilities come first, because those are not rewritten.
        subterms (Seq.distinct images.Values) |> Array.iter share
        subterms roots |> Array.iter share

        roots
        |> substitute (fun term ->
            match images.TryGetValue term with
            | true, image -> Some image
            | _ -> None)
