/// Finds the names that the blocks and the statement around a cursor bring into scope. It uses only their tokens.
module internal ReliabilityDsl.Language.CursorScope

open ReliabilityDsl.Language.Cursor

let private headers (cursor: CursorContext) = cursor.Blocks |> List.map _.Header

/// Returns the name of the network that contains the cursor.
let network (cursor: CursorContext) : string option =
    headers cursor
    |> List.tryPick (function
        | "network" :: name :: _ -> Some(nameOf name)
        | _ -> None)

let isInCalendar (cursor: CursorContext) : bool =
    headers cursor |> List.exists (startsWith "calendar")

/// Returns the offset of the opening brace of the component body that contains the cursor.
let body (cursor: CursorContext) : int option =
    cursor.Blocks
    |> List.tryFind (fun block -> not (startsWith "for" block.Header))
    |> Option.filter (fun block -> startsWith "lifecycle" block.Header || startsWith "component" block.Header)
    |> Option.map _.Brace

/// Returns each loop variable in scope, with the first token of its range or table.
let loops (cursor: CursorContext) : (string * string) list =
    [
        for tokens in (List.rev cursor.Before @ "" :: cursor.After) :: headers cursor do
            for window in List.windowed 4 (tokens @ [ "" ]) do
                match window with
                | [ "for"; variable; "in"; over ] when isAtom variable -> nameOf variable, over
                | _ -> ()
    ]

/// Returns the parameters of the lifecycle that contains the cursor.
let parameters (cursor: CursorContext) : string list =
    [
        for tokens in List.rev cursor.Before :: headers cursor |> List.filter (startsWith "lifecycle") do
            let listed = List.skip (min 3 tokens.Length) tokens

            let inside =
                (enclosingBracket (List.rev (List.take (max 0 (listed.Length - 1)) listed) @ [ "(" ])).Inside

            for name, before in List.pairwise (inside @ [ "," ]) do
                if before = "," && isAtom name then
                    nameOf name
    ]
