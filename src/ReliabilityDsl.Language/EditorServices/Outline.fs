/// Lists the declarations of a model for the outline view of an editor.
module internal ReliabilityDsl.Language.Outline

open ReliabilityDsl.Language.Syntax

/// The category of an outline entry or a completion item. An editor chooses an icon from it.
type Role =
    | Keyword = 0
    | Param = 1
    | Let = 2
    | Component = 3
    | System = 4
    | Network = 5
    | Lifecycle = 6
    | Table = 7
    | State = 8
    | Node = 9
    | Function = 10
    | Argument = 11
    | Column = 12
    | Unit = 13
    /// A loop variable, or a parameter of a lifecycle.
    | Local = 14
    /// A crew, a stock, an event, a calendar or a storage.
    | Shared = 15

/// One declaration in the outline.
[<NoEquality; NoComparison>]
type Entry =
    {
        Title: string
        Role: Role
        Detail: string
        /// The span of the whole declaration.
        Extent: Span
        /// The span of the declared name.
        NameSpan: Span
        Children: Entry list
    }

let private entry (role: Role) (line: Line<'Item>) (name: Name) (detail: string) (children: Entry list) =
    {
        Title = SyntaxPrinter.name name
        Role = role
        Detail = detail
        Extent = line.Span
        NameSpan = name.Span
        Children = children
    }

let private states (body: Block<BodyItem>) =
    bodyStatements body
    |> List.choose (fun line ->
        match line.Item with
        | StateItem state ->
            let title =
                if state.State.Indices.IsEmpty then
                    SyntaxPrinter.name state.State.Name
                else
                    SyntaxPrinter.stateName state.State

            Some
                { entry Role.State line state.State.Name "state" [] with
                    Title = title
                }
        | _ -> None)

let private declared
    (role: Role)
    (line: Line<Statement>)
    (detail: string)
    (children: Entry list)
    (names: Declarator list)
    =
    [
        for declarator in names ->
            { entry role line declarator.Name detail children with
                Title = SyntaxPrinter.declarator declarator
            }
    ]

let rec private entries (statements: Block<Statement>) =
    statements.Lines
    |> List.collect (fun line ->
        match line.Item with
        | TimeUnit _ -> []
        | Param(declarators, _) -> declared Role.Param line "param" [] declarators
        | Calendar(declarators, _) -> declared Role.Shared line "calendar" [] declarators
        | Storage(declarators, _) -> declared Role.Shared line "storage" [] declarators
        | Let(name, _) -> [ entry Role.Let line name "let" [] ]
        | System(name, _) -> [ entry Role.System line name "system" [] ]
        | Network(name, _) -> [ entry Role.Network line name "network" [] ]
        | Table(name, file) -> [ entry Role.Table line name file.Text [] ]
        | Lifecycle lifecycle -> [ entry Role.Lifecycle line lifecycle.Name "lifecycle" (states lifecycle.Body) ]
        | ComponentLoop(_, inner) -> withStackGuard (fun () -> entries inner)
        | Shared(declarators, definition) -> declared Role.Shared line definition.Keyword [] declarators
        | Components(declarators, Instance call) -> declared Role.Component line call.Callee.Text [] declarators
        | Components(declarators, Inline body) -> declared Role.Component line "component" (states body) declarators)

/// Returns the entries for the statements that parse, in source order.
let all (parsed: ParsedModel) : Entry list =
    match parsed.Bound with
    | Some bound -> entries bound.Syntax.Statements
    | None -> []
