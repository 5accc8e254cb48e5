/// Evaluates a bound model: first its tables and constants, then its components, and then everything that depends on
/// the components.
module internal ReliabilityDsl.Language.Checker

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols

/// An evaluated model that has no errors.
[<NoEquality; NoComparison>]
type CheckedModel =
    {
        Systems: MultistateSystem[]
        /// All params, in the order of declaration.
        Parameters: Quantity.Parameter[]
        /// The location of each system's name.
        SystemLocations: Dictionary<string, Span>
        /// The location of each component's declaration, by the index of the component.
        ComponentLocations: Span[]
        Locations: Dictionary<obj, Span>
        CapacityLocations: Dictionary<obj, Span>
    }

let private evaluateSymbol (context: Context) (settings: Dictionary<string, Settings.Setting>) (symbol: Symbol) =
    context.IsInStructure <- symbol.IsInStructure

    match symbol.Kind with
    | SymbolKind.Param _
    | SymbolKind.Calendar _
    | SymbolKind.Storage _ -> ValueDeclarations.evaluate context settings symbol
    | SymbolKind.Let definition -> context.Values[symbol.Id] <- Evaluator.evaluate context definition
    | SymbolKind.System structure ->
        context.Values[symbol.Id] <-
            Evaluator.evaluate context structure
            |> Dimensions.require context structure.Span "the state of a system" Dimensions.Plain
    | SymbolKind.Network block -> NetworkBuilder.build context symbol block
    | _ -> ()

let private assemble (context: Context) (shared: SharedElements) =
    let symbols = context.Symbols.All
    let systems = symbols.FindAll(fun symbol -> symbol.Kind.IsSystem).ToArray()

    let structures =
        systems
        |> Array.map (fun system -> Lowering.structure (context.Lower context.Values[system.Id]))

    let members = context.Components

    let components =
        Array.init members.Count (fun index -> members[index].ToComponent())

    let locations = Dictionary<string, Span>()

    systems
    |> Array.iter (fun system -> locations[system.Name.Text] <- system.Name.Span)

    let parameters = ValueDeclarations.parameters context

    for parameter in parameters do
        parameter.IsStructural <- context.StructuralParameters.Contains parameter

    let timing = parameters |> Array.filter context.StochasticParameters.Contains

    {
        Systems =
            Array.map2
                (fun (system: Symbol) structure ->
                    MultistateSystem(system.Name.Text, components, structure, timing, Shared = shared))
                systems
                structures
        Parameters = parameters
        SystemLocations = locations
        ComponentLocations = Array.init members.Count (fun index -> members[index].Location)
        Locations = context.Locations
        CapacityLocations = context.CapacityLocations
    }

let check
    (log: Log)
    (bound: Binder.BoundModel)
    (overrides: KeyValuePair<string, string> seq)
    (tables: ITableSource option)
    : CheckedModel option =
    let settings = Settings.forParams bound overrides
    let context = Context(log, bound)

    for symbol in bound.Symbols.All do
        match symbol.Kind with
        | SymbolKind.Table file ->
            Tables.tryOpen log tables bound.TimeUnit file symbol.Cells
            |> Option.iter (fun table -> context.Tables[symbol] <- table)
        | _ -> ()

    let dependent, constant =
        bound.DependencyOrder
        |> Array.partition (fun symbol -> symbol.DependsOnComponents)

    let declarations = ComponentDeclarations.Declarations context
    constant |> Array.iter (evaluateSymbol context settings)
    declarations.DeclareAll()

    // The variables of the storages follow those of all calendars.
    bound.Symbols.All.FindAll(_.Kind.IsCalendar).ForEach(evaluateSymbol context settings)

    dependent
    |> Array.filter (_.Kind.IsCalendar >> not)
    |> Array.iter (evaluateSymbol context settings)

    declarations.AddDependence()

    if log.ErrorCount = 0 then
        UsageWarnings.report context
        let model = assemble context (declarations.Shared.ToElements())

        if settings.Count > 0 then
            let names = [ for parameter in model.Parameters -> parameter.Name ]

            settings.Keys
            |> Seq.except names
            |> Seq.iter (fun name -> Settings.rejectUnknown name names)

        Some model
    else
        None
