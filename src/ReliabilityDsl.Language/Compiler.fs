// The entry point of the compiler. `Compiler.Parse` returns a `ParsedModel`, and its `Check` returns a `Compilation`.
namespace ReliabilityDsl.Language

open System
open System.Collections.Generic
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Engine

/// A model that was checked with one set of param values. It has systems only if it has no errors.
type internal Compilation(source: SourceText, diagnostics: Diagnostic[], model: Checker.CheckedModel option) =
    let locate (system: string) (origin: obj) =
        let model = model.Value

        match origin with
        | null -> model.SystemLocations[system]
        | _ when model.Locations.ContainsKey origin -> model.Locations[origin]
        | _ ->
            let isCulprit (part: obj) = obj.ReferenceEquals(part, origin)

            model.Systems[0].Components
            |> Array.tryFindIndex (fun owner -> isCulprit owner || Array.exists isCulprit owner.Type.Transitions)
            |> Option.fold (fun _ index -> model.ComponentLocations[index]) model.SystemLocations[system]

    /// The errors and warnings, in source order.
    member _.Diagnostics: Diagnostic[] = diagnostics

    /// The systems in the order of declaration. The first is the default. All systems share one array of components.
    member _.Systems: MultistateSystem[] =
        if model.IsSome then model.Value.Systems else [||]

    /// All params. A system lists only the params that affect times or probabilities.
    member _.Parameters: Quantity.Parameter[] =
        if model.IsSome then model.Value.Parameters else [||]

    /// Converts an error from the engine to a diagnostic. Its location is that of the cause, or else the system's name.
    member _.Explain(system: string, error: ModelException) : Diagnostic =
        let message = error.Message

        let createDiagnostic (problem: Problem) =
            Diagnostic.create source (locate system error.Origin) problem

        match error.Origin with
        | :? Expression as node when error.IsNegativeCapacity && model.Value.CapacityLocations.ContainsKey node ->
            Diagnostic.create source model.Value.CapacityLocations[node] (NegativeCapacity message)
        | :? MethodCallExpression as call when call.Method.Name = nameof Phi.Power ->
            createDiagnostic (InvalidPower message)
        | :? MethodCallExpression as call when call.Method.Name = nameof Phi.Mod ->
            createDiagnostic (DivisionByZero message)
        | :? BinaryExpression as node when node.NodeType = ExpressionType.Divide ->
            createDiagnostic (DivisionByZero message)
        | :? StateExpression
        | :? Transition
        | :? Component when message.Contains "speed" && message.Contains "negative" ->
            createDiagnostic (NegativeSpeed message)
        | :? StateExpression.Operation as node when node.Operator = StateOperator.Power ->
            createDiagnostic (InvalidPower message)
        | :? StateExpression.Operation as node when
            node.Operator = StateOperator.Divide || node.Operator = StateOperator.Modulo
            ->
            createDiagnostic (DivisionByZero message)
        | _ -> createDiagnostic (Unsolvable message)

    /// Converts a limit that the engine reached to a diagnostic at the system's name.
    member _.Explain(system: string, limit: LimitException) : Diagnostic =
        Diagnostic.create source (locate system null) (LimitReached limit.Message)

    /// Creates the warning that a system has this value for every state vector.
    member _.ConstantSystem(system: string, value: Rational) : Diagnostic =
        Diagnostic.create source (locate system null) (ConstantSystem(system, value))

    /// Creates the warnings that a system does not depend on these components, one for each declaration.
    member _.Irrelevant(system: MultistateSystem, components: int[]) : Diagnostic[] =
        components
        |> Array.groupBy (fun index -> model.Value.ComponentLocations[index].Start)
        |> Array.map (fun (_, group) ->
            let problem =
                Irrelevant(system.Name, system.Components[group[0]].Name, group.Length)

            Diagnostic.create source model.Value.ComponentLocations[group[0]] problem)

/// A model that is parsed and bound. It is immutable, so several threads can check it at the same time.
type internal ParsedModel(log: Log, bound: Binder.BoundModel option) =
    let diagnostics = log.Diagnostics
    let timeUnit = bound |> Option.bind (fun bound -> bound.TimeUnit)

    member _.Source: SourceText = log.Source

    /// The diagnostics that do not depend on the values of the params. The result of `Check` includes them.
    member _.Diagnostics: Diagnostic[] = diagnostics

    /// The syntax tree and its symbols. It is None if parsing or binding stopped early.
    member _.Bound: Binder.BoundModel option = bound

    /// The model's time unit, such as "hours", or null if the model has none.
    member _.TimeUnit: string =
        timeUnit |> Option.map (fun unit -> unit.Plural) |> Option.toObj

    /// Evaluates the model. Each override maps the name of a param to the text of a constant. An invalid override
    /// throws a `Settings.SettingException`. `tables` can be null.
    member _.Check(overrides: KeyValuePair<string, string> seq, tables: ITableSource) : Compilation =
        let checkLog = log.Copy()
        let source = if isNull (box tables) then None else Some tables

        let check bound =
            checkLog.RunStage(fun () -> Checker.check checkLog bound overrides source)
            |> Option.flatten

        let model = Option.bind check bound
        Compilation(log.Source, checkLog.Diagnostics, model)

    /// Evaluates a time such as `2 years` in the model's time unit. Throws a `Settings.SettingException` or a
    /// `LimitException`.
    member _.Time(text: string) : Rational =
        (Settings.read timeUnit text |> Settings.fit "it" Dimensions.Time).Value

    /// Evaluates a constant without a unit, such as `10/3`. It throws as `Time` does.
    member _.Number(text: string) : Rational =
        (Settings.read timeUnit text |> Settings.fit "it" Dimensions.Plain).Value

    /// Evaluates a constant of any dimension, such as the step of a sweep. It throws as `Time` does.
    member _.Constant(text: string) : Rational =
        (Settings.read timeUnit text).Quantity.Value

/// Parses .rel models.
[<AbstractClass; Sealed>]
type internal Compiler =
    static member private Reject(file: string, problem: Problem) : ParsedModel =
        let log = Log(SourceText(file, ""))
        log.Report({ Start = 0; End = 0 }, problem)
        ParsedModel(log, None)

    /// Parses and binds a text. The file name is used only in diagnostics. An invalid text gives diagnostics, and never
    /// an exception.
    static member Parse(file: string, text: string) : ParsedModel =
        if text.Length > TextLimits.FileSize then
            Compiler.Reject(file, FileTooLarge)
        else
            let log = Log(SourceText(file, text))
            ParsedModel(log, log.RunStage(fun () -> Binder.bind log (Parser.parseModel log)))

    /// Decodes the bytes with `Decoding.decode`, and parses them. A caller needs to read at most `TextLimits.FileSize`
    /// + 1 bytes.
    static member Parse(file: string, bytes: byte[]) : ParsedModel =
        try
            if bytes.Length > TextLimits.FileSize then
                Compiler.Reject(file, FileTooLarge)
            else
                Compiler.Parse(file, Decoding.decode bytes)
        with :? ModelException as error ->
            Compiler.Reject(file, NotText error.Message)

    /// Formats a diagnostic for a terminal.
    static member Render(diagnostic: Diagnostic) : string = DiagnosticRenderer.render diagnostic
