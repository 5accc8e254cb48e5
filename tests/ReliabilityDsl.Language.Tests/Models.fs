/// Compiles models from text, and reads what they lower to.
module internal ReliabilityDsl.Language.Tests.Models

open System
open System.Collections.Generic
open System.IO
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language
open ReliabilityDsl.Testing
open Xunit

let whole (value: int) : Rational = Rational.op_Implicit value

/// Rows of comma-separated cells under a header.
let table (text: string) : ITable =
    let rows = text.Split '\n' |> Array.map (fun row -> row.Split ',')

    let cell row column =
        match rows[row + 1][column] with
        | "" -> raise (ModelException($"data.csv, row {row + 2}, column {rows[0][column]}: the cell is empty", null))
        | text -> text

    { new ITable with
        member _.Columns = rows[0]
        member _.RowCount = rows.Length - 1
        member _.Remarks = [||]
        member _.Place row = $"data.csv, row {row + 2}"

        member _.Misfit(column, used) =
            if rows[0][column] = "Days" && used.Seconds <> 86400.0 then
                "data.csv gives the column Days in days"
            else
                null

        member _.Number(row, column) = Rational.ParseDecimal(cell row column)
        member _.Text(row, column) = cell row column
    }

/// A folder whose only file is data.csv.
let folder (data: string) : ITableSource =
    { new ITableSource with
        member _.Open(path, _) =
            if path = "data.csv" then
                table data
            else
                raise (ModelException($"there is no file {path}", null))
    }

let parse (text: string) : ParsedModel = Compiler.Parse("model.rel", text)

let checkWith (overrides: (string * string) list) (data: string) (text: string) : Compilation =
    (parse text).Check(overrides |> List.map KeyValuePair, folder data)

let check (text: string) : Compilation = checkWith [] "" text

let rendered (diagnostics: Diagnostic seq) : string =
    diagnostics
    |> Seq.map (fun found -> Compiler.Render found + "\n")
    |> String.concat ""

/// The line and code of each error.
let errors (compilation: Compilation) : (int * string) list =
    [
        for found in compilation.Diagnostics do
            if found.Severity <> Severity.Warning then
                found.Location.Line, found.Code
    ]

let defaultSystem (compilation: Compilation) : MultistateSystem =
    Assert.True((errors compilation).IsEmpty, rendered compilation.Diagnostics)
    compilation.Systems[0]

let system (text: string) : MultistateSystem = defaultSystem (check text)

let names (system: MultistateSystem) : string =
    String.Join(" ", system.Components |> Array.map _.Name)

/// φ, compiled, as a function of the components' values.
let structure (system: MultistateSystem) : Rational list -> Rational =
    let compiled = system.Structure.Compile()
    fun values -> compiled.Invoke(StateVector(system, Array.ofList values))

let valueAt (values: int list) (system: MultistateSystem) : string =
    (structure system (List.map whole values)).ToString()

/// The .rel files in a folder of the checkout and below it.
let modelFiles (relative: string) : string[] =
    Directory.GetFiles(Repository.PathOf relative, "*.rel", SearchOption.AllDirectories)
    |> Array.sort

let badFolder: string = "tests/ReliabilityDsl.Language.Tests/Diagnostics/Bad"
