// The front end as its callers see it: Compiler.Parse → ParsedModel.Check → Compilation.
namespace ReliabilityDsl.Language

open System
open System.Collections.Generic
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Engine

/// A model checked with one set of params. Its systems are there only if it has no errors.
type internal Compilation(source: SourceText, diagnostics: Diagnostic[], model: Checker.Checked option) =
    let placeOf (system: string) (culprit: obj) =
        let model = model.Value

        match culprit with
        | null -> model.SystemPlaces[system]
        | _ when model.Places.ContainsKey culprit -> model.Places[culprit]
        | _ ->
            match Array.IndexOf<obj>(unbox model.Systems[0].Components, culprit) with
            | -1 -> model.SystemPlaces[system]
            | index -> model.ComponentPlaces[index]

    /// Errors and warnings, in the order of the text.
    member _.Diagnostics: Diagnostic[] = diagnostics

    /// In the order of declaration, so the first is the default. All share one array of components.
    member _.Systems: MultistateSystem[] =
        if model.IsSome then model.Value.Systems else [||]

    /// Every param. A system lists only those that set times or probabilities.
    member _.Parameters: Quantity.Parameter[] =
        if model.IsSome then model.Value.Parameters else [||]

    /// The engine's refusal of a system, at the place of its culprit or else at the system's name.
    member _.Explain(system: string, failure: ModelException) : Diagnostic =
        let message = failure.Message

        let at (problem: Problem) =
            Diagnostic.create source (placeOf system failure.Origin) problem

        match failure.Origin with
        | :? Expression as node when failure.IsNegativeCapacity && model.Value.CapacityPlaces.ContainsKey node ->
            Diagnostic.create source model.Value.CapacityPlaces[node] (NegativeCapacity message)
        | :? MethodCallExpression as call when call.Method.Name = nameof Phi.Power -> at (BadPower message)
        | :? MethodCallExpression as call when call.Method.Name = nameof Phi.Mod -> at (DivisionByZero message)
        | :? BinaryExpression as node when node.NodeType = ExpressionType.Divide -> at (DivisionByZero message)
        | _ -> at (Unsolvable message)

    /// A limit that the engine reached, at the system's name.
    member _.Explain(system: string, limit: LimitException) : Diagnostic =
        Diagnostic.create source (placeOf system null) (LimitReached limit.Message)

    /// The warning that a system has this value whatever the states are.
    member _.ConstantSystem(system: string, value: Rational) : Diagnostic =
        Diagnostic.create source (placeOf system null) (ConstantSystem(system, value))

    /// The warnings that a system does not depend on these components: one for each declaration.
    member _.Irrelevant(system: MultistateSystem, components: int[]) : Diagnostic[] =
        components
        |> Array.groupBy (fun index -> model.Value.ComponentPlaces[index].Start)
        |> Array.map (fun (_, alike) ->
            let problem =
                Irrelevant(system.Name, system.Components[alike[0]].Name, alike.Length)

            Diagnostic.create source model.Value.ComponentPlaces[alike[0]] problem)

/// A text that is parsed and has its names bound. It does not change, and may be checked from many threads.
type internal ParsedModel(log: Log, resolved: Resolution.Resolved option) =
    let diagnostics = log.Diagnostics
    let timeUnit = resolved |> Option.bind (fun resolved -> resolved.TimeUnit)

    member _.Source: SourceText = log.Source

    /// What is wrong whatever the params are. A check repeats these.
    member _.Diagnostics: Diagnostic[] = diagnostics

    /// The syntax tree and the symbol of each name, unless reading stopped early.
    member _.Resolved: Resolution.Resolved option = resolved

    /// Such as "hours", or null if the model has none.
    member _.TimeUnit: string =
        timeUnit |> Option.map (fun unit -> unit.Plural) |> Option.toObj

    /// Overrides map a param's name to a constant's text; a bad one throws a `Settings.SettingException`.
    /// The tables may be null.
    member _.Check(overrides: KeyValuePair<string, string> seq, tables: ITableSource) : Compilation =
        let findings = log.Copy()
        let source = if isNull (box tables) then None else Some tables

        let check resolved =
            findings.Attempt(fun () -> Checker.check findings resolved overrides source)
            |> Option.flatten

        let model = Option.bind check resolved
        Compilation(log.Source, findings.Diagnostics, model)

    /// A constant such as `2 years`, in the model's time unit.
    /// Throws a `Settings.SettingException` or a `LimitException`.
    member _.Time(text: string) : Rational =
        (Settings.read timeUnit text |> Settings.fit "it" Units.Time).Value

    /// A constant with no unit, such as `10/3`. Throws as `Time` does.
    member _.Number(text: string) : Rational =
        (Settings.read timeUnit text |> Settings.fit "it" Units.Plain).Value

    /// A constant of any dimension, such as the step of a sweep. Throws as `Time` does.
    member _.Constant(text: string) : Rational =
        (Settings.read timeUnit text).Quantity.Value

[<AbstractClass; Sealed>]
type internal Compiler =
    static member private Refuse(file: string, problem: Problem) : ParsedModel =
        let log = Log(SourceText(file, ""))
        log.Report({ Start = 0; End = 0 }, problem)
        ParsedModel(log, None)

    /// The file's name is only for messages. No text makes this throw.
    static member Parse(file: string, text: string) : ParsedModel =
        if text.Length > TextLimits.FileSize then
            Compiler.Refuse(file, FileTooLarge)
        else
            let log = Log(SourceText(file, text))
            ParsedModel(log, log.Attempt(fun () -> Resolution.resolve log (Parser.parseModel log)))

    /// Decodes as `Decoding.decode` does. A caller need read no more than `TextLimits.FileSize` + 1 bytes.
    static member Parse(file: string, bytes: byte[]) : ParsedModel =
        try
            if bytes.Length > TextLimits.FileSize then
                Compiler.Refuse(file, FileTooLarge)
            else
                Compiler.Parse(file, Decoding.decode bytes)
        with :? ModelException as failure ->
            Compiler.Refuse(file, NotText failure.Message)

    /// The place and message, the source line, a caret and the remedy.
    static member Render(diagnostic: Diagnostic) : string = Rendering.render diagnostic
