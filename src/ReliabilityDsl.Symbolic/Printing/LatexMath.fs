/// Formulas in LaTeX, broken into lines.
module internal ReliabilityDsl.Symbolic.LatexMath

open System
open System.Globalization

/// About how many characters of mathematics fit on a line, beside the left side of their equation.
[<Literal>]
let private Width = 70

let name (name: Name) : string =
    let stem =
        match name.Stem with
        | "mu"
        | "xi" -> "\\" + name.Stem
        | "par" -> "\\theta"
        | other -> other

    // An index, as in x_3, is set off by a comma.
    let subscripts =
        (String.concat "," name.Subscripts).Split '_'
        |> Array.reduce (fun before after -> before + (if Char.IsAsciiDigit after[0] then "," else "\\_") + after)

    stem + "_{\\mathrm{" + subscripts + "}}"

let number (value: float) : string =
    match (Document.briefly value).Split 'e' with
    | _ when Double.IsNaN value -> "\\text{undefined}"
    | _ when Double.IsInfinity value -> if value > 0.0 then "\\infty" else "-\\infty"
    | [| digits; exponent |] ->
        digits
        + " \\cdot 10^{"
        + string (Int32.Parse(exponent, CultureInfo.InvariantCulture))
        + "}"
    | parts -> parts[0]

/// A run of mathematics that is never broken, and about how wide it is.
type private Piece = { Code: string; Size: int; Depth: int }

/// Subscripts are set smaller.
let private sizeOfName (name: Name) =
    1 + (name.Text.Length - name.Stem.Length) * 3 / 4

let private sizeOf = List.sumBy (fun (piece: Piece) -> piece.Size)

let private codeOf =
    List.map (fun (piece: Piece) -> piece.Code) >> String.concat " "

/// Brackets have a fixed size, as \left and \right cannot span lines.
/// A fraction too wide for a line is written with a stroke.
let rec private pieces (depth: int) (formula: Formula) : Piece list =
    let piece code size =
        {
            Code = code
            Size = size
            Depth = depth
        }

    let prefixed code size (run: Piece list) =
        {
            Code = code + run.Head.Code
            Size = size + run.Head.Size
            Depth = depth
        }
        :: run.Tail

    let suffixed code (run: Piece list) =
        let last = List.last run

        List.take (run.Length - 1) run
        @ [
            { last with
                Code = last.Code + code
                Size = last.Size + 1
            }
        ]

    let bracketed inner =
        pieces (depth + 1) inner |> prefixed "\\bigl(" 1 |> suffixed "\\bigr)"

    let factor (inner: Formula) =
        if inner.IsSum || inner.IsFraction then
            bracketed inner
        else
            pieces (depth + 1) inner

    let side =
        function
        | [ only ] -> pieces depth only
        | several -> pieces depth (Formula.Fraction(several, []))

    match formula with
    | Formula.Whole value -> [ piece (string value) (string value).Length ]
    | Formula.Name called -> [ piece (name called) (sizeOfName called) ]
    | Formula.Power(basis, exponent) -> factor basis |> suffixed ("^{" + string exponent + "}")
    | Formula.Sum summands ->
        summands
        |> List.mapi (fun place (isNegative, summand) ->
            (if summand.IsSum then
                 bracketed summand
             else
                 pieces depth summand)
            |> prefixed
                (if isNegative then "- "
                 elif place > 0 then "+ "
                 else "")
                2)
        |> List.concat
    | Formula.Fraction(above, []) ->
        above
        |> List.mapi (fun place inner ->
            factor inner
            |> List.mapi (fun at run ->
                if place > 0 && at = 0 then
                    { run with
                        Code = "\\, " + run.Code
                        Depth = depth + 1
                    }
                else
                    run))
        |> List.concat
    | Formula.Fraction(above, below) ->
        let top, bottom = side above, side below

        if max (sizeOf top) (sizeOf bottom) <= Width then
            [
                piece ("\\frac{" + codeOf top + "}{" + codeOf bottom + "}") (max (sizeOf top) (sizeOf bottom))
            ]
        else
            let divisor =
                match below with
                | [ only ] -> factor only
                | _ -> bracketed (Formula.Fraction(below, []))

            pieces depth (Formula.Fraction(above, [])) @ prefixed "\\big/ " 1 divisor

/// Fills lines, and breaks each at the outermost place in its second half.
let rec private broken (run: Piece list) =
    if sizeOf run <= Width || run.Length = 1 then
        [ codeOf run ]
    else
        let starts =
            run |> List.scan (fun size piece -> size + piece.Size) 0 |> List.toArray

        let fitting =
            [ run.Length - 1 .. -1 .. 1 ]
            |> List.filter (fun place -> place = 1 || starts[place] <= Width)

        let place =
            fitting
            |> List.minBy (fun place ->
                starts[place] < Width / 2, (if starts[place] < Width / 2 then 0 else run[place].Depth))

        let line, rest = List.splitAt place run

        let next =
            if rest.Head.Code.StartsWith("\\, ", StringComparison.Ordinal) then
                { rest.Head with
                    Code = "\\times " + rest.Head.Code.Substring 3
                }
            else
                rest.Head

        codeOf line :: broken (next :: rest.Tail)

/// A display of `left` = the formula, and then its value if one is given.
let equation (left: string) (formula: Formula) (value: float option) : string =
    let after =
        [
            for value in Option.toList value do
                {
                    Code = (if Double.IsFinite value then "\\approx " else "= ") + number value
                    Size = 12
                    Depth = 0
                }
        ]

    "\\begin{align*}\n"
    + left
    + " &= "
    + String.concat " \\\\\n  &\\quad {} " (broken (pieces 0 formula @ after))
    + "\n\\end{align*}"
