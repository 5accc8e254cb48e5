using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

public class SummaryRowTests
{
    private const string Pumps = "id,mttf,mttr\nP1,100,2\nP2,300,4\n", Both = "P1 100 2|P2 300 4";

    [Theory]
    [InlineData("Total,400,6")]
    [InlineData("GRAND TOTAL:,400,3")]
    [InlineData("Summe,123,")]
    [InlineData("Итого,400,6")]
    [InlineData("合計,400,6")]
    [InlineData("Total of both pumps,400,6")]
    [InlineData("Average,200,3")]
    [InlineData("Max,300,4")]
    [InlineData(",400,6")]
    [InlineData(",400,")]
    [InlineData("Total,400,6\nMittelwert,200,3")]
    public void SummaryRow_BelowData_IsSkippedWithWarning(string row) => ReadTable(Pumps + row).AssertRows(Both, " 4");

    [Fact]
    public void Subtotals_MatchTheirSections_AreSkipped() =>
        ReadTable(Pumps + "North Total,400,6\nP3,50,1\nP4,20,1\nSouth Total,70,2\nGrand Total,470,8")
            .AssertRows(Both + "|P3 50 1|P4 20 1", "rows 4, 7, 8: skipped as a total");

    [Theory]
    [InlineData("Total,400,6")]
    [InlineData(",400,6")]
    [InlineData("Mean,200,3")]
    public void SummaryRow_ModelUsesNoKeys_IsSkipped(string row) =>
        ReadTable(Pumps + row, "mttf,mttr").AssertRows("100 2|300 4", "row 4: skipped as a total");

    [Fact]
    public void Total_ModelUsesNoNumbers_IsSkipped() =>
        ReadTable("from,to,km\nA,B,5\nB,C,6\nTotal,,11", "@from,@to")
            .AssertRows("A B|B C", "row 4: skipped as a total");

    [Theory]
    [InlineData("Max,250,9", "Max 250 9")]
    [InlineData("Total flow meter,250,9", "Total flow meter 250 9")]
    [InlineData("Plant,400,6", "Plant 400 6")]
    public void SuspiciousRow_MayBeComponent_IsKeptWithWarning(string row, string read) =>
        ReadTable(Pumps + row).AssertRows($"{Both}|{read}", "row 4: read as data");

    [Theory]
    [InlineData("Sump pump,400,9", "Sump pump 400 9")]
    [InlineData("P3,200,3", "P3 200 3")]
    [InlineData("MAX-3,7,7", "MAX-3 7 7")]
    public void OrdinaryRow_SimilarToSummary_IsKeptWithoutWarning(string row, string read) =>
        ReadTable(Pumps + row).AssertRows($"{Both}|{read}");

    [Fact]
    public void SummaryWord_InUnusedColumn_IsIgnored() =>
        ReadTable("loss,id,mttf\nPartial,P1,100\nTotal,P2,100\nTotal,P3,50\nPartial,P4,70", "@id,mttf")
            .AssertRows("P1 100|P2 100|P3 50|P4 70");

    [Fact]
    public void Edge_NodeNamedLikeAverage_IsKept() =>
        ReadTable("from,to,mw\nA,B,5\nB,Media,5\nB,C,5", "@from,@to,mw")
            .AssertRows("A B 5|B Media 5|B C 5", "row 3: read as data");

    [Fact]
    public void Total_WithCountInKeyColumn_IsSkipped() =>
        ReadTable("area,id,mttf\nN,P1,100\nN,P2,300\nTotal,2,400", "@id,mttf")
            .AssertRows("P1 100|P2 300", "row 4: skipped as a total");

    [Fact]
    public void Total_WrongSums_ReportsError() =>
        AssertError(() => ReadTable(Pumps + "Total,999,99"), "row 4, column id: 'Total' marks a total, but");
}
