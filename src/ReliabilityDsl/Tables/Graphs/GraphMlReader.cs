using System.Text;
using System.Xml;
using ReliabilityDsl.Files;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads GraphML. Each key for edges becomes a column, named by its <c>attr.name</c> or else by its id. The edges of
/// nested graphs are included. A DTD is skipped, so no entity is fetched or expanded.
/// </summary>
internal sealed class GraphMlReader
{
    private const int NoEdge = -1;

    private readonly string file;
    private readonly XmlReader xml;
    private readonly EdgeList edges;

    /// <summary>The column name for each key id, or null if the key is not for edges.</summary>
    private readonly Dictionary<string, string?> columnsByKey = [];

    /// <summary>For each depth, the index of the edge if the open element is one.</summary>
    private readonly int[] edgesByDepth = new int[TableLimits.MaxNesting + 1];
    private string? lastKeyColumn;
    private int graphCount;
    private bool hasKeyNamedId;

    private GraphMlReader(string file, XmlReader xml)
    {
        this.file = file;
        this.xml = xml;
        edges = new EdgeList(file);
    }

    private int Line => ((IXmlLineInfo)xml).LineNumber;

    public static EdgeList Read(string file, string text)
    {
        // The XML parser does not accept white space before the declaration.
        var markup = text.TrimStart();
        var settings = XmlInput.CreateOfflineSettings();
        settings.LineNumberOffset = text.AsSpan(0, text.Length - markup.Length).Count('\n');
        try
        {
            using var xml = XmlReader.Create(new StringReader(markup), settings);
            return new GraphMlReader(file, xml).Read();
        }
        catch (XmlException error)
        {
            var line = Math.Max(1, error.LineNumber);
            var cause = XmlInput.GetMessageWithoutPosition(error);
            throw new ModelException($"{file}, line {line}: this is not well-formed XML: {cause}");
        }
    }

    private EdgeList Read()
    {
        xml.MoveToContent();
        if (xml.LocalName != "graphml")
        {
            throw CreateError(
                $"this XML file starts with <{xml.Name}>, not <graphml>; if it is a sheet, save it as .xlsx or CSV");
        }

        var graphMlNamespace = xml.NamespaceURI;
        edgesByDepth[0] = NoEdge;
        while (ReadNext())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                edgesByDepth[xml.Depth] = NoEdge;

                // A script that adds edges to a file often writes them without a namespace.
                if (xml.NamespaceURI == graphMlNamespace || xml.NamespaceURI.Length == 0)
                {
                    ReadElement();
                }
            }
        }

        return edges;
    }

    private void ReadElement()
    {
        switch (xml.LocalName)
        {
            case "key":
                var id = RequireAttribute("id");
                lastKeyColumn = xml["for"] is null or "edge" or "all" ? AddColumn(xml["attr.name"] ?? id) : null;
                columnsByKey[id] = lastKeyColumn;
                break;
            case "default" when lastKeyColumn is not null:
                edges.SetDefault(lastKeyColumn, ReadContent());
                break;
            case "graph" when xml.Depth == 1 && ++graphCount > 1:
                throw CreateError("a second graph starts here; put each graph in its own file");
            case "node":
                edges.AddNode(RequireAttribute("id"));
                break;
            case "edge":
                ReadEdge();
                break;
            case "data":
                ReadData(edgesByDepth[xml.Depth - 1]);
                break;
            case "hyperedge":
                throw CreateError("a hyperedge is not supported; replace it by a node with ordinary edges");
            case "locator":
                throw CreateError("a locator refers to another file, which is never fetched; merge the two files");
        }
    }

    private string AddColumn(string keyName)
    {
        var name = keyName is EdgeList.Source or EdgeList.Target ? "data." + keyName : keyName;
        hasKeyNamedId |= name == "id";
        edges.GetOrAddColumn(name);
        return name;
    }

    private void ReadEdge()
    {
        var edge = edges.AddEdge(Line);
        edgesByDepth[xml.Depth] = edge;
        edges.SetAttribute(edge, EdgeList.Source, TableCell.FromText(RequireAttribute("source")));
        edges.SetAttribute(edge, EdgeList.Target, TableCell.FromText(RequireAttribute("target")));
        if (xml["id"] is { } id && !hasKeyNamedId)
        {
            edges.SetAttribute(edge, "id", TableCell.FromText(id));
        }
    }

    // Some programs do not declare their keys, or declare them only for nodes. The key id is then the column name.
    private void ReadData(int edge)
    {
        var key = edge == NoEdge ? null : RequireAttribute("key");
        var content = ReadContent();
        if (key is not null)
        {
            edges.SetAttribute(edge, columnsByKey.GetValueOrDefault(key) ?? key, content);
        }
    }

    private string RequireAttribute(string name) => xml[name] ?? throw CreateError($"this <{xml.Name}> has no {name}");

    private ModelException CreateError(string cause) => edges.CreateError(Line, cause);

    // Reads all text inside the element. Drawing programs put their own elements there, and each counts as a space.
    private TableCell ReadContent()
    {
        var text = new StringBuilder();
        var depth = xml.Depth;
        for (var isOpen = !xml.IsEmptyElement; isOpen && ReadNext(); isOpen = xml.Depth > depth)
        {
            text.Append(xml.NodeType switch
            {
                XmlNodeType.Text or XmlNodeType.CDATA => xml.Value,
                XmlNodeType.Comment => "",
                _ => " ",
            });
        }

        return TableCell.FromText(text.ToString());
    }

    private bool ReadNext()
    {
        var hasNode = xml.Read();
        TableLimits.Check(file, xml.Depth, TableLimits.MaxNesting, "nested elements");
        return hasNode;
    }
}
