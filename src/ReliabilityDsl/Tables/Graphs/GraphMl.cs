using System.Text;
using System.Xml;
using ReliabilityDsl.Files;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads GraphML. A key for edges is a column, under its <c>attr.name</c> or else its id. The edges of nested graphs count like the
/// others. A DTD is skipped, so nothing is fetched or expanded.
/// </summary>
internal sealed class GraphMl
{
    private readonly string file;
    private readonly XmlReader xml;
    private readonly EdgeList edges;
    private readonly Dictionary<string, string?> columnsByKey = [];

    /// <summary>For each depth, the edge that the open element is, or −1.</summary>
    private readonly int[] edgeAt = new int[TableLimits.Nesting + 1];
    private string? lastColumn;
    private int graphs;
    private bool hasKeyNamedId;

    private GraphMl(string file, XmlReader xml) => (this.file, this.xml, edges) = (file, xml, new EdgeList(file));

    private int Line => ((IXmlLineInfo)xml).LineNumber;

    public static EdgeList Read(string file, string text)
    {
        var markup = text.TrimStart();
        var settings = XmlInput.Offline();
        settings.LineNumberOffset = text.AsSpan(0, text.Length - markup.Length).Count('\n');
        try
        {
            using var xml = XmlReader.Create(new StringReader(markup), settings);
            return new GraphMl(file, xml).Read();
        }
        catch (XmlException fault)
        {
            throw new ModelException($"{file}, line {Math.Max(1, fault.LineNumber)}: this is not well-formed XML: {XmlInput.Cause(fault)}");
        }
    }

    private EdgeList Read()
    {
        xml.MoveToContent();
        if (xml.LocalName != "graphml")
        {
            throw edges.Fault(Line, $"the file is XML, but starts with <{xml.Name}> and not <graphml>; save a sheet as .xlsx or CSV");
        }

        var space = xml.NamespaceURI;
        edgeAt[0] = -1;
        while (Advance())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                edgeAt[xml.Depth] = -1;

                // A script that adds edges to a file often leaves them with no namespace.
                ReadElement(xml.NamespaceURI == space || xml.NamespaceURI.Length == 0 ? xml.LocalName : "");
            }
        }

        return edges;
    }

    private void ReadElement(string name)
    {
        switch (name)
        {
            case "key":
                lastColumn = columnsByKey[Required("id")] = xml["for"] is null or "edge" or "all" ? ColumnOfKey() : null;
                break;
            case "default" when lastColumn is not null:
                edges.Declare(lastColumn, Content());
                break;
            case "graph" when xml.Depth == 1 && ++graphs > 1:
                throw edges.Fault(Line, "a second graph starts here; keep one to a file");
            case "node":
                edges.AddNode(Required("id"));
                break;
            case "edge":
                ReadEdge();
                break;
            case "data":
                ReadData(edgeAt[xml.Depth - 1]);
                break;
            case "hyperedge":
                throw edges.Fault(Line, "a hyperedge has no single source and target; write it as a node with edges");
            case "locator":
                throw edges.Fault(Line, "a locator keeps part of the graph in another file, which is never fetched; put it in this one");
        }
    }

    private string ColumnOfKey()
    {
        var name = xml["attr.name"] ?? Required("id");
        name = name is EdgeList.Source or EdgeList.Target ? "data." + name : name;
        hasKeyNamedId |= name == "id";
        edges.Declare(name);
        return name;
    }

    private void ReadEdge()
    {
        var edge = edgeAt[xml.Depth] = edges.AddEdge(Line);
        edges.Set(edge, EdgeList.Source, Cell.Of(Required("source")));
        edges.Set(edge, EdgeList.Target, Cell.Of(Required("target")));
        if (xml["id"] is { } id && !hasKeyNamedId)
        {
            edges.Set(edge, "id", Cell.Of(id));
        }
    }

    // Some writers declare no keys, or declare them for nodes alone.
    private void ReadData(int edge)
    {
        var (key, content) = (edge < 0 ? null : Required("key"), Content());
        if (key is not null)
        {
            edges.Set(edge, columnsByKey.GetValueOrDefault(key) ?? key, content);
        }
    }

    private string Required(string attribute) => xml[attribute] ?? throw edges.Fault(Line, $"this <{xml.Name}> has no {attribute}");

    // All the text within the element, which in a drawing program's file has markup of its own.
    private Cell Content()
    {
        var (text, depth) = (new StringBuilder(), xml.Depth);
        for (var isOpen = !xml.IsEmptyElement; isOpen && Advance(); isOpen = xml.Depth > depth)
        {
            text.Append(xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA ? xml.Value : xml.NodeType == XmlNodeType.Comment ? "" : " ");
        }

        return Cell.Of(text.ToString());
    }

    private bool Advance()
    {
        var hasMore = xml.Read();
        TableLimits.Require(file, xml.Depth, TableLimits.Nesting, "elements inside one another");
        return hasMore;
    }
}
