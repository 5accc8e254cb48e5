namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open System.Text

/// A name in a formula. Its subscripts hold only ASCII letters, digits and underscores.
type internal Name =
    {
        Stem: string
        Subscripts: string list
    }

    member this.Text: string = String.concat "_" (this.Stem :: this.Subscripts)

/// Gives out names, each once, whatever the model calls its components and states.
type internal Names() =
    [<Literal>]
    let LongestSubscript = 40

    // The letters from U+00C0 to U+00FF without their marks.
    [<Literal>]
    let Unaccented = "AAAAAAACEEEEIIIIDNOOOOO_OUUUUYTsaaaaaaaceeeeiiiidnooooo_ouuuuyty"

    let taken = HashSet<string>()
    let repeats = Dictionary<string, int>()
    let standIns = Dictionary<string, string>()

    let plain (text: string) =
        let spelled = StringBuilder()

        text
        |> Seq.iteri (fun place letter ->
            let isMinus =
                letter = '-'
                && (place = 0
                    || text.StartsWith("ge-", StringComparison.Ordinal)
                    || text.StartsWith("le-", StringComparison.Ordinal)
                    || text.StartsWith("at-", StringComparison.Ordinal))

            (if Char.IsAsciiLetterOrDigit letter then
                 letter
             elif letter >= 'À' && letter <= 'ÿ' then
                 Unaccented[int letter - int 'À']
             elif isMinus then
                 'm'
             else
                 '_')
            |> spelled.Append
            |> ignore)

        match String.Join('_', spelled.ToString().Split('_', StringSplitOptions.RemoveEmptyEntries)) with
        | "" ->
            standIns.TryAdd(text, "x" + string (standIns.Count + 1)) |> ignore
            standIns[text]
        | words -> words.Substring(0, min words.Length LongestSubscript).TrimEnd '_'

    member _.For(label: Label) : Name =
        let wanted =
            {
                Stem = label.Stem
                Subscripts = List.map plain label.Subscripts
            }

        let mutable name = wanted

        while not (taken.Add name.Text) do
            repeats[wanted.Text] <- repeats.GetValueOrDefault(wanted.Text, 1) + 1

            name <-
                { wanted with
                    Subscripts = wanted.Subscripts @ [ "v" + string repeats[wanted.Text] ]
                }

        name
