/// Finds every occurrence of a name in a model, and what it refers to. Navigation, renaming and hover use them.
module internal ReliabilityDsl.Language.Occurrences

open System.Collections.Generic
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// What a name refers to. Occurrences of the same entity have equal referents. A component body is identified by the
/// offset of its opening brace.
[<RequireQualifiedAccess; NoComparison>]
type Referent =
    | Declared of symbol: Symbol
    | State of body: int * state: string
    | Subcomponent of body: int * unit: string
    | Node of network: string * node: string
    /// A function, a distribution or `binary`.
    | BuiltIn of word: string
    /// A name that could not be bound because of an error.
    | Unknown

/// One occurrence of a name, in a declaration or a use.
[<NoEquality; NoComparison>]
type Occurrence =
    {
        Name: Name
        Referent: Referent
        IsDeclaration: bool
        /// The indices that follow the name of an array.
        Indices: Expr list
    }

/// Walks a syntax tree and collects its occurrences.
type private OccurrenceCollector(bound: Binder.BoundModel) =
    let symbols = bound.Symbols
    let bodies = lazy (ComponentBodies.findAll bound)
    let found = ResizeArray<Occurrence>()

    // Nodes and subcomponents have no declaration, so their first occurrence counts as one.
    let seen = HashSet<Referent>()

    let add (isDeclaration: bool) (referent: Referent) (indices: Expr list) (name: Name) =
        found.Add
            {
                Name = name
                Referent = referent
                IsDeclaration = isDeclaration
                Indices = indices
            }

    let referentOf (name: Name) =
        match symbols.TryFind name with
        | Some symbol -> Referent.Declared symbol
        | None -> Referent.Unknown

    let addDeclaration (name: Name) = add true (referentOf name) [] name
    let addUse (name: Name) = add false (referentOf name) [] name

    let parameterOf (lifecycle: Symbol) (label: Name) =
        match lifecycle.Kind with
        | SymbolKind.Lifecycle declared ->
            declared.Parameters
            |> List.tryFind (fun (name, _) -> name.Text = label.Text)
            |> Option.map (fst >> referentOf)
        | _ -> None

    /// Finds the body that declares the state in `x is STATE`, if only one can.
    let tryBodyOf (subject: Expr) (state: StateName) =
        match subject.Kind with
        | Reference(name, _) ->
            symbols.TryFind name
            |> Option.bind (fun symbol ->
                bodies.Value[symbol]
                |> Seq.choose id
                |> Seq.filter (ComponentBodies.stateNames >> List.contains state.Name.Text)
                |> Seq.distinct
                |> Seq.tryExactlyOne)
        | _ -> None

    member _.Results: ResizeArray<Occurrence> = found

    member this.Expression(expr: Expr) : unit =
        withStackGuard (fun () ->
            match expr.Kind with
            | Number _ -> ()
            | Reference(name, _) when symbols.TextIndices.Contains name -> ()
            | Reference(name, indices) ->
                add false (referentOf name) indices name
                indices |> List.iter this.Expression
            | Cell(row, _) -> addUse row
            | Call call -> this.Call call
            | Set members -> this.Arguments(members, this.Expression)
            | Parenthesized inner
            | Negate inner
            | Not inner -> this.Expression inner
            | Chain(first, rest) -> first :: List.map snd rest |> List.iter this.Expression
            | If(branches, otherwise) ->
                for condition, result in branches do
                    this.Expression condition
                    this.Expression result

                this.Expression otherwise
            | Is(subject, state) ->
                this.Expression subject

                match tryBodyOf subject state with
                | Some body -> this.State(body.Span.Start, false, state)
                | None -> state.Indices |> List.iter this.Expression)

    member this.Arguments(arguments: Argument list, visit: Expr -> unit) : unit =
        for argument in arguments do
            visit argument.Value
            argument.Loops |> List.iter this.Loop

    member this.Loop(loop: Loop) : unit =
        addDeclaration loop.Variable

        match loop.Domain with
        | Range(first, last) -> [ first; last ] |> List.iter this.Expression
        | Rows rows -> addUse rows

        loop.Filter |> Option.iter this.Expression

    member this.Call(call: Call) : unit =
        match symbols.TryFind call.Callee with
        | None -> add false (Referent.BuiltIn call.Callee.Text) [] call.Callee
        | Some lifecycle ->
            addUse call.Callee

            for label in call.Arguments |> List.choose _.Label do
                add false (defaultArg (parameterOf lifecycle label) Referent.Unknown) [] label

        match call.Callee.Text, call.Arguments with
        | ("maxflow" | "connected"),
          {
              Value = { Kind = Reference(network, []) }
          } :: terminals when (symbols.TryFind call.Callee).IsNone ->
            addUse network
            this.Arguments(terminals, this.Node(network, false))
        | _ -> this.Arguments(call.Arguments, this.Expression)

    member this.Node (network: Name, isInside: bool) (expr: Expr) : unit =
        match expr.Kind with
        | Set members -> withStackGuard (fun () -> this.Arguments(members, this.Node(network, isInside)))
        | Reference(name, indices) when (symbols.TryFind name).IsNone ->
            let node = Referent.Node(network.Text, name.Text.Trim())
            add (isInside && seen.Add node) node [] name
            indices |> List.iter this.Expression
        | _ -> this.Expression expr

    member this.Links(network: Name, links: Block<NetworkItem>) : unit =
        for line in links.Lines do
            match line.Item with
            | Edge(tail, _, head, capacity) ->
                [ tail; head ] |> List.iter (this.Node(network, true))
                this.Expression capacity
            | NodeCapacity(node, capacity) ->
                this.Node (network, true) node
                this.Expression capacity
            | NetworkLoop(loop, inner) ->
                this.Loop loop
                withStackGuard (fun () -> this.Links(network, inner))

    member this.State(body: int, isDeclaration: bool, state: StateName) : unit =
        // Each of `state s[1]` and `state s[2]` declares a member of `s`.
        add isDeclaration (Referent.State(body, state.Name.Text)) [] state.Name
        state.Indices |> List.iter this.Expression

    member this.Body(body: Block<BodyItem>) : unit = this.BodyLines(body.Span.Start, body)

    member private this.BodyLines(body: int, block: Block<BodyItem>) : unit =
        let target (state: StateName, probability: Expr option) =
            this.State(body, false, state)
            probability |> Option.iter this.Expression

        let clock (clauses: ClockClauses) =
            Option.toList clauses.Speed @ clauses.Using @ Option.toList clauses.Priority
            |> List.iter this.Expression

        for line in block.Lines do
            match line.Item with
            | StateItem line ->
                this.State(body, true, line.State)
                line.PhysicalValue |> Option.iter this.Expression
                clock line.Clock

                match line.Timing with
                | Some(Sojourn sojourn) -> this.Call sojourn
                | Some(Probability probability) -> this.Expression probability
                | None -> ()

                for unit in line.Working do
                    let referent = Referent.Subcomponent(body, unit.Text)
                    add (seen.Add referent) referent [] unit
            | TransitionItem transition ->
                [ transition.From, None; transition.To, transition.Probability ]
                |> List.iter target

                this.Call transition.After
                clock transition.Clock
            | ImmediateItem {
                                Source = source
                                Targets = targets
                                Trigger = When cause | On cause
                            } ->
                (source, None) :: targets |> List.iter target
                this.Expression cause
            | StartItem states -> states |> List.iter target
            | BodyLoop(loop, inner) ->
                this.Loop loop
                withStackGuard (fun () -> this.BodyLines(body, inner))

    member private this.Steps(steps: Block<CalendarItem>) : unit =
        for line in steps.Lines do
            match line.Item with
            | Step(value, duration) -> value :: Option.toList duration |> List.iter this.Expression
            | CalendarLoop(loop, inner) ->
                this.Loop loop
                withStackGuard (fun () -> this.Steps inner)

    member private this.Declarators(declarators: Declarator list) : unit =
        for declarator in declarators do
            addDeclaration declarator.Name

            for first, last in declarator.Indices do
                first :: Option.toList last |> List.iter this.Expression

    member this.Statements(statements: Block<Statement>) : unit =
        for line in statements.Lines do
            match line.Item with
            | TimeUnit _ -> ()
            | Table(name, _) -> addDeclaration name
            | Param(declarators, Certain value) ->
                this.Declarators declarators
                this.Expression value
            | Param(declarators, Uncertain call)
            | Storage(declarators, call) ->
                this.Declarators declarators
                this.Call call
            | Calendar(declarators, steps) ->
                this.Declarators declarators
                this.Steps steps
            | Let(name, value)
            | System(name, value) ->
                addDeclaration name
                this.Expression value
            | Network(name, links) ->
                addDeclaration name
                this.Links(name, links)
            | ComponentLoop(loop, inner) ->
                this.Loop loop
                withStackGuard (fun () -> this.Statements inner)
            | Lifecycle lifecycle ->
                addDeclaration lifecycle.Name

                for name, defaultValue in lifecycle.Parameters do
                    addDeclaration name
                    defaultValue |> Option.iter this.Expression

                this.Body lifecycle.Body
            | Shared(declarators, definition) ->
                this.Declarators declarators

                match definition with
                | Crew value
                | ConditionalEvent value -> this.Expression value
                | TimedEvent interval -> this.Call interval
                | PeriodicEvent(period, first) -> period :: Option.toList first |> List.iter this.Expression
                | Stock(size, leadTime) ->
                    this.Expression size
                    this.Call leadTime
            | Components(declarators, definition) ->
                this.Declarators declarators

                match definition with
                | Instance call -> this.Call call
                | Inline body -> this.Body body

