/// Every name in a text, with what it speaks of. Navigation, renaming and hover all start from here.
module internal ReliabilityDsl.Language.Mentions

open System.Collections.Generic
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// Mentions of one thing have equal subjects. A body is known by the place of its opening brace.
[<RequireQualifiedAccess; NoComparison>]
type Subject =
    | Declared of symbol: Symbol
    | State of body: int * state: string
    | Unit of body: int * unit: string
    | Node of network: string * node: string
    /// A function, a distribution or `binary`.
    | BuiltIn of word: string
    /// A name that an error left without a meaning.
    | Unknown

[<NoEquality; NoComparison>]
type Mention =
    {
        Name: Name
        Subject: Subject
        Declares: bool
        /// What follows an array's name.
        Indices: Expr list
    }

type private Walk(table: SymbolTable) =
    let found = ResizeArray<Mention>()

    // Nodes and units need no declaration, so the first mention counts as one.
    let met = HashSet<Subject>()

    let add (declares: bool) (subject: Subject) (indices: Expr list) (name: Name) =
        found.Add
            {
                Name = name
                Subject = subject
                Declares = declares
                Indices = indices
            }

    let subjectOf (name: Name) =
        match table.TryFind name with
        | Some symbol -> Subject.Declared symbol
        | None -> Subject.Unknown

    let declared (name: Name) = add true (subjectOf name) [] name
    let used (name: Name) = add false (subjectOf name) [] name

    let parameterOf (lifecycle: Symbol) (label: Name) =
        match lifecycle.Meaning with
        | Meaning.Lifecycle declared ->
            declared.Parameters
            |> List.tryFind (fun (name, _) -> name.Text = label.Text)
            |> Option.map (fst >> subjectOf)
        | _ -> None

    member _.Found: ResizeArray<Mention> = found

    member this.Expression(expr: Expr) : unit =
        descend (fun () ->
            match expr.Form with
            | Number _ -> ()
            | Reference(name, _) when table.TextIndices.Contains name -> ()
            | Reference(name, indices) ->
                add false (subjectOf name) indices name
                indices |> List.iter this.Expression
            | Cell(row, _) -> used row
            | Call call -> this.Call call
            | Set members -> this.Arguments(members, this.Expression)
            | Group inner
            | Negate inner
            | Not inner -> this.Expression inner
            | Chain(first, rest) -> first :: List.map snd rest |> List.iter this.Expression
            | If(branches, otherwise) ->
                for condition, result in branches do
                    this.Expression condition
                    this.Expression result

                this.Expression otherwise)

    member this.Arguments(arguments: Argument list, visit: Expr -> unit) : unit =
        for argument in arguments do
            visit argument.Value
            argument.Loops |> List.iter this.Loop

    member this.Loop(loop: Loop) : unit =
        declared loop.Variable

        match loop.Over with
        | Range(first, last) -> [ first; last ] |> List.iter this.Expression
        | Rows rows -> used rows

    member this.Call(call: Call) : unit =
        match table.TryFind call.Callee with
        | None -> add false (Subject.BuiltIn call.Callee.Text) [] call.Callee
        | Some lifecycle ->
            used call.Callee

            for label in call.Arguments |> List.choose _.Label do
                add false (defaultArg (parameterOf lifecycle label) Subject.Unknown) [] label

        match call.Callee.Text, call.Arguments with
        | "maxflow",
          {
              Value = { Form = Reference(network, []) }
          } :: terminals ->
            used network
            this.Arguments(terminals, this.Node(network, false))
        | _ -> this.Arguments(call.Arguments, this.Expression)

    member this.Node (network: Name, isInside: bool) (expr: Expr) : unit =
        match expr.Form with
        | Set members -> descend (fun () -> this.Arguments(members, this.Node(network, isInside)))
        | Reference(name, indices) when (table.TryFind name).IsNone ->
            let node = Subject.Node(network.Text, name.Text.Trim())
            add (isInside && met.Add node) node [] name
            indices |> List.iter this.Expression
        | _ -> this.Expression expr

    member this.Links(network: Name, links: Block<NetworkItem>) : unit =
        for line in links.Lines do
            match line.Item with
            | Edge(tail, _, head, capacity) ->
                [ tail; head ] |> List.iter (this.Node(network, true))
                this.Expression capacity
            | NodeLimit(node, capacity) ->
                this.Node (network, true) node
                this.Expression capacity
            | NetworkLoop(loop, inner) ->
                this.Loop loop
                descend (fun () -> this.Links(network, inner))

    member this.Body(body: Block<BodyItem>) : unit =
        let state (declares: bool) ({ Name = name }: StateName) =
            add declares (Subject.State(body.Span.Start, name.Text)) [] name

        for line in body.Lines do
            match line.Item with
            | StateItem line ->
                state true line.State
                line.Worth |> Option.iter this.Expression

                match line.Timing with
                | Some(Stay stay) -> this.Call stay
                | Some(Probability chance) -> this.Expression chance
                | None -> ()

                for unit in line.Working do
                    let subject = Subject.Unit(body.Span.Start, unit.Text)
                    add (met.Add subject) subject [] unit
            | JumpItem jump ->
                [ jump.From; jump.To ] |> List.iter (state false)
                jump.Chance |> Option.iter this.Expression
                this.Call jump.After
            | StartItem states ->
                for first, chance in states do
                    state false first
                    chance |> Option.iter this.Expression

    member this.Statements(statements: Block<Statement>) : unit =
        for line in statements.Lines do
            match line.Item with
            | TimeUnit _ -> ()
            | Table(name, _) -> declared name
            | Param(name, value)
            | Let(name, value)
            | System(name, value) ->
                declared name
                this.Expression value
            | Network(name, links) ->
                declared name
                this.Links(name, links)
            | ComponentLoop(loop, inner) ->
                this.Loop loop
                descend (fun () -> this.Statements inner)
            | Lifecycle lifecycle ->
                declared lifecycle.Title

                for name, fallback in lifecycle.Parameters do
                    declared name
                    fallback |> Option.iter this.Expression

                this.Body lifecycle.Body
            | Components(declarators, kind) ->
                for declarator in declarators do
                    declared declarator.Declared

                    for first, last in declarator.Indices do
                        first :: Option.toList last |> List.iter this.Expression

                match kind with
                | Instance call -> this.Call call
                | Inline body -> this.Body body

