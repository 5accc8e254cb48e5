// What the language asks of whoever reads its tables. The library implements it, so the language opens no file.
namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl

/// One place where a model uses a column. Readers find the header by these, and judge the rows and units by them.
[<NoComparison>]
type internal ColumnUse =
    {
        Name: string
        /// Whether it is an index or a node there, and not a number.
        IsKey: bool
        /// The time that the model takes for the column's unit, in seconds; 0 if the model has no time unit, and
        /// NaN where the cell is no time.
        Seconds: float
        /// The product of the bare numbers by which the model multiplies or divides the cell.
        Factor: float
    }

/// Rows of data. Rows and columns count from 0. Only the cells that a model uses are asked for. One that cannot be
/// read throws a `ModelException` whose message names the file, the row, the column and the cause.
type internal ITable =
    /// As the file spells them. The language adds `row`, and matches names whatever their case and outer spaces.
    abstract Columns: IReadOnlyList<string>

    abstract RowCount: int

    /// What the reader left out or found doubtful.
    abstract Remarks: IReadOnlyList<string>

    /// Where a person finds the row, such as "pumps.csv, row 7".
    abstract Place: row: int -> string

    /// Why the column's unit does not go with this use, and the remedy; null if nothing speaks against it.
    abstract Misfit: column: int * used: ColumnUse -> string

    /// A cell that is used as a number.
    abstract Number: row: int * column: int -> Rational

    /// A cell that is used as an index or a node. A whole number comes in plain digits, as `122` or `122.0`.
    abstract Text: row: int * column: int -> string

/// Opens the files that a model's `table` statements name.
type internal ITableSource =
    /// The path is as the model gives it, relative to the model's file. Each check opens its tables again.
    /// Throws a `ModelException` or a `LimitException` that names the file and the cause.
    abstract Open: path: string * uses: ColumnUse[] -> ITable
