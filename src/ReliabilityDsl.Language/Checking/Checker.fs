/// Gives a resolved model its numbers: first tables and constants, then components, then all that depends on them.
module internal ReliabilityDsl.Language.Checker

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Symbols

/// A model with no errors.
[<NoEquality; NoComparison>]
type Checked =
    {
        Systems: MultistateSystem[]
        /// Every param, in the order of declaration.
        Parameters: Quantity.Parameter[]
        /// The place of a system's name.
        SystemPlaces: Dictionary<string, Span>
        /// The place of each of the systems' components.
        ComponentPlaces: Span[]
        Places: Dictionary<obj, Span>
        CapacityPlaces: Dictionary<obj, Span>
    }

/// A bare setting takes the dimension of the definition that it replaces.
let private parameter
    (context: Context)
    (settings: Dictionary<Symbol, Settings.Setting>)
    (symbol: Symbol)
    (definition: Syntax.Expr)
    =
    let value =
        match settings.TryGetValue symbol with
        | false, _ -> Evaluation.strictly context definition
        | true, setting ->
            match Units.dimensionOf (Evaluation.evaluate context definition) with
            | Units.Plain -> Known(setting.Quantity, setting.Dimension)
            | declared -> Known(Settings.fit symbol.Name.Text declared setting, declared)

    match value with
    | Known(quantity, dimension) -> Known(Quantity.Parameter(symbol.Name.Text, quantity), dimension)
    | _ -> Invalid

let private define (context: Context) (settings: Dictionary<Symbol, Settings.Setting>) (symbol: Symbol) =
    match symbol.Meaning with
    | Meaning.Param definition -> context.Values[symbol.Id] <- parameter context settings symbol definition
    | Meaning.Let definition -> context.Values[symbol.Id] <- Evaluation.evaluate context definition
    | Meaning.System structure ->
        context.Values[symbol.Id] <-
            Evaluation.evaluate context structure
            |> Units.fit context structure.Span "a system's state" Units.Plain
    | Meaning.Network block -> Networks.build context symbol block
    | _ -> ()

let private assemble (context: Context) =
    let symbols = context.Symbols.All
    let systems = symbols.FindAll(fun symbol -> symbol.Meaning.IsSystem).ToArray()

    let structures =
        systems
        |> Array.map (fun system -> Lowering.structure (context.Lower context.Values[system.Id]))

    let members = context.Components.ToArray()

    let components =
        members
        |> Array.map (fun declared -> Component(declared.Name, declared.Kind.Value))

    let places = Dictionary<string, Span>()

    systems
    |> Array.iter (fun system -> places[system.Name.Text] <- system.Name.Span)

    let parameters =
        symbols.ToArray()
        |> Array.choose (fun symbol ->
            match symbol.Meaning, context.Values[symbol.Id] with
            | Meaning.Param _, Known(:? Quantity.Parameter as parameter, _) -> Some parameter
            | _ -> None)

    for parameter in parameters do
        parameter.IsStructural <- context.Shape.Contains parameter

    let timing = parameters |> Array.filter context.Timing.Contains

    {
        Systems =
            Array.map2
                (fun (system: Symbol) structure -> MultistateSystem(system.Name.Text, components, structure, timing))
                systems
                structures
        Parameters = parameters
        SystemPlaces = places
        ComponentPlaces = members |> Array.map (fun declared -> declared.Place)
        Places = context.Places
        CapacityPlaces = context.CapacityPlaces
    }

let check
    (log: Log)
    (resolved: Resolution.Resolved)
    (overrides: KeyValuePair<string, string> seq)
    (tables: ITableSource option)
    : Checked option =
    let settings = Settings.forParams resolved overrides
    let context = Context(log, resolved)

    for symbol in resolved.Symbols.All do
        match symbol.Meaning with
        | Meaning.Table file ->
            Tables.tryOpen log tables resolved.TimeUnit file symbol.Cells
            |> Option.iter (fun table -> context.Tables[symbol] <- table)
        | _ -> ()

    let varying, constant =
        resolved.Order |> Array.partition (fun symbol -> symbol.Varies)

    constant |> Array.iter (define context settings)
    Components.declareAll context
    varying |> Array.iter (define context settings)

    if log.Errors = 0 then
        Warnings.report context
        Some(assemble context)
    else
        None
