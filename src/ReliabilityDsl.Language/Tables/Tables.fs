/// Finds the columns and reads the cells of a table, and reports what fails.
module internal ReliabilityDsl.Language.Tables

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// What a cell is to the model, which decides how much a unit that does not fit weighs.
[<RequireQualifiedAccess>]
type CellRole =
    /// Part of a formula, which may make up for the unit: a warning.
    | Operand
    /// A time or a rate itself: an error.
    | Timed
    /// A probability itself: an error, but it may be "per year".
    | Chance
    /// A physical value, for which any unit will do.
    | Physical

type private Column =
    | Stored of int
    | RowNumber
    /// Already reported, so the rest of its rows are not read.
    | Faulty

let private attempt (log: Log) (place: Span) (read: unit -> 'T) =
    try
        Some(read ())
    with
    | :? ModelException as failure ->
        log.Report(place, BadTable failure.Message)
        None
    | :? LimitException as limit -> log.Halt(place, LimitReached limit.Message)

type OpenTable(log: Log, file: string, table: ITable, uses: Dictionary<Name, ColumnUse>) =
    let columns = Dictionary<Name, Column>(HashIdentity.Reference)

    let find (column: Name) =
        let plain (header: string) =
            let spaced = header |> String.map (fun c -> if Scanning.isSpace c then ' ' else c)
            String.Join(' ', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries))

        let wanted = plain column.Text
        let headers = table.Columns |> Seq.map plain |> List.ofSeq

        let matching (comparison: StringComparison) =
            headers
            |> List.indexed
            |> List.filter (fun (_, header) -> header.Equals(wanted, comparison))
            |> List.map fst

        match matching StringComparison.Ordinal, matching StringComparison.OrdinalIgnoreCase with
        | _ when wanted = "row" -> RowNumber
        | [ place ], _
        | _, [ place ] -> Stored place
        | _, [] when wanted.Equals("row", StringComparison.OrdinalIgnoreCase) -> RowNumber
        | _, [] ->
            log.Report(column.Span, UnknownColumn(file, column.Text, List.filter ((<>) "") headers @ [ "row" ]))
            Faulty
        | _ ->
            log.Report(column.Span, AmbiguousColumn(file, column.Text))
            Faulty

    let locate (column: Name) (role: CellRole) =
        if not (columns.ContainsKey column) then
            columns[column] <- find column
            let used = uses[column]

            let reportMisfit (place: int) (expected: ColumnUse) (problem: string -> Problem) =
                match table.Misfit(place, expected) with
                | null -> ()
                | cause -> log.Report(column.Span, problem cause)

            match columns[column], role with
            | _ when used.IsKey -> ()
            | Stored place, CellRole.Operand -> reportMisfit place used DoubtfulTable
            | Stored place, CellRole.Timed -> reportMisfit place used BadTable
            | Stored place, CellRole.Chance -> reportMisfit place { used with Seconds = nan } BadTable
            | _ -> ()

        columns[column]

    member _.RowCount: int = table.RowCount

    member _.Place(row: int) : string = table.Place row

    /// Says, before a cell is read, that it is no mere operand.
    member _.Expect(column: Name, role: CellRole) : unit = locate column role |> ignore

    member private _.Read<'T>(column: Name, stored: int -> 'T, rowNumber: unit -> 'T) : 'T option =
        match locate column CellRole.Operand with
        | Faulty -> None
        | RowNumber -> Some(rowNumber ())
        | Stored place ->
            let cell = attempt log column.Span (fun () -> stored place)

            if cell.IsNone then
                columns[column] <- Faulty

            cell

    member this.Number(row: int, column: Name) : Engine.Quantity option =
        let stored place =
            Engine.Quantity.Constant(table.Number(row, place))

        this.Read(column, stored, (fun () -> Engine.Quantity.Constant(Rational.op_Implicit (row + 1))))

    member this.Key(row: int, column: Name) : string option =
        this.Read(column, (fun place -> Indices.keyOf (table.Text(row, place))), (fun () -> string (row + 1)))

let private usesOf (timeUnit: Vocabulary.UnitOfTime option) (cells: CellUse seq) =
    let uses = Dictionary<Name, ColumnUse>(HashIdentity.Reference)

    for cell in cells do
        uses[cell.Column] <-
            {
                Name = cell.Column.Text
                IsKey = cell.IsKey
                Seconds =
                    match timeUnit with
                    | Some unit when cell.Beside.Seconds = 0.0 -> unit.Seconds.ToDouble()
                    | _ -> cell.Beside.Seconds
                Factor = cell.Beside.Number
            }

    uses

let tryOpen
    (log: Log)
    (source: ITableSource option)
    (timeUnit: Vocabulary.UnitOfTime option)
    (file: Name)
    (cells: CellUse seq)
    : OpenTable option =
    let read (source: ITableSource) =
        let uses = usesOf timeUnit cells
        let table = source.Open(file.Text, Seq.toArray uses.Values)

        if table.Remarks.Count > 0 then
            log.Report(file.Span, DoubtfulTable(String.Join(". ", table.Remarks)))

        OpenTable(log, file.Text, table, uses)

    match source with
    | Some source -> attempt log file.Span (fun () -> read source)
    | None ->
        log.Report(file.Span, BadTable $"cannot read {file.Text}: this model has no folder to find tables in")
        None
