/// Finds the columns of a table, reads its cells, and reports the errors.
module internal ReliabilityDsl.Language.Tables

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// How the model uses a cell. This decides whether a unit mismatch is an error or a warning.
[<RequireQualifiedAccess>]
type CellRole =
    /// The cell is part of a formula, which may convert the unit. A mismatch is a warning.
    | Operand
    /// The cell is a time or a rate. A mismatch is an error.
    | TimeOrRate
    /// The cell is a probability. A mismatch is an error, but a unit such as "per year" is accepted.
    | Probability
    /// The cell is a physical value, which can have any unit.
    | PhysicalValue

/// The column that a name in the model refers to.
type private Column =
    | Stored of int
    | RowNumber
    /// The table lacks the column, and the model gives a default for it.
    | Absent
    /// An error was reported for the column, so its remaining rows are not read.
    | Failed

let private tryRead (log: Log) (span: Span) (read: unit -> 'T) =
    try
        Some(read ())
    with
    | :? ModelException as error ->
        log.Report(span, TableError error.Message)
        None
    | :? LimitException as limit -> log.Halt(span, LimitReached limit.Message)

/// A table that a model has opened. It resolves each use of a column once.
type OpenTable(log: Log, file: string, table: ITable, uses: Dictionary<Name, ColumnUse>) =
    let columns = Dictionary<Name, Column>(HashIdentity.Reference)

    let checkedTexts = HashSet<Name>(HashIdentity.Reference)

    let findColumn (column: Name) (hasDefault: bool) =
        let normalizeSpaces (header: string) =
            let spaced = header |> String.map (fun c -> if Scanner.isSpace c then ' ' else c)
            String.Join(' ', spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries))

        let wanted = normalizeSpaces (UnicodeNormalization.compose column.Text)
        let headers = table.Columns |> Seq.map normalizeSpaces |> List.ofSeq

        let matching (comparison: StringComparison) =
            headers
            |> List.indexed
            |> List.filter (fun (_, header) -> header.Equals(wanted, comparison))
            |> List.map fst

        match matching StringComparison.Ordinal, matching StringComparison.OrdinalIgnoreCase with
        | _ when wanted = "row" -> RowNumber
        | [ index ], _
        | _, [ index ] -> Stored index
        | _, [] when wanted.Equals("row", StringComparison.OrdinalIgnoreCase) -> RowNumber
        | _, [] when hasDefault && (SpellChecker.suggest wanted headers).IsNone ->
            log.Report(column.Span, AbsentColumn(file, column.Text))
            Absent
        | _, [] ->
            log.Report(column.Span, UnknownColumn(file, column.Text, List.filter ((<>) "") headers @ [ "row" ]))
            Failed
        | _ ->
            log.Report(column.Span, AmbiguousColumn(file, column.Text))
            Failed

    let resolveColumn (column: Name) (role: CellRole) (hasDefault: bool) =
        if not (columns.ContainsKey column) then
            columns[column] <- findColumn column hasDefault
            let columnUse = uses[column]

            let reportUnitMismatch (index: int) (expected: ColumnUse) (problem: string -> Problem) =
                match table.DescribeUnitMismatch(index, expected) with
                | null -> ()
                | cause -> log.Report(column.Span, problem cause)

            match columns[column], role with
            | _ when columnUse.IsKey -> ()
            | Stored index, CellRole.Operand -> reportUnitMismatch index columnUse TableWarning
            | Stored index, CellRole.TimeOrRate -> reportUnitMismatch index columnUse TableError
            | Stored index, CellRole.Probability -> reportUnitMismatch index { columnUse with Seconds = nan } TableError
            | _ -> ()

        columns[column]

    member _.RowCount: int = table.RowCount

    member _.IsGraph: bool =
        match table with
        | :? IGraphTable as graph -> graph.IsGraph
        | _ -> false

    member _.IsDirected(row: int) : bool option =
        match table with
        | :? IGraphTable as graph -> Option.ofNullable (graph.IsDirected row)
        | _ -> None

    member _.UsesColumn(name: string) : bool =
        uses.Keys
        |> Seq.exists (fun column -> column.Text.Equals(name, StringComparison.OrdinalIgnoreCase))

    member _.Place(row: int) : string = table.DescribeRow row

    /// Sets the role of a cell before the cell is read. The default role is `Operand`.
    member _.Expect(column: Name, role: CellRole, hasDefault: bool) : unit =
        resolveColumn column role hasDefault |> ignore

    /// Returns the text of a cell that has no value, such as "" or "n/a".
    member _.TryPlaceholder(row: int, column: Name, hasDefault: bool) : string option =
        match resolveColumn column CellRole.Operand hasDefault with
        | Stored index -> Option.ofObj (table.FindPlaceholder(row, index))
        | Absent -> Some ""
        | _ -> None

    /// Warns if no cell of the column has this text, but one has a similar text. The column must have been read.
    member _.CheckSpelling(column: Name, text: Name) : unit =
        let tryText (index: int) (row: int) =
            try
                if isNull (table.FindPlaceholder(row, index)) then
                    Some(IndexKeys.normalize (table.Text(row, index)))
                else
                    None
            with :? ModelException ->
                None

        match columns[column] with
        | Stored index when checkedTexts.Add text ->
            let texts = HashSet(Seq.choose (tryText index) (seq { 0 .. table.RowCount - 1 }))

            if not (texts.Contains(IndexKeys.normalize text.Text)) then
                SpellChecker.suggest text.Text texts
                |> Option.iter (fun similar -> log.Report(text.Span, TextNotInColumn(column.Text, text.Text, similar)))
        | _ -> ()

    member private _.Read<'T>(column: Name, stored: int -> 'T, rowNumber: unit -> 'T) : 'T option =
        match resolveColumn column CellRole.Operand false with
        | Failed
        | Absent -> None
        | RowNumber -> Some(rowNumber ())
        | Stored index ->
            let cell = tryRead log column.Span (fun () -> stored index)

            if cell.IsNone then
                columns[column] <- Failed

            cell

    member this.Number(row: int, column: Name) : Engine.Quantity option =
        let stored index =
            Engine.Quantity.Constant(table.Number(row, index))

        this.Read(column, stored, (fun () -> Engine.Quantity.Constant(Rational.op_Implicit (row + 1))))

    member this.Key(row: int, column: Name) : string option =
        this.Read(column, (fun index -> IndexKeys.normalize (table.Text(row, index))), (fun () -> string (row + 1)))

let private usesOf (timeUnit: Vocabulary.UnitOfTime option) (cells: CellUse seq) =
    let uses = Dictionary<Name, ColumnUse>(HashIdentity.Reference)

    for cell in cells do
        uses[cell.Column] <-
            {
                Name = cell.Column.Text
                IsKey = cell.IsKey
                Seconds =
                    match timeUnit with
                    | Some unit when cell.ScaleFactors.Seconds = 0.0 -> unit.Seconds.ToDouble()
                    | _ -> cell.ScaleFactors.Seconds
                Factor = cell.ScaleFactors.Number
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

        if table.Warnings.Count > 0 then
            log.Report(file.Span, TableWarning(String.Join(". ", table.Warnings)))

        OpenTable(log, file.Text, table, uses)

    match source with
    | Some source -> tryRead log file.Span (fun () -> read source)
    | None ->
        log.Report(
            file.Span,
            TableError $"cannot read {file.Text}: this model has no folder in which to look for tables"
        )

        None
