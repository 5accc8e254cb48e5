/// Orders definitions so that each comes after those it uses, since a model may declare them in any order.
module internal ReliabilityDsl.Language.Dependencies

open ReliabilityDsl.Language.Symbols

/// A symbol on the path of the search, with the uses that are still to follow.
type private Visit(symbol: Symbol) =
    member _.Symbol = symbol
    member val Next = 0 with get, set

let private reportCycle (log: Log) (path: ResizeArray<Visit>) (first: Symbol) =
    if not (log.HasErrorAt first.Name.Span) then
        let names =
            [
                for visit in path |> Seq.skipWhile (fun visit -> visit.Symbol.Id <> first.Id) -> visit.Symbol.Name.Text
            ]

        log.Report(first.Name.Span, Circular(names @ [ first.Name.Text ]))

let private settle (symbol: Symbol) =
    if symbol.Meaning.IsLet || symbol.Meaning.IsSystem then
        symbol.Varies <- symbol.Uses.Exists(fun used -> used.Varies)

/// Also reports cycles and works out which lets vary. The search keeps its own stack, so chains may be of any length.
let order (table: SymbolTable) : Symbol[] =
    let entered: bool[] = Array.zeroCreate table.All.Count
    let finished: bool[] = Array.zeroCreate table.All.Count
    let ordered = ResizeArray<Symbol>()
    let path = ResizeArray<Visit>()

    let reach (symbol: Symbol) =
        if not entered[symbol.Id] then
            entered[symbol.Id] <- true
            path.Add(Visit symbol)
        elif not finished[symbol.Id] then
            reportCycle table.Log path symbol

    for root in table.All do
        reach root

        while path.Count > 0 do
            let visit = path[path.Count - 1]

            if visit.Next < visit.Symbol.Uses.Count then
                visit.Next <- visit.Next + 1
                reach visit.Symbol.Uses[visit.Next - 1]
            else
                path.RemoveAt(path.Count - 1)
                finished[visit.Symbol.Id] <- true
                settle visit.Symbol
                ordered.Add visit.Symbol

    for name in table.ConstantUses do
        if table.Bindings[name].Varies then
            table.Bindings.Remove name |> ignore
            table.Log.Report(name.Span, NotConstant name.Text)

    ordered.ToArray()
