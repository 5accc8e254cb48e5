/// Helpers that compile models from text, and evaluate their structure functions.
module internal ReliabilityDsl.Language.Tests.Models

open System
open System.Collections.Generic
open System.IO
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language
open ReliabilityDsl.Testing
open Xunit

let rational (value: int) : Rational = Rational.op_Implicit value

/// Creates a table from a header line and rows of comma-separated cells.
let mockTable (text: string) : ITable =
    let rows = text.Split '\n' |> Array.map (fun row -> row.Split ',')

    let cell row column =
        match rows[row + 1][column] with
        | "" -> raise (ModelException($"data.csv, row {row + 2}, column {rows[0][column]}: the cell is empty", null))
        | text -> text

    { new ITable with
        member _.Columns = rows[0]
        member _.RowCount = rows.Length - 1
        member _.Warnings = [||]
        member _.DescribeRow row = $"data.csv, row {row + 2}"

        member _.DescribeUnitMismatch(column, used) =
            if rows[0][column] = "Days" && used.Seconds <> 86400.0 then
                "data.csv gives the column Days in days"
            else
                null

        member _.FindPlaceholder(row, column) =
            if rows[row + 1][column] = "" then "" else null

        member _.Number(row, column) = Rational.ParseDecimal(cell row column)
        member _.Text(row, column) = cell row column
    }

/// Creates a table source whose only file is data.csv.
let mockFolder (data: string) : ITableSource =
    { new ITableSource with
        member _.Open(path, _) =
            if path = "data.csv" then
                mockTable data
            else
                raise (ModelException($"there is no file {path}", null))
    }

let parse (text: string) : ParsedModel = Compiler.Parse("model.rel", text)

let checkWith (overrides: (string * string) list) (data: string) (text: string) : Compilation =
    (parse text).Check(overrides |> List.map KeyValuePair, mockFolder data)

let check (text: string) : Compilation = checkWith [] "" text

let renderAll (diagnostics: Diagnostic seq) : string =
    diagnostics
    |> Seq.map (fun found -> Compiler.Render found + "\n")
    |> String.concat ""

/// Returns the line and the code of each error.
let errors (compilation: Compilation) : (int * string) list =
    [
        for found in compilation.Diagnostics do
            if found.Severity <> Severity.Warning then
                found.Location.Line, found.Code
    ]

let defaultSystem (compilation: Compilation) : MultistateSystem =
    Assert.True((errors compilation).IsEmpty, renderAll compilation.Diagnostics)
    compilation.Systems[0]

let system (text: string) : MultistateSystem = defaultSystem (check text)

let names (system: MultistateSystem) : string =
    String.Join(" ", system.Components |> Array.map _.Name)

/// Compiles the structure function φ to a function of the components' physical values.
let structure (system: MultistateSystem) : Rational list -> Rational =
    let compiled = system.Structure.Compile(preferInterpretation = true)
    fun values -> compiled.Invoke(StateVector(system, Array.ofList values))

let valueAt (values: int list) (system: MultistateSystem) : string =
    (structure system (List.map rational values)).ToString()

/// Returns the .rel files in a folder of the repository and in its subfolders.
let modelFiles (relative: string) : string[] =
    Directory.GetFiles(Repository.PathOf relative, "*.rel", SearchOption.AllDirectories)
    |> Array.sort

let badModelFolder: string = "tests/ReliabilityDsl.Language.Tests/Diagnostics/Bad"
