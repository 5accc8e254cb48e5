using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

public class WorkbookFormatTests
{
    private const string Columns = "@id,x";

    [Theory]
    [InlineData("0\" h\"", "8", "8 h", "8")]
    [InlineData("General\\ \\h", "8", "8 h", "8")]
    [InlineData("0\"%\"", "95", "95%", "0.95")]
    [InlineData("0.0\\%", "99.5", "99.5%", "0.995")]
    [InlineData("_(\"$\"* #,##0.00_);_(\"$\"* \\(#,##0.00\\)", "12.5", "12.5", "12.5")]
    [InlineData("#,##0.00\\ [$€-407];[Red]0", "12.5", "12.5 €", "12.5")]
    [InlineData("0.00E+00", "0.00002", "2.00E-05", "0.00002")]
    [InlineData("h:mm", "0.35416666666666669", "8:30", "8.5")]
    [InlineData("hh:mm:ss", "0", "00:00:00", "0")]
    [InlineData("[h]:mm", "5.2604166666666670", "126:15", "126.25")]
    [InlineData("[h]:mm:ss", "1.0001041666666666", "1 day, 0:00:09", "24.0025")]
    public void Cell_WithFormat_EqualsItsCsv(string format, string stored, string shown, string value)
    {
        var expected = ReadTable($"id;x\nA;{value}", Columns).Rows;
        Read(Formatted(format, stored)).AssertRows(expected);
        ReadTable($"id;x\nA;{shown}", Columns).AssertRows(expected);
    }

    [Theory]
    [InlineData("#,##0,")]
    [InlineData("0.0,,\" MW\"")]
    [InlineData("0\" shifts\"")]
    [InlineData("[>48]0\" d\";0\" h\"")]
    public void Format_NotUnderstood_Warns(string format) =>
        Read(Formatted(format, "1500")).AssertRows("A 1500", "row 2: in the column x, the number format");

    [Theory]
    [InlineData("h:mm", "1.5")]
    [InlineData("h:mm AM/PM", "0.5")]
    [InlineData("yyyy-mm-dd h:mm", "0.5")]
    public void Format_DateOrTimeOfDay_IsError(string format, string stored) =>
        AssertError(() => Read(Formatted(format, stored)), "a date or a time of day");

    [Fact]
    public void Format_OtherUnitThanColumn_IsError() => AssertError(
        () => Read(Xlsx.WithFormat(Xlsx.Workbook($"id|x\nA|8 h\nB|{Xlsx.Date}><v>2</v>"), "0\" days\"")),
        "'2', which is shown in days, is not in the column's unit, h");

    [Fact]
    public void Format_PercentagesAndPlainNumbers_Warns() =>
        Read(Xlsx.Workbook($"id|x\nA|{Xlsx.Percent}><v>0.02</v>\nB|0.5"))
            .AssertRows("A 0.02|B 0.5", "row 3: the column x has percentages");

    [Theory]
    [InlineData("10", "-3", "0.001")]
    [InlineData("2.5 × 10", "4", "25000")]
    public void Superscript_PowerOfTen_IsRead(string text, string raised, string value) =>
        Read(Styled(text, "<vertAlign val=\"superscript\"/>", raised)).AssertRows($"A {value}");

    [Theory]
    [InlineData("10", "<vertAlign val=\"superscript\"/>", "5", "a power or a footnote")]
    [InlineData("120", "<vertAlign val=\"superscript\"/>", "1", "a power or a footnote")]
    [InlineData("12", "<vertAlign val=\"superscript\"/>", "a", "raised, lowered or struck out")]
    [InlineData("12", "<vertAlign val=\"subscript\"/>", "2", "raised, lowered or struck out")]
    [InlineData("12", "<strike/>", "10", "raised, lowered or struck out")]
    public void StyledCharacters_InNumber_AreError(string text, string style, string styled, string cause) =>
        AssertError(() => Read(Styled(text, style, styled)), cause);

    [Fact]
    public void Formula_NeverComputed_IsError() =>
        AssertError(() => Read(Formulas("fullCalcOnLoad=\"1\"", "0")), "row 2, column x: its formula was never");

    [Theory]
    [InlineData("calcId=\"191029\"", "0", null)]
    [InlineData("fullCalcOnLoad=\"1\"", "3", "row 2: in the column x, the saved result")]
    [InlineData("calcMode=\"manual\" calcOnSave=\"0\"", "3", "rows 2, 3: in the column x, the saved result")]
    public void Formula_SavedResult_WarnsOnlyIfUncertain(string settings, string second, string? warning) =>
        Read(Formulas(settings, second)).AssertRows($"A 0|B {second}", warning);

    private static byte[] Formulas(string settings, string second) => Xlsx.Replace(
        Xlsx.Workbook($"id|x\nA| ><f>C2</f><v>0</v>\nB| ><f>C3</f><v>{second}</v>"), "<calcPr", $"<calcPr {settings}");

    private static byte[] Styled(string text, string style, string styled) => Xlsx.Replace(
        Xlsx.Workbook("id|x\nA| t=\"s\"><v>0</v>"),
        "<t>shared</t>",
        $"<r><t>{text}</t></r><r><rPr>{style}</rPr><t>{styled}</t></r>");

    private static byte[] Formatted(string format, string stored) =>
        Xlsx.WithFormat(Xlsx.Workbook($"id|x\nA|{Xlsx.Date}><v>{stored}</v>"), format);

    private static TableResult Read(byte[] book) => ReadTable(book, Columns, "book.xlsx");
}
