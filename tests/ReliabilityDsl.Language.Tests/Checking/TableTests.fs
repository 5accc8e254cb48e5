module ReliabilityDsl.Language.Tests.TableTests

open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open Xunit

let private grid =
    """table lines = "data.csv"
       for line in lines { component branch[line.UID] : binary(p = 0.9, value = line.rating) }
       network grid { for line in lines { line."from bus" -- line."To Bus" : branch[line.UID] } }
    """

let private data =
    "UID, From Bus ,TO BUS,Rating,Notes\nA1,122,107.0,175,\nA2,107,106.00,100,\n7.0,0122,106,20,"

[<Fact>]
let ``Cells_UsedAsNumbersIndicesAndNodes_AreReadOnDemand`` () : unit =
    let system =
        defaultSystem (checkWith [] data (grid + "system = maxflow(grid, 122, 106)"))

    Assert.Equal("branch[A1] branch[A2] branch[7]", names system)
    Assert.Equal(rational 175, system.Components[0].Type.States[0].Value)
    Assert.Equal("120", valueAt [ 175; 100; 20 ] system)

[<Theory>]
[<InlineData("branch[A1] + branch[\"A2\"] + branch[7]", "6")>]
[<InlineData("sum(l.ROW * branch[l.uid] for l in lines)", "14")>]
[<InlineData("sum(if l.\"To Bus\" == 106 then branch[l.UID] else 0 for l in lines)", "5")>]
let ``Structure_UsesMembersAndRows_HasExpectedValue`` (text: string) (expected: string) : unit =
    Assert.Equal(
        expected,
        defaultSystem (checkWith [] data (grid + "system = " + text))
        |> valueAt [ 1; 2; 3 ]
    )

[<Theory>]
[<InlineData("122.0", "122")>]
[<InlineData(" -007 ", "-7")>]
[<InlineData("-0.0", "0")>]
[<InlineData("1.10", "1.10")>]
[<InlineData("1E5", "1E5")>]
[<InlineData("10.0.0.0", "10.0.0.0")>]
let ``IndexKey_Normalize_ChangesOnlyWholeNumbers`` (cell: string) (key: string) : unit =
    Assert.Equal(key, IndexKeys.normalize cell)

[<Fact>]
let ``Column_SeveralInvalidCells_ReportsOneError`` () : unit =
    let compilation =
        checkWith [] (data.Replace("175", "").Replace(",20,", ",,")) (grid + "system = maxflow(grid, 122, 106)")

    Assert.Equal<_ list>([ 2, "REL041" ], errors compilation)
    Assert.Contains("data.csv, row 2, column Rating: the cell is empty", compilation.Diagnostics[0].Message)

[<Fact>]
let ``Table_DuplicateKey_ReportsError`` () : unit =
    Assert.Equal<_ list>(
        [ 2, "REL008" ],
        errors (checkWith [] (data.Replace("A2", "7")) (grid + "system = sum(branch)"))
    )

[<Fact>]
let ``Table_ManyRows_DeclaresAllComponents`` () : unit =
    let rows = [ for row in 1..20_000 -> $"\nL{row},{row},{row + 1},5" ]

    let compilation =
        checkWith
            []
            (String.concat "" ("UID,From Bus,To Bus,Rating" :: rows))
            (grid + "system = maxflow(grid, 1, 20001)")

    Assert.Equal(20_000, (defaultSystem compilation).Components.Length)

[<Theory>]
[<InlineData("component a : binary(p = 0.9); network n { for r in t { S -> T : a * r.Days } }")>]
[<InlineData("for r in t { component x[r.row] : binary(mttf = 2 * r.Days) }; network n { S -> T : sum(x) }")>]
let ``Column_UnitWarningAndInvalidCell_ReportsBoth`` (text: string) : unit =
    let compilation =
        checkWith [] "Name,Days\nA,5\nB," $"table t = \"data.csv\"\n{text}\nsystem = maxflow(n, S, T)"

    Assert.Equal<string>([| "REL078"; "REL041" |], compilation.Diagnostics |> Array.map _.Code)
