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
    body.Lines
    |> List.choose (fun line ->
        match line.Item with
        | StateItem state -> Some(entry Role.State line state.State.Name "state" [])
        | _ -> None)

let rec private entries (statements: Block<Statement>) =
    statements.Lines
    |> List.collect (fun line ->
        match line.Item with
        | TimeUnit _ -> []
        | Param(name, _) -> [ entry Role.Param line name "param" [] ]
        | Let(name, _) -> [ entry Role.Let line name "let" [] ]
        | System(name, _) -> [ entry Role.System line name "system" [] ]
        | Network(name, _) -> [ entry Role.Network line name "network" [] ]
        | Table(name, file) -> [ entry Role.Table line name file.Text [] ]
        | Lifecycle lifecycle -> [ entry Role.Lifecycle line lifecycle.Name "lifecycle" (states lifecycle.Body) ]
        | ComponentLoop(_, inner) -> withStackGuard (fun () -> entries inner)
        | Components(declarators, definition) ->
            let detail, children =
                match definition with
                | Instance call -> call.Callee.Text, []
                | Inline body -> "component", states body

            [
                for declarator in declarators ->
                    { entry Role.Component line declarator.Name detail children with
                        Title = SyntaxPrinter.declarator declarator
                    }
            ])

/// Returns the entries for the statements that parse, in source order.
let all (parsed: ParsedModel) : Entry list =
    match parsed.Bound with
    | Some bound -> entries bound.Syntax.Statements
    | None -> []