/// Returns all occurrences in source order. There are none if parsing or binding stopped early.
let findAll (parsed: ParsedModel) : Occurrence[] =
    match parsed.Bound with
    | None -> [||]
    | Some bound ->
        let collector = OccurrenceCollector bound
        collector.Statements bound.Syntax.Statements
        collector.Results.ToArray() |> Array.sortBy _.Name.Span.Start

/// Returns the occurrence that contains the offset, or else the occurrence that ends there.
let tryFindAt (occurrences: Occurrence[]) (offset: int) : Occurrence option =
    occurrences
    |> Array.tryFindBack (fun occurrence -> occurrence.Name.Span.Start <= offset && offset <= occurrence.Name.Span.End)

/// Returns all occurrences that refer to the same entity.
let withSameReferent (occurrences: Occurrence[]) (occurrence: Occurrence) : Occurrence[] =
    if occurrence.Referent.IsUnknown then
        [||]
    else
        occurrences |> Array.filter (fun other -> other.Referent = occurrence.Referent)

/// Returns the name that results use for an array member with literal indices, such as x[2, 1].
let tryMemberName (occurrence: Occurrence) : string option =
    let keys =
        occurrence.Indices
        |> List.choose (fun index ->
            match index.Kind with
            | Number(literal, None) when literal.ExactValue.IsInteger -> Some(IndexKeys.ofInteger literal.ExactValue)
            | _ -> None)

    if keys.IsEmpty || keys.Length < occurrence.Indices.Length then
        None
    else
        Some(IndexKeys.formatMember occurrence.Name.Text keys)
