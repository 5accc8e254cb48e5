using System.Text;
using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

/// <summary>Tests the graph readers. All three sample files have parallel edges, a loop and two parts.</summary>
public class GraphFileTests
{
    internal const string Gml = """
        Creator "by hand"
        graph [
          # Labels repeat.
          node [ id 1 label "Hub [a]" ] node [ id 2 label "Hub [a]" ] node [ id 3 ] node [ id 4 ]
          edge [ source 1 target 2 capacity 1.500 label "R&amp;D" graphics [width 2 Line [point [x 0] point [x 1]]] ]
          edge [ capacity 1.0E+1 target 2 source 1 ]
          edge [ source 2 target 2 capacity "7" ]
          edge[source 3 target 4 capacity 7]
        ]
        """;

    internal const string GraphMl = """
        <?xml version="1.0" encoding="UTF-8"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:drawing">
          <key id="c" for="edge" attr.name="capacity"><default>7</default></key>
          <key id="w" for="edge" attr.name="capacity" attr.type="long"/>
          <key id="n" for="node" attr.name="capacity"><default>99</default></key>
          <graph edgedefault="undirected">
            <node id="1"><data key="n">5</data></node><node id="2"/>
            <edge id="e1" source="1" target="2"><data key="c"> 1.500 </data><data key="g"><y:edge>x</y:edge></data>
            </edge><edge source="1" target="2"><data key="w"><![CDATA[10]]></data></edge>
            <edge source="2" target="2"/>
            <node id="group"><graph><data key="c">0</data><node id="3"/><node id="4"/><edge source="3" target="4"/>
            </graph></node>
          </graph>
        </graphml>
        """;

    internal const string Dimacs =
        "c A small network\n\np max 4 4\nn 1 s\nn 4 t\na 1 2 1.500\na\t1 2  10\nc more\na 2 2 7\na 3 4 7\n";

    private const string Edges = "@source,@target,capacity";

    [Theory]
    [InlineData(Gml)]
    [InlineData(GraphMl)]
    [InlineData(Dimacs)]
    public void Read_AnyFileNameAndEncoding_GivesOneRowPerEdge(string text)
    {
        const string Rows = "1 2 1.5|1 2 10|2 2 7|3 4 7";
        ReadTable(text, Edges, "net.txt").AssertRows(Rows);
        ReadTable([0xFF, 0xFE, .. Encoding.Unicode.GetBytes("\r\n" + text.ReplaceLineEndings("\r\n"))], Edges, "net")
            .AssertRows(Rows);
    }

    [Fact]
    public void Gml_StringsAndNestedLists_AreColumns() => ReadTable(
        "graph [ edge [ source \"a b\" target \"c\" label \"R&amp;D\" graphics [ width 2 ] ] ]",
        "@source,@label,graphics.width",
        "net.gml")
        .AssertRows("a b R&D 2");

    [Fact]
    public void GraphMl_EdgeWithoutNamespace_IsRead() => ReadTable(
        "<?xml version='1.0'?><g:graphml xmlns:g='urn:g'><g:graph><g:edge source='a' target='b'/>"
        + "<edge source='b' target='c'/></g:graph></g:graphml>",
        "@source,@target").AssertRows("a b|b c");

    [Fact]
    public void GraphMl_DeclaredEncoding_IsUsed()
    {
        const string Text = "<?xml version='1.0' encoding='ISO-8859-2'?>"
            + "<graphml><graph><edge source='Łódź' target='b'/></graph></graphml>";
        ReadTable(CodePagesEncodingProvider.Instance.GetEncoding(28592)!.GetBytes(Text), "@source").AssertRows("Łódź");
    }

    [Theory]
    [InlineData("node [ id 1 ] node [ id 1 ] node [ id 2 ]", "several nodes have the id '1'")]
    [InlineData("node [ id 1 ]", "ends at '2', but no node has that id")]
    public void Read_DuplicateOrUndeclaredNode_Warns(string nodes, string warning) =>
        ReadTable($"graph [ {nodes} edge [ source 1 target 2 capacity 3 ] ]", Edges).AssertRows("1 2 3", warning);

    [Theory]
    [InlineData(Gml, "capacity 7]", "]", "line 8, column capacity: this edge has no capacity")]
    [InlineData(Gml, "capacity 7]", "capacity 7 capacity 8]", "line 8, column capacity: this edge has several values")]
    [InlineData(Gml, "source 3", "", "line 8, column source: this edge has no source")]
    [InlineData(Gml, "capacity 7]", "capacity INF]", "'INF' is not a number")]
    [InlineData(Gml, "capacity 7]", "capacity 7", "line 2: the [ after graph is never closed")]
    [InlineData(Gml, "\"7\" ]", "\"7\"", "line 8: this edge is not directly inside the graph")]
    [InlineData(Gml, "\"7\"", "\"7", "line 7: a quote opens a string")]
    [InlineData(Gml, "capacity 7]", "capacity 7 8]", "line 8: GML needs a key here")]
    [InlineData(Gml, "capacity 7]", "capacity 7] ] graph [", "a second graph")]
    [InlineData(GraphMl, "<edge source=\"2\" target=\"2\"/>", "<hyperedge/>", "line 10: a hyperedge")]
    [InlineData(GraphMl, "<node id=\"3\"/>", "<locator href=\"more.graphml\"/>", "never fetched")]
    [InlineData(GraphMl, "source=\"2\" ", "", "line 10: this <edge> has no source")]
    [InlineData(
        GraphMl, "<default>7</default>", "", "line 10, column capacity: this edge has no capacity (see also line 11)")]
    [InlineData(GraphMl, "</graphml>", "<graph/></graphml>", "a second graph")]
    [InlineData(GraphMl, "</graphml>", "", "not well-formed XML")]
    [InlineData(Dimacs, "a 3 4 7\n", "", "line 3: this line declares 4 arcs, but the file has 3")]
    [InlineData(Dimacs, "a 3 4", "a 3 5", "line 10: '5' is not one of the 4 declared nodes")]
    [InlineData(Dimacs, "a 3 4 7", "a 3 4 0 7 1", "line 10: a DIMACS max-flow file needs 'a FROM TO CAPACITY'")]
    public void Read_InvalidFile_ReportsLine(string text, string original, string damaged, string message) =>
        AssertError(() => ReadTable(text.Replace(original, damaged, StringComparison.Ordinal), Edges, "net"), message);

    [Fact]
    public void GraphMl_Entity_IsNeverFetchedOrExpanded()
    {
        using var scratch = new Scratch();
        var entity = new Uri(scratch.Write("capacity.txt", "5")).AbsoluteUri;
        var text = GraphMl.Replace(
            "<graphml ", $"<!DOCTYPE graphml [<!ENTITY e SYSTEM \"{entity}\">]><graphml ", StringComparison.Ordinal);
        Assert.Equal(ReadTable(GraphMl, Edges), ReadTable(text, Edges));
        AssertError(
            () => ReadTable(text.Replace(" 1.500 ", "&e;", StringComparison.Ordinal), Edges), "undeclared entity 'e'");
    }

    [Theory]
    [InlineData("graph [ ", "a [ ", "100 nested lists")]
    [InlineData("<graphml>", "<a>", "100 nested elements")]
    [InlineData("p max 2 2000000\n", "c\n", "1,048,576 edges")]
    public void Read_LimitExceeded_Throws(string start, string repeated, string limit) =>
        AssertLimit(() => ReadTable(start + string.Concat(Enumerable.Repeat(repeated, 200)), Edges), limit);
}
