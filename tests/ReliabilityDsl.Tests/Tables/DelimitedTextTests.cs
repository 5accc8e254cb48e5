using System.Text;
using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

public class DelimitedTextTests
{
    private const string Clean = "P1 1500 0.5|P2 900 8", Data = "P1,1500,0.5\nP2,900,8\n", Head = "id,mttf,mttr\n";

    [Theory]
    [InlineData(Head + Data)]
    [InlineData("id,mttf,mttr\r\nP1,1500,0.5\r\nP2,900,8")]
    [InlineData("id,mttf,mttr\rP1,1500,0.5\rP2,900,8\r\x1a")]
    [InlineData("id;mttf;mttr\nP1;1.500;0,5\nP2;900;8\n")]
    [InlineData("id\tmttf\tmttr\nP1\t1,500\t0.5\nP2\t900\t8\n")]
    [InlineData("| id | mttf | mttr |\n|---|---|---|\n| P1 | 1500 | 0.5 |\n| P2 | 900 | 8 |\n")]
    [InlineData("sep=:\nid:mttf:mttr\nP1:1500:0.5\nP2:900:8\n")]
    [InlineData("\"sep=;\"\r\nid;mttf;mttr\r\nP1;1500;0,5\r\nP2;900;8\r\n")]
    [InlineData(" ID , Mttf\u00A0,\"MTTR\n\"\n P1 , \"1500\" ,0.5\n\u200BP2,900 , 8\n")]
    [InlineData("Pumps; north, 2024\n\nExported,today\n" + Head + "\n,,\nP1,1500,0.5\n\nP2,900,8\n,,\n")]
    [InlineData("```csv\n" + Head + Data + "```\n")]
    [InlineData("Name,Times,\n" + Head + Data)]
    [InlineData("# made by \"export\n# id,mttf,mttr\nP1,1500,0.5\n# checked, 2024\nP2,900,8\n")]
    [InlineData(Head + ",h,h\n" + Data)]
    [InlineData(Head + "[-],[h],(hours)\n" + Data)]
    [InlineData(Head + "-,-,-\n" + Data)]
    [InlineData(Head + "Tag,h,h\nP1,1500,0.5\nID,MTTF,MTTR\nTag,h,h\nP2,900,8\n")]
    [InlineData(Head + "P1,1500,0.5,\nP2,900,8,\n")]
    [InlineData(",mttr,x,x,id,mttf\n,0.5,#REF!,n/a,P1,1500\n,8,\"1,500\",,P2,900\n")]
    [InlineData("id,mttf,mttr,note\nP1,1500,0.5,\"two\nlines, \"\"quoted\"\"\"\nP2,900,8\n")]
    [InlineData("id,size,mttf,mttr,note\nP1,6\" pipe,1500,0.5,old, but sound\nP2,8\" pipe,900,8,new\n")]
    [InlineData(Head + "=\"P1\",1500 h,0.5h\nP2,900 hours,8 h\n")]
    public void Read_UntidyFile_GivesSameRowsAsCleanFile(string text) => ReadTable(text).AssertRows(Clean);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    [InlineData(850, false)]
    [InlineData(10000, false)]
    public void Read_CommonEncoding_IsDetected(int page, bool isMarked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);
        byte[] bytes = [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes("id;Größe\nKühler;2,5\n")];
        ReadTable(bytes, "@id,Größe").AssertRows("Kühler 2.5");
    }

    [Fact]
    public void Read_LegacyCodePage_IsFoundFromColumnNames() =>
        ReadTable(CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("Имя;Срок\nНасос;7\n"), "@имя,срок")
            .AssertRows("Насос 7");

    [Fact]
    public void Read_SingleColumnWithDecimalCommas_IsNotSplit() =>
        ReadTable("mttr\n0,5\n1,25\n", "mttr").AssertRows("0.5|1.25");

    [Theory]
    [InlineData("Source: plant records, 2023")]
    [InlineData("* estimated,,")]
    [InlineData("1) from the vendor,,")]
    [InlineData("All values were checked.,,")]
    [InlineData("\nPrepared by maintenance,,")]
    public void Read_Note_IsSkippedWithWarning(string note) =>
        ReadTable(Head + Data + note).AssertRows(Clean, "skipped as a note");

    [Fact]
    public void Read_CommentWithData_IsSkippedWithWarning() =>
        ReadTable(Head + "#P0,5,5\n" + Data).AssertRows(Clean, "row 2: skipped as a comment");

    [Theory]
    [InlineData("#1", "#2")]
    [InlineData("#A", "#B")]
    public void Read_NamesStartWithHash_AreNotComments(string first, string second) =>
        ReadTable($"{Head}{first},1,2\n{second},3,4").AssertRows($"{first} 1 2|{second} 3 4");

    [Theory]
    [InlineData(
        Head + "P1,,8\nP2,n/a,8\nP3,5,8\nP4,,8",
        "data.csv, row 2, column mttf: the cell is empty (see also rows 3, 5)")]
    [InlineData("Pumps\n\n" + Head + "P1,n/a,n/a\n" + Data, "row 4, column mttf: the cell contains 'n/a'")]
    [InlineData("sep=,\n" + Head + "P1,#DIV/0!,8\n", "row 2, column mttf: the cell contains the error #DIV/0!")]
    [InlineData("id,mttf,mttr,note\nP1,5,8,\"a\nb\"\nP2,5\n", "row 3, column mttr: the cell is empty")]
    [InlineData(Head + "P0,-,-\n" + Data, "row 2, column mttf: the cell contains '-'")]
    [InlineData(Head + Data + "Spare pump,,\n", "row 4, column mttf: the cell is empty; if the row is a heading")]
    [InlineData(Head + Data + "\nP3,,\n", "row 5, column mttf: the cell is empty")]
    [InlineData(Head + Data + ",7,7\n", "row 4, column id: the cell is empty")]
    [InlineData(Head + Data + "#N/A,7,7\n", "row 4, column id: the cell contains the error #N/A")]
    [InlineData(Head + Data + "P3,1,500,8\n", "row 4: it has 4 cells and the header has 3")]
    [InlineData("id,mttf,mttr,note\nP1,900,8,new\nP2,1,500,8,\n", "row 3: it has 5 cells")]
    [InlineData("id,mttf,mttr,note\nP1,900,8,new\nP2,1,500,8,old\n", "row 3: it has 5 cells")]
    [InlineData(
        "id,mttf,mttr,note\nP1,900,8,\"6 inch\nP2,900,8,new\n", "row 2: a quote opens a cell and is not closed")]
    [InlineData(Head + ",h,h\n", "no rows of data below its header in row 1")]
    [InlineData(" \n", "data.csv is empty")]
    [InlineData("\0\0\u0001\u0002", "not a text file")]
    public void Read_InvalidFile_ReportsLocationAndCause(string text, string message) =>
        AssertError(() => ReadTable(text), message);

    [Fact]
    public void Read_StrayQuotesEncloseRow_Warns() =>
        ReadTable("id,mttf,mttr,note\nP1,9,8,\"\nP2,7,6,\"\n")
            .AssertRows("P1 9 8", "row 2: a quoted cell contains what looks like another row");

    [Fact]
    public void Read_RowWithTooFewCells_Warns() =>
        ReadTable("id,mttf,mttr,cost\nP1,9,8,70\nP2,6,70\nP3,5,4,70\n")
            .AssertRows("P1 9 8|P2 6 70|P3 5 4", "row 3: it has fewer cells");

    [Theory]
    [InlineData("id,mttf,mttr,note\nP1,9,8\nP2,1,500,8\nP3,5,4", "1 500", "row 3: '1,500' is read as two cells")]
    [InlineData("id,mttf,mttr,\nP1,9,8\nP2,900,0,5\nP3,5,4", "900 0", "row 3: '0,5' is read as two cells")]
    [InlineData(
        "id,mttf,mttr,note\nP1,9,8,new\nP2,1,500,8\nP3,5,4,old", "1 500", "row 3: '1,500' is read as two cells")]
    [InlineData("id,mttf,mttr,note\nP1,9,8,new\nP2,900,8,2019\nP3,5,4,old", "900 8", null)]
    [InlineData("id,mttf,mttr,cost\nP1,9,8,70\nP2,1,500,8\nP3,5,4,70", "1 500", null)]
    public void Read_SplitNumberFillsLastColumn_Warns(string text, string second, string? warning) =>
        ReadTable(text).AssertRows($"P1 9 8|P2 {second}|P3 5 4", warning);

    [Theory]
    [InlineData("bus 1")]
    [InlineData("Bus1")]
    [InlineData("Bus 1.")]
    [InlineData("Ｂｕｓ １")]
    public void Read_SimilarNames_Warns(string name) =>
        ReadTable($"from,to\nA,Bus  1\n{name},C\n", "@from,@to")
            .AssertRows($"A Bus 1|{name} C", $"'Bus 1' and '{name}' count as two names");

    [Theory]
    [InlineData('\n', 1_048_577, "1,048,576 rows")]
    [InlineData(',', 16_384, "16,384 columns")]
    public void Read_LimitExceeded_Throws(char filling, int count, string limit) =>
        AssertLimit(() => ReadTable(Head + new string(filling, count)), limit);
}
