/// Gives a thing another name, but only if the model then means the same.
module internal ReliabilityDsl.Language.Renaming

open System
open System.Collections.Generic
open System.Text
open ReliabilityDsl.Language.Mentions
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

let rec private readsNodes (links: Block<NetworkItem>) =
    links.Lines
    |> List.exists (fun line ->
        match line.Item with
        | Edge(tail, _, head, _) -> tail.Form.IsCell || head.Form.IsCell
        | NodeLimit _ -> false
        | NetworkLoop(_, inner) -> descend (fun () -> readsNodes inner))

let private takesNodesFromTable (resolved: Resolution.Resolved) (network: string) =
    match resolved.Symbols.Networks.TryGetValue network with
    | true, symbol ->
        match symbol.Meaning with
        | Meaning.Network links -> readsNodes links
        | _ -> false
    | _ -> false

/// A node in quotes can be one that is elsewhere written as a number or with indices.
let private looksComputed (node: string) =
    node.Contains '[' || Scanning.digitsEnd (node.Trim().TrimStart '-') 0 > 0

/// Why the name cannot be changed, if it cannot.
let objection (parsed: ParsedModel) (mentions: Mention[]) (mention: Mention) : string option =
    let resolved, name = parsed.Resolved.Value, mention.Name.Text

    let isKeyword (other: Mention) =
        other.Declares
        && name = "system"
        && resolved.Syntax.Statements.Lines
           |> List.exists (fun line -> line.Span.Start = other.Name.Span.Start)

    let isNumeral (other: Mention) =
        other.Declares
        && not other.Name.Quoted
        && Scanning.wordEnd parsed.Source.Text other.Name.Span.Start = other.Name.Span.Start

    let isLost (other: Mention) =
        other.Subject.IsUnknown && other.Name.Text = name

    match mention.Subject with
    | Subject.BuiltIn _ -> Some $"'{name}' is not declared in this model"
    | _ when resolved.Symbols.IsInDoubt name || Array.exists isLost mentions ->
        Some $"'{name}' stands in a statement that has an error; mend that first"
    | Subject.Node(network, _) when takesNodesFromTable resolved network || looksComputed name ->
        Some $"a table or a loop may also name the node '{name}'"
    | _ when alike mentions mention |> Array.exists isNumeral -> Some "a state that is a number has no name to change"
    | _ when alike mentions mention |> Array.exists isKeyword ->
        Some "this system has no name; write one after 'system'"
    | _ -> None

/// For each mention, the first one of the same thing. Two texts in which these agree have their names bound alike.
let private pattern (mentions: Mention[]) =
    let firsts = Dictionary<Subject, int>()

    mentions
    |> Array.mapi (fun place mention ->
        firsts.TryAdd(mention.Subject, place) |> ignore
        firsts[mention.Subject])

let private replaced (text: string) (places: Mention[]) (spelling: string) =
    let result = StringBuilder()
    let mutable copied = 0

    for { Name = { Span = span } } in places do
        result.Append(text, copied, span.Start - copied).Append spelling |> ignore
        copied <- span.End

    result.Append(text, copied, text.Length - copied).ToString()

let private errors (tables: ITableSource) (parsed: ParsedModel) =
    parsed.Check([], tables).Diagnostics
    |> Array.filter (fun found -> found.Severity <> Severity.Warning)

/// How to write the new name at every mention, or why it is refused. It may come with or without quotes.
let rename
    (parsed: ParsedModel)
    (tables: ITableSource)
    (mentions: Mention[])
    (mention: Mention)
    (wanted: string)
    : Result<string, string> =
    let name =
        match wanted.Trim() with
        | quoted when quoted.Length > 1 && quoted.StartsWith '"' && quoted.EndsWith '"' ->
            quoted[1 .. quoted.Length - 2].Trim()
        | plain -> plain

    match objection parsed mentions mention with
    | Some reason -> Error reason
    | None when name = "" || name |> Seq.exists (fun c -> c = '"' || Char.IsControl c) ->
        Error "a name needs at least one character, and can hold no double quote and no line end"
    | None when mention.Subject.IsNode && looksComputed name ->
        Error $"a table or a loop may also name the node '{name}'"
    | None ->
        let after =
            Compiler.Parse(
                parsed.Source.File,
                replaced parsed.Source.Text (alike mentions mention) (Printer.spell name)
            )

        let known =
            HashSet(errors tables parsed |> Array.map (fun found -> found.Location.Line, found.Code))

        match
            errors tables after
            |> Array.tryFind (fun found -> not (known.Contains((found.Location.Line, found.Code))))
        with
        | Some found -> Error $"line {found.Location.Line} would then be wrong: {found.Message}"
        | None when pattern (all after) <> pattern mentions -> Error $"'{name}' already means something else there"
        | None -> Ok(Printer.spell name)
