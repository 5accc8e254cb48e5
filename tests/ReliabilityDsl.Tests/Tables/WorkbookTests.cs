using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

public class WorkbookTests
{
    private const string Head = "id|mttf|mttr\n";

    private static readonly string First = Xlsx.Sheet(Head + "P1|100|2"), Second = Xlsx.Sheet(Head + "P2|300|4");

    [Fact]
    public void Read_TitlesUnitsAndTotals_AreSkipped() =>
        Read(
            Xlsx.Workbook(
                "\n|Pumps\n\n|ID|MTTF|MTTR\n||h|h\n|P1|100|2\n\n|P2|300|4\n|Total| ><f>SUM(C6:C8)</f><v>400</v>"))
            .AssertRows("P1 100 2|P2 300 4", "row 9: skipped as a total");

    [Theory]
    [InlineData("0.30000000000000004", "0.3")]
    [InlineData("1.5", "1.5")]
    [InlineData("1.125", "1.125")]
    [InlineData("9.9999999999999995E-8", "1e-7")]
    [InlineData(" ><f>1/3</f><v>0.33333333333333331</v>", "0.333333333333333")]
    [InlineData(Xlsx.Percent + "><v>0.95</v>", "0.95")]
    [InlineData(" t=\"b\"><v>1</v>", "1")]
    [InlineData("'12.5", "12.5")]
    [InlineData("1 234,5", "1234.5")]
    public void Cell_Number_IsReadToFifteenDigits(string cell, string value) =>
        Read(Xlsx.Workbook($"{Head}7|{cell}|2")).AssertRows($"7 {value} 2");

    [Theory]
    [InlineData("", "the cell is empty")]
    [InlineData(" t=\"e\"><f>1/0</f><v>#DIV/0!</v>", "the cell contains the error #DIV/0!")]
    [InlineData(" ><f>A1*2</f><v/>", "its formula has no saved value")]
    [InlineData(Xlsx.Date + "><v>45413</v>", "the cell contains a date or a time of day (2024-05-01)")]
    [InlineData(" t=\"s\"><v>0</v>", "'shared' is not a number")]
    [InlineData("1,500", "'1,500' is ambiguous")]
    public void Cell_NotANumber_IsErrorOnlyIfUsed(string cell, string cause)
    {
        var book = Xlsx.Workbook($"{Head}\nP1|{cell}|2.5");
        AssertError(() => Read(book), $"book.xlsx, row 3, column mttf: {cause}");
        ReadTable(book, "@id,mttr").AssertRows("P1 2.5");
    }

    [Fact]
    public void Row_OnlyErrors_IsNotBlank() => AssertError(
        () => Read(Xlsx.Workbook($"{Head}P1|1|2\n t=\"e\"><v>#REF!</v>| t=\"e\"><v>#REF!</v>")),
        "row 3, column id: the cell contains the error #REF!");

    [Fact]
    public void Row_Hidden_IsReadWithWarning() =>
        Read(Xlsx.Workbook(Head + "P1|100|2\n~P2|300|4")).AssertRows("P1 100 2|P2 300 4", "row 3: hidden");

    [Fact]
    public void Cell_MergedOverRows_FillsEachRow()
    {
        const string Merged = "<mergeCells><mergeCell ref=\"A1:A2\"/>"
            + "<mergeCell ref=\"B1:C1\"/><mergeCell ref=\"C3:C4\"/></mergeCells>";
        Read(Xlsx.Workbook(("Data", Xlsx.Sheet("id|Times\n|mttf|mttr\nP1|100|2\nP2|300", Merged))))
            .AssertRows("P1 100 2|P2 300 2");
    }

    [Fact]
    public void Sheet_NotNamed_IsVisibleOneWithTheColumns() =>
        Read(Xlsx.Workbook(
            ("Read me", Xlsx.Sheet("Notes")), ("Blank", Xlsx.Sheet("")), ("~Old", First), ("Pumps", Second)))
            .AssertRows("P2 300 4");

    [Fact]
    public void Sheet_SeveralMatch_WarnsUnlessNamed()
    {
        var book = Xlsx.Workbook(("North", First), ("South", Second));
        Read(book).AssertRows("P1 100 2", "as in \"book.xlsx#South\"");
        Read(book, "south").AssertRows("P2 300 4");
        AssertError(() => Read(book, "East"), "no sheet 'East'; its sheets are North, South");
    }

    [Fact]
    public void Read_OtherFormatOrDamagedFile_ReportsCause()
    {
        AssertError(() => Read([0xD0, 0xCF, 0x11, 0xE0, 0]), "an old .xls workbook, or has a password");
        AssertError(() => Read(Xlsx.Zip([("content.xml", "")])), "not an xlsx workbook");
        AssertError(() => Read(Xlsx.Workbook(Head)[..200]), "a damaged workbook");
        AssertError(
            () => Read(Xlsx.Workbook(("Data", "<!DOCTYPE w [<!ENTITY e \"x\">]>" + First))), "a damaged workbook");
    }

    [Fact]
    public void Read_SmallFileThatExpands_ReportsLimit()
    {
        AssertLimit(() => Read(WithFarCell("<v>1</v>")), "20,000,000 cells");

        // The size of an unpacked entry stands 24 bytes into its record of the central directory.
        var bomb = Xlsx.Workbook(Head);
        BitConverter.GetBytes(2_000_000_000).CopyTo(bomb, bomb.AsSpan().LastIndexOf("PK\x01\x02"u8) + 24);
        AssertLimit(() => Read(bomb), "250,000,000 bytes");
    }

    [Fact]
    public void CellLimit_CellsWithOnlyFormat_DoNotCount() => Read(WithFarCell("")).AssertRows("P1 100 2");

    private static byte[] WithFarCell(string content) => Xlsx.Workbook(("Data", First.Replace(
        "</sheetData>",
        $"<row r=\"1000000\"><c r=\"XFD1000000\" s=\"1\">{content}</c></row></sheetData>",
        StringComparison.Ordinal)));

    private static TableResult Read(byte[] book, string? sheet = null) =>
        ReadTable(book, TableResult.Pumps, "book.xlsx", sheet);
}