/// In the order of the text. There are none if reading stopped early.
let all (parsed: ParsedModel) : Mention[] =
    match parsed.Resolved with
    | None -> [||]
    | Some resolved ->
        let walk = Walk resolved.Symbols
        walk.Statements resolved.Syntax.Statements
        walk.Found.ToArray() |> Array.sortBy _.Name.Span.Start

/// The mention that holds the cursor, or else the one that ends there.
let at (mentions: Mention[]) (offset: int) : Mention option =
    mentions
    |> Array.tryFindBack (fun mention -> mention.Name.Span.Start <= offset && offset <= mention.Name.Span.End)

/// All mentions of the same thing.
let alike (mentions: Mention[]) (mention: Mention) : Mention[] =
    if mention.Subject.IsUnknown then
        [||]
    else
        mentions |> Array.filter (fun other -> other.Subject = mention.Subject)

/// The member of an array that a mention such as x[2, 1] names, as results print it.
let memberOf (mention: Mention) : string option =
    let keys =
        mention.Indices
        |> List.choose (fun index ->
            match index.Form with
            | Number(literal, None) when literal.Exact.IsInteger -> Some(Indices.digitsOf literal.Exact)
            | _ -> None)

    if keys.IsEmpty || keys.Length < mention.Indices.Length then
        None
    else
        Some(Indices.attach mention.Name.Text keys)
