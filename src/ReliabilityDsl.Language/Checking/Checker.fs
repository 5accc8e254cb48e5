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

/// Evaluates a param. A setting without a unit gets the dimension of the definition that it replaces.
let private parameter
    (context: Context)
    (settings: Dictionary<Symbol, Settings.Setting>)
    (symbol: Symbol)
    (definition: Syntax.Expr)
    =
    let value =
        match settings.TryGetValue symbol with
        | false, _ -> Evaluator.evaluateConstant context definition
        | true, setting ->
            match Dimensions.dimensionOf (Evaluator.evaluate context definition) with
            | Dimensions.Plain -> Constant(setting.Quantity, setting.Dimension)
            | declared -> Constant(Settings.fit symbol.Name.Text declared setting, declared)

    match value with
    | Constant(quantity, dimension) -> Constant(Quantity.Parameter(symbol.Name.Text, quantity), dimension)
    | _ -> Invalid

let private evaluateSymbol (context: Context) (settings: Dictionary<Symbol, Settings.Setting>) (symbol: Symbol) =
    context.IsInStructure <- symbol.IsInStructure

    match symbol.Kind with
    | SymbolKind.Param definition -> context.Values[symbol.Id] <- parameter context settings symbol definition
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

    let members = context.Components.ToArray()

    let components =
        members
        |> Array.map (fun declared -> Component(declared.Name, declared.Kind.Value))

    let locations = Dictionary<string, Span>()

    systems
    |> Array.iter (fun system -> locations[system.Name.Text] <- system.Name.Span)

    let parameters =
        symbols.ToArray()
        |> Array.choose (fun symbol ->
            match symbol.Kind, context.Values[symbol.Id] with
            | SymbolKind.Param _, Constant(:? Quantity.Parameter as parameter, _) -> Some parameter
            | _ -> None)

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
        ComponentLocations = members |> Array.map (fun declared -> declared.Location)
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
    dependent |> Array.iter (evaluateSymbol context settings)
    declarations.AddDependence()

    if log.ErrorCount = 0 then
        UsageWarnings.report context
        Some(assemble context (declarations.Shared.ToElements()))
    else
        None
