// The interfaces through which the compiler reads tables. The library implements them, so the compiler opens no files.
namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl

/// One use of a column in a model. A reader needs the uses to find the header row, and to check the rows and units.
[<NoComparison>]
type internal ColumnUse =
    {
        Name: string
        /// Whether the cell is used as an index or a node, and not as a number.
        IsKey: bool
        /// The length in seconds that the model assumes for the column's unit. It is 0 if the model has no time unit,
        /// and NaN if the cell is not used as a time.
        Seconds: float
        /// The product of the plain numbers by which the model multiplies or divides the cell.
        Factor: float
    }

/// A table of data. Rows and columns count from 0. The compiler asks only for the cells that a model uses. Reading an
/// invalid cell throws a `ModelException` whose message names the file, the row, the column and the cause.
type internal ITable =
    /// The column names as they are in the file. The compiler adds `row`, and ignores case and surrounding spaces.
    abstract Columns: IReadOnlyList<string>

    abstract RowCount: int

    /// The reader's warnings, such as rows that it skipped.
    abstract Warnings: IReadOnlyList<string>

    /// Describes the location of a row for a message, such as "pumps.csv, row 7".
    abstract DescribeRow: row: int -> string

    /// Explains why the column's unit does not match this use, and how to correct it. Returns null if there is no
    /// mismatch.
    abstract DescribeUnitMismatch: column: int * used: ColumnUse -> string

    /// Returns the text of a cell that was left without a value, such as "" or "n/a". Returns null if the cell has a
    /// value or a spreadsheet error.
    abstract FindPlaceholder: row: int * column: int -> string

    /// Reads a cell that is used as a number.
    abstract Number: row: int * column: int -> Rational

    /// Reads a cell that is used as an index or a node. A whole number is returned in plain digits, as `122` or
    /// `122.0`.
    abstract Text: row: int * column: int -> string

/// A table that may hold the nodes or the edges of a graph file.
type internal IGraphTable =
    abstract IsGraph: bool

    /// Returns whether the file makes an edge directed, or null if it does not say.
    abstract IsDirected: row: int -> System.Nullable<bool>

/// Opens the files that a model's `table` statements name.
type internal ITableSource =
    /// Opens a table. The path is the one in the model, relative to the model's file. Each check opens its tables
    /// again. Throws a `ModelException` or a `LimitException` that names the file and the cause.
    abstract Open: path: string * uses: ColumnUse[] -> ITable
