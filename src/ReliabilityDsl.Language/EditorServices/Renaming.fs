/// Renames an entity, but only if the meaning of the model does not change.
module internal ReliabilityDsl.Language.Renaming

open System
open System.Collections.Generic
open System.Text
open ReliabilityDsl.Language.Occurrences
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

let rec private hasCellNodes (links: Block<NetworkItem>) =
    links.Lines
    |> List.exists (fun line ->
        match line.Item with
        | Edge(tail, _, head, _) -> tail.Kind.IsCell || head.Kind.IsCell
        | NodeCapacity _ -> false
        | NetworkLoop(_, inner) -> withStackGuard (fun () -> hasCellNodes inner))

let private takesNodesFromTable (bound: Binder.BoundModel) (network: string) =
    match bound.Symbols.Networks.TryGetValue network with
    | true, symbol ->
        match symbol.Kind with
        | SymbolKind.Network links -> hasCellNodes links
        | _ -> false
    | _ -> false

/// Whether a node name could also be written as a number or with indices, so that a loop or a table can produce it.
let private looksComputed (node: string) =
    node.Contains '[' || Scanner.digitsEnd (node.Trim().TrimStart '-') 0 > 0

/// Returns the reason why the occurrence cannot be renamed, if there is one.
let findObstacle (parsed: ParsedModel) (occurrences: Occurrence[]) (occurrence: Occurrence) : string option =
    let bound = parsed.Bound.Value
    let name = occurrence.Name.Text

    let isKeyword (other: Occurrence) =
        other.IsDeclaration
        && name = "system"
        && bound.Syntax.Statements.Lines
           |> List.exists (fun line -> line.Span.Start = other.Name.Span.Start)

    let isNumeral (other: Occurrence) =
        other.IsDeclaration
        && not other.Name.Quoted
        && Scanner.wordEnd parsed.Source.Text other.Name.Span.Start = other.Name.Span.Start

    let isUnbound (other: Occurrence) =
        other.Referent.IsUnknown && other.Name.Text = name

    match occurrence.Referent with
    | Referent.BuiltIn _ -> Some $"'{name}' is not declared in this model"
    | _ when bound.Symbols.IsUncertain name || Array.exists isUnbound occurrences ->
        Some $"'{name}' appears in a statement that has an error; correct that error first"
    | Referent.Node(network, _) when takesNodesFromTable bound network || looksComputed name ->
        Some $"a table or a loop may also name the node '{name}'"
    | _ when withSameReferent occurrences occurrence |> Array.exists isNumeral ->
        Some "a state that is a number cannot be renamed"
    | _ when withSameReferent occurrences occurrence |> Array.exists isKeyword ->
        Some "this system has no name; write one after 'system'"
    | _ -> None

/// Returns, for each occurrence, the index of the first occurrence with the same referent. If two texts have the same
/// pattern, their names are bound in the same way.
let private bindingPattern (occurrences: Occurrence[]) =
    let firsts = Dictionary<Referent, int>()

    occurrences
    |> Array.mapi (fun index occurrence ->
        firsts.TryAdd(occurrence.Referent, index) |> ignore
        firsts[occurrence.Referent])

let private replaceAll (text: string) (targets: Occurrence[]) (replacement: string) =
    let result = StringBuilder()
    let mutable copied = 0

    for { Name = { Span = span } } in targets do
        result.Append(text, copied, span.Start - copied).Append replacement |> ignore
        copied <- span.End

    result.Append(text, copied, text.Length - copied).ToString()

let private errorsOf (tables: ITableSource) (parsed: ParsedModel) =
    parsed.Check([], tables).Diagnostics
    |> Array.filter (fun found -> found.Severity <> Severity.Warning)

/// Returns the text to write at every occurrence, or the reason why the new name is rejected. The new name can be given
/// with or without quotes.
let rename
    (parsed: ParsedModel)
    (tables: ITableSource)
    (occurrences: Occurrence[])
    (occurrence: Occurrence)
    (newName: string)
    : Result<string, string> =
    let name =
        match newName.Trim() with
        | quoted when quoted.Length > 1 && quoted.StartsWith '"' && quoted.EndsWith '"' ->
            quoted[1 .. quoted.Length - 2].Trim()
        | plain -> plain

    match findObstacle parsed occurrences occurrence with
    | Some reason -> Error reason
    | None when name = "" || name |> Seq.exists (fun c -> c = '"' || Char.IsControl c) ->
        Error "a name needs at least one character, and cannot contain a double quote or a line end"
    | None when occurrence.Referent.IsNode && looksComputed name ->
        Error $"a table or a loop may also name the node '{name}'"
    | None ->
        let renamed =
            Compiler.Parse(
                parsed.Source.File,
                replaceAll
                    parsed.Source.Text
                    (withSameReferent occurrences occurrence)
                    (SyntaxPrinter.quoteIfNeeded name)
            )

        let existingErrors =
            HashSet(
                errorsOf tables parsed
                |> Array.map (fun found -> found.Location.Line, found.Code)
            )

        match
            errorsOf tables renamed
            |> Array.tryFind (fun found -> not (existingErrors.Contains((found.Location.Line, found.Code))))
        with
        | Some found -> Error $"line {found.Location.Line} would then have an error: {found.Message}"
        | None when bindingPattern (findAll renamed) <> bindingPattern occurrences ->
            Error $"'{name}' already means something else in this scope"
        | None -> Ok(SyntaxPrinter.quoteIfNeeded name)
