using System.Text;
using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

public class TableWarningTests
{
    private const string Columns = "@id,x";

    [Theory]
    [InlineData("id,x\na,3\nb,\"2")]
    [InlineData("id,x\na,3\nb,\"2\"\"")]
    [InlineData("id,x,note\na,3,\"cut")]
    public void Quote_OpenAtEndOfFile_IsError(string text) =>
        AssertError(() => ReadTable(text, Columns), "a quote opens a cell and is not closed");

    [Theory]
    [InlineData("id,x\na,\"1\"5", "continues after its closing quote")]
    [InlineData("id,x\n\"a,3\nb\",4", "looks like another row")]
    [InlineData("id,x\nAll pumps,30\nA,10\nB,20", "row 2: read as data, although it looks like a total")]
    [InlineData("id,x\nSite,35\nA,10\nB,20\nC,5", "row 2: read as data, although it looks like a total")]
    [InlineData("id,x\nNorth,30\nA,10\nB,20\nSouth,12\nC,5\nD,7", "rows 2, 5: read as data")]
    [InlineData("id,x\nA,10\nB,20\nAll pumps,30", "row 4: read as data")]
    [InlineData("id,x\nPA,1\nРА,2", "count as two names")]
    [InlineData("id,x\nBergen,1\nBergen\",2", "count as two names")]
    [InlineData("id,x\nSÃ¼d,1", "unknown encoding")]
    [InlineData("id,x\nS\uFFFDd,1", "unknown encoding")]
    public void Table_DoubtfulContent_Warns(string text, string warning) =>
        Assert.Contains(warning, ReadTable(text, Columns).Warnings, StringComparison.Ordinal);

    [Theory]
    [InlineData("id,x\nA,200\nB,100\nC,100")]
    [InlineData("id,x\nA,1\nB,0\nC,1\nD,0")]
    [InlineData("id,x,note\nPääöljy,1,\"a\" b\n\"6\"\" pipe\",2,6\" pipe")]
    public void Table_OrdinaryContent_GivesNoWarning(string text) => Assert.Empty(ReadTable(text, Columns).Warnings);

    [Fact]
    public void Total_LabelledAboveData_IsSkipped() =>
        ReadTable("id,x\nTotal,30\nA,10\nB,20", Columns).AssertRows("A 10|B 20", "row 2: skipped as a total");

    [Theory]
    [InlineData("")]
    [InlineData("\uFEFF")]
    public void Encoding_Mixed_IsReadWithWarning(string mark) =>
        ReadTable([.. Encoding.UTF8.GetBytes(mark + "id,x\nSüd,1\n"), .. Encoding.Latin1.GetBytes("Süd,2")], Columns)
            .AssertRows("Süd 1|Süd 2", "mixes UTF-8 with another encoding");

    [Theory]
    [InlineData(1251, "Насос")]
    [InlineData(1250, "Wrocław")]
    public void Encoding_UnknownCodePage_Warns(int codePage, string name)
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes($"id,x\n{name},1");
        Assert.Contains("unknown encoding", ReadTable(bytes, Columns).Warnings, StringComparison.Ordinal);
    }
}
