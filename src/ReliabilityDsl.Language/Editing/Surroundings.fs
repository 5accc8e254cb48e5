/// What the blocks and the statement around a cursor bring into scope, read off their tokens.
module internal ReliabilityDsl.Language.Surroundings

open ReliabilityDsl.Language.Cursor

let private headers (site: Site) = site.Blocks |> List.map _.Header

/// The name of the network that holds the cursor.
let network (site: Site) : string option =
    headers site
    |> List.tryPick (function
        | "network" :: name :: _ -> Some(nameOf name)
        | _ -> None)

/// The opening brace of the component body that holds the cursor.
let body (site: Site) : int option =
    site.Blocks
    |> List.tryHead
    |> Option.filter (fun block -> opens "lifecycle" block.Header || opens "component" block.Header)
    |> Option.map _.Brace

/// Each loop variable, and the first token of what it runs over.
let loops (site: Site) : (string * string) list =
    [
        for tokens in (List.rev site.Before @ "" :: site.After) :: headers site do
            for window in List.windowed 4 (tokens @ [ "" ]) do
                match window with
                | [ "for"; variable; "in"; over ] when isAtom variable -> nameOf variable, over
                | _ -> ()
    ]

/// Those of the lifecycle that holds the cursor.
let parameters (site: Site) : string list =
    [
        for tokens in List.rev site.Before :: headers site |> List.filter (opens "lifecycle") do
            let listed = List.skip (min 3 tokens.Length) tokens

            let inside =
                (enclosing (List.rev (List.take (max 0 (listed.Length - 1)) listed) @ [ "(" ])).Inside

            for name, before in List.pairwise (inside @ [ "," ]) do
                if before = "," && isAtom name then
                    nameOf name
    ]
