/// Sorts definitions topologically, so that each comes after the definitions that it uses.
module internal ReliabilityDsl.Language.DependencyOrder

open ReliabilityDsl.Language.Symbols

/// A symbol on the path of the depth-first search, with the index of its next use to follow.
type private SearchFrame(symbol: Symbol) =
    member _.Symbol = symbol
    member val NextUse = 0 with get, set

let private reportCycle (log: Log) (path: ResizeArray<SearchFrame>) (first: Symbol) =
    if not (log.HasErrorAt first.Name.Span) then
        let names =
            [
                for frame in path |> Seq.skipWhile (fun frame -> frame.Symbol.Id <> first.Id) -> frame.Symbol.Name.Text
            ]

        log.Report(first.Name.Span, CircularDefinition(names @ [ first.Name.Text ]))

let private propagateComponentDependence (symbol: Symbol) =
    if symbol.Kind.IsLet || symbol.Kind.IsSystem then
        symbol.DependsOnComponents <- symbol.Uses.Exists(fun used -> used.DependsOnComponents)

/// Sorts the symbols, reports cycles, and finds the lets and systems that depend on components. The search has an
/// explicit stack, so a chain of definitions can have any length.
let sort (symbols: SymbolTable) : Symbol[] =
    let entered: bool[] = Array.zeroCreate symbols.All.Count
    let finished: bool[] = Array.zeroCreate symbols.All.Count
    let ordered = ResizeArray<Symbol>()
    let path = ResizeArray<SearchFrame>()

    let enter (symbol: Symbol) =
        if not entered[symbol.Id] then
            entered[symbol.Id] <- true
            path.Add(SearchFrame symbol)
        elif not finished[symbol.Id] then
            reportCycle symbols.Log path symbol

    for root in symbols.All do
        enter root

        while path.Count > 0 do
            let frame = path[path.Count - 1]

            if frame.NextUse < frame.Symbol.Uses.Count then
                frame.NextUse <- frame.NextUse + 1
                enter frame.Symbol.Uses[frame.NextUse - 1]
            else
                path.RemoveAt(path.Count - 1)
                finished[frame.Symbol.Id] <- true
                propagateComponentDependence frame.Symbol
                ordered.Add frame.Symbol

    for name in symbols.ConstantUses do
        if symbols.Bindings[name].DependsOnComponents then
            symbols.Bindings.Remove name |> ignore
            symbols.Log.Report(name.Span, NotConstant name.Text)

    for symbol in Seq.rev ordered do
        if symbol.Kind.IsSystem || symbol.Kind.IsStorage || symbol.IsInStructure then
            symbol.IsInStructure <- true
            symbol.Uses.ForEach(fun used -> used.IsInStructure <- true)

    ordered.ToArray()
