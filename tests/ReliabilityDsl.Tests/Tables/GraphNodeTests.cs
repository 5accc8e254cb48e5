using System.Text;
using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

public class GraphNodeTests
{
    private const string Gml = """
        graph [ directed 1 edge [ source 0 target 1 ]
          node [ id 0 label "West" p 0.5 ] node [ id 1 p 0.25 ] ]
        """;

    private const string GraphMl = """
        <graphml><key id="n" for="node" attr.name="name"/><key id="k" for="node" attr.name="p"><default>0.5</default>
        </key><graph edgedefault="undirected"><node id="a"><data key="n">West</data></node>
        <node id="b"><data key="k">0.25</data></node>
        <edge source="a" target="b"/><edge source="b" target="a" directed="true"/></graph></graphml>
        """;

    private const string Dimacs = "p max 3 1\nn 1 s\nn 2 t\na 1 2 5";

    [Theory]
    [InlineData(Gml, "@id,@label,p", "0 West 0.5|1 1 0.25")]
    [InlineData(GraphMl, "@id,@label,p", "a West 0.5|b b 0.25")]
    [InlineData(Dimacs, "@id,@label,is_source,is_sink", "1 1 1 0|2 2 0 1|3 3 0 0")]
    [InlineData("graph [ edge [ source 4 target 5 ] edge [ source 5 target 6 ] ]", "@id", "4|5|6")]
    public void Nodes_EachFormat_AreRows(string text, string columns, string rows) =>
        Read(text, columns, "nodes").AssertRows(rows);

    [Theory]
    [InlineData(Gml, "West 1 1")]
    [InlineData(GraphMl, "West b 0|b West 1")]
    [InlineData(Dimacs, "1 2 1")]
    public void Edges_EachFormat_HaveLabelsAndDirection(string text, string rows) =>
        Read(text, "@source_label,@target_label,directed").AssertRows(rows);

    [Theory]
    [InlineData("1", "2", "@source", "0", "which is the id of another node")]
    [InlineData("1", "2", "@source_label", "1", null)]
    [InlineData("0", "1", "@source", "0", null)]
    [InlineData("A", "A", "@source", "0", null)]
    [InlineData("A", "A", "@source_label", "A", "several nodes have the label 'A'")]
    public void Labels_Misleading_Warn(string first, string second, string column, string rows, string? warning) =>
        Read(
            $"graph [ node [ id 0 label \"{first}\" ] node [ id 1 label \"{second}\" ] edge [ source 0 target 1 ] ]",
            column).AssertRows(rows, warning);

    [Fact]
    public void Part_Unknown_IsError() => AssertError(() => Read(Gml, "@id", "node"), "has #nodes and #edges");

    private static TableResult Read(string text, string columns, string? part = null) =>
        ReadTable(Encoding.UTF8.GetBytes(text), columns, "net.txt", part);
}
