/// The entries of a list of completions.
module internal ReliabilityDsl.Language.Suggestions

open ReliabilityDsl.Language.Outline
open ReliabilityDsl.Language.Symbols

[<NoComparison>]
type Suggestion =
    {
        Label: string
        /// What is written for it.
        Text: string
        Role: Role
        Detail: string
    }

let word (role: Role) (text: string) : Suggestion =
    {
        Label = text
        Text = text
        Role = role
        Detail = ""
    }

let keywords (words: string list) : Suggestion list = List.map (word Role.Keyword) words

/// A name of the model, in quotes if it needs them.
let named (role: Role) (detail: string) (name: string) : Suggestion =
    { word role name with
        Text = Printer.spell name
        Detail = detail
    }

let builtIn (role: Role) (text: string) : Suggestion =
    { word role text with
        Detail = Glossary.describe text
    }

let distributions () : Suggestion list =
    Vocabulary.distributions |> List.map (fst >> builtIn Role.Function)

let units () : Suggestion list =
    List.map (word Role.Unit) Vocabulary.unitNames

let declared (symbols: Symbol seq) : Suggestion list =
    let roleOf (symbol: Symbol) =
        match symbol.Meaning with
        | Meaning.Param _ -> Role.Param
        | Meaning.Let _ -> Role.Let
        | Meaning.System _ -> Role.System
        | Meaning.Network _ -> Role.Network
        | Meaning.Lifecycle _ -> Role.Lifecycle
        | Meaning.Table _ -> Role.Table
        | _ -> Role.Component

    [ for symbol in symbols -> named (roleOf symbol) symbol.Role symbol.Name.Text ]
