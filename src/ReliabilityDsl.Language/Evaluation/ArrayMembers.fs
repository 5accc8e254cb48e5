/// Finds the members of arrays of components, params, calendars and storages.
module internal ReliabilityDsl.Language.ArrayMembers

open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// Appends a name with its indices to `context.Names`. Returns false if `appendIndex` does so for any index.
let inline appendName
    (context: Context)
    (name: Name)
    (indices: 'Index list)
    ([<InlineIfLambda>] appendIndex: 'Index -> bool)
    : bool =
    let mutable isValid = true
    let mutable separator = '['
    context.Names.Append name.Text

    for index in indices do
        context.Names.Append separator
        separator <- ','
        isValid <- appendIndex index && isValid

    if not indices.IsEmpty then
        context.Names.Append ']'

    isValid

/// Finds the component whose name begins at `start` in `context.Names`.
let findMember (context: Context) (span: Span) (owner: Symbol) (start: int) : Value =
    match context.Names.Find(context.ResultNames, start) with
    | found when not (isNull found) && found.Owner.Id = owner.Id -> found.Use()
    | _ when context.IncompleteArrays.Contains owner || context.Log.HasErrorAt span -> Invalid
    | _ ->
        let members = [ for other in context.Members[owner] -> other.Name ]
        context.Fail(span, NoSuchMember("component", context.Names.NameAt start, members))

/// Returns the members of an array of params, calendars or storages. It has none yet only in a circular definition.
let private tryValueArray (context: Context) (array: Symbol) =
    match context.ValueArrays.TryGetValue array with
    | true, members -> Some members
    | _ -> None

let findValue (context: Context) (span: Span) (array: Symbol) (name: string) : Value =
    match tryValueArray context array with
    | Some members when members.ContainsKey name -> members[name]
    | Some members when not (context.IncompleteArrays.Contains array || context.Log.HasErrorAt span) ->
        context.Fail(span, NoSuchMember(array.KindName, name, List.ofSeq members.Keys))
    | _ -> Invalid

let (|WholeArray|_|) (context: Context) (expr: Expr) : Symbol option =
    match expr.Kind with
    | Reference(name, []) ->
        context.Symbols.TryFind name
        |> Option.filter (fun symbol -> symbol.Kind.IsArray || symbol.IsValueArray)
    | _ -> None

/// Adds the value of each member of an array.
let addAll (context: Context) (span: Span) (array: Symbol) (values: ResizeArray<Value>) : unit =
    if context.IncompleteArrays.Contains array then
        values.Add Invalid
    elif array.IsValueArray then
        match tryValueArray context array with
        | Some members ->
            context.CountTerms(members.Count, span)
            values.AddRange members.Values
        | None -> values.Add Invalid
    else
        context.CountTerms(context.Members[array].Count, span)
        context.Members[array].ForEach(fun found -> values.Add(found.Use()))
