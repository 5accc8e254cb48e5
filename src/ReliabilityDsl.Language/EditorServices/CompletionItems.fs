/// Creates the items of a completion list.
module internal ReliabilityDsl.Language.CompletionItems

open ReliabilityDsl.Language.Outline
open ReliabilityDsl.Language.Symbols

/// One item of a completion list.
[<NoComparison>]
type CompletionItem =
    {
        Label: string
        /// The text that is inserted when the item is chosen.
        Text: string
        Role: Role
        Detail: string
    }

let word (role: Role) (text: string) : CompletionItem =
    {
        Label = text
        Text = text
        Role = role
        Detail = ""
    }

let keywords (words: string list) : CompletionItem list = List.map (word Role.Keyword) words

/// Creates an item for a name in the model. The inserted text has quotes if the name needs them.
let named (role: Role) (detail: string) (name: string) : CompletionItem =
    { word role name with
        Text = SyntaxPrinter.quoteIfNeeded name
        Detail = detail
    }

let builtIn (role: Role) (text: string) : CompletionItem =
    { word role text with
        Detail = BuiltinHelp.describe text
    }

let distributions () : CompletionItem list =
    Vocabulary.distributions |> List.map (fst >> builtIn Role.Function)

let units () : CompletionItem list =
    List.map (word Role.Unit) Vocabulary.unitNames

let declared (symbols: Symbol seq) : CompletionItem list =
    let roleOf (symbol: Symbol) =
        match symbol.Kind with
        | SymbolKind.Param _ -> Role.Param
        | SymbolKind.Let _ -> Role.Let
        | SymbolKind.System _ -> Role.System
        | SymbolKind.Network _ -> Role.Network
        | SymbolKind.Lifecycle _ -> Role.Lifecycle
        | SymbolKind.Table _ -> Role.Table
        | SymbolKind.Calendar _
        | SymbolKind.Storage _
        | SymbolKind.Shared _ -> Role.Shared
        | _ -> Role.Component

    [
        for symbol in symbols -> named (roleOf symbol) symbol.KindName symbol.Name.Text
    ]
