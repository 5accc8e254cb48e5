namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic

/// The name of a symbol or definition.
type internal FormulaName =
    {
        Stem: string
        /// The subscripts for programs. They contain only ASCII letters, digits and underscores.
        Subscripts: string list
        /// The subscripts for typeset formulas. They are spelled as in the model, where the usual fonts allow it.
        ReadableSubscripts: string list
    }

    member this.Text: string = String.concat "_" (this.Stem :: this.Subscripts)

/// Converts labels to distinct ASCII names, however the components and states are named in the model.
type internal NameGenerator() =
    [<Literal>]
    let MaxSubscriptLength = 40

    /// The characters from U+00C0 to U+00FF, without their accents.
    [<Literal>]
    let Unaccented = "AAAAAAACEEEEIIIIDNOOOOO_OUUUUYTsaaaaaaaceeeeiiiidnooooo_ouuuuyty"

    let usedNames = HashSet<string>()
    let lastVersions = Dictionary<string, int>()
    let placeholders = Dictionary<string, string>()

    /// A hyphen is a minus sign at the start of a subscript, and in a subscript for a negative level such as "ge-1".
    let isMinusSign (subscript: string) (index: int) =
        index = 0
        || [ "ge-"; "le-"; "at-" ]
           |> List.exists (fun prefix -> subscript.StartsWith(prefix, StringComparison.Ordinal))

    /// Splits off the sign with which a subscript starts. Returns the sign in letters, and the rest.
    let splitRelation (subscript: string) =
        [ "≥", "ge"; "≤", "le"; "φ≥", "at" ]
        |> List.tryFind (fun (sign, _) -> subscript.StartsWith(sign, StringComparison.Ordinal))
        |> Option.map (fun (sign, letters) -> letters, subscript.Substring sign.Length)
        |> Option.defaultValue ("", subscript)

    let toAscii (original: string) =
        let subscript = splitRelation original ||> (+)

        let convert index character =
            if Char.IsAsciiLetterOrDigit character then
                character
            elif character >= 'À' && character <= 'ÿ' then
                Unaccented[int character - int 'À']
            elif character = '-' && isMinusSign subscript index then
                'm'
            else
                '_'

        let words =
            (String.mapi convert subscript).Split('_', StringSplitOptions.RemoveEmptyEntries)

        match String.Join('_', words) with
        | "" ->
            placeholders.TryAdd(subscript, "x" + string (placeholders.Count + 1)) |> ignore
            placeholders[subscript]
        | ascii -> ascii.Substring(0, min ascii.Length MaxSubscriptLength).TrimEnd '_'

    let toReadable (subscript: string) =
        let isPrintable character =
            (character >= ' ' && character <= '~') || (character >= 'À' && character <= 'ÿ')

        if
            subscript.Length <= MaxSubscriptLength
            && String.exists Char.IsLetterOrDigit subscript
            && String.forall isPrintable (snd (splitRelation subscript))
        then
            subscript
        else
            toAscii subscript

    /// Returns a new name for the label. If the name is already in use, it gets the suffix v2, v3 and so on.
    member _.CreateName(label: TermLabel) : FormulaName =
        let preferred =
            {
                Stem = label.Stem
                Subscripts = List.map toAscii label.Subscripts
                ReadableSubscripts = List.map toReadable label.Subscripts
            }

        let mutable name = preferred

        while not (usedNames.Add name.Text) do
            let version = lastVersions.GetValueOrDefault(preferred.Text, 1) + 1
            lastVersions[preferred.Text] <- version

            name <-
                { preferred with
                    Subscripts = preferred.Subscripts @ [ "v" + string version ]
                    ReadableSubscripts = preferred.ReadableSubscripts @ [ "v" + string version ]
                }

        name
