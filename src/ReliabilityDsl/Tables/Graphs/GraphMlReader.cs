using System.Text;
using System.Xml;
using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Files;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads GraphML. Each key becomes a column, named by its <c>attr.name</c> or else by its id. The nodes and edges of
/// nested graphs are included. A DTD is skipped, so no entity is fetched or expanded.
/// </summary>
internal sealed class GraphMlReader
{
    private readonly string file;
    private readonly XmlReader xml;
    private readonly GraphFile graph;

    /// <summary>The column name for each key id.</summary>
    private readonly Dictionary<(GraphElementList List, string Key), string> columnsByKey = [];

    /// <summary>For each depth, what is known about the open element.</summary>
    private readonly OpenElement[] openElements = new OpenElement[TableLimits.MaxNesting + 1];
    private readonly List<(GraphElementList List, string Name)> lastKeyColumns = [];
    private int graphCount;
    private bool hasKeyNamedId;

    private GraphMlReader(string file, XmlReader xml, DiagnosticBag warnings)
    {
        this.file = file;
        this.xml = xml;
        graph = new GraphFile(file, warnings);
    }

    private int Line => ((IXmlLineInfo)xml).LineNumber;

    public static GraphFile Read(string file, string text, DiagnosticBag warnings)
    {
        // The XML parser does not accept white space before the declaration.
        var markup = text.TrimStart();
        var settings = XmlInput.CreateOfflineSettings();
        settings.LineNumberOffset = text.AsSpan(0, text.Length - markup.Length).Count('\n');
        try
        {
            using var xml = XmlReader.Create(new StringReader(markup), settings);
            return new GraphMlReader(file, xml, warnings).Read();
        }
        catch (XmlException error)
        {
            var line = Math.Max(1, error.LineNumber);
            var cause = XmlInput.GetMessageWithoutPosition(error);
            throw new ModelException($"{file}, line {line}: this is not well-formed XML: {cause}");
        }
    }

    private GraphFile Read()
    {
        xml.MoveToContent();
        if (xml.LocalName != "graphml")
        {
            throw CreateError(
                $"this XML file starts with <{xml.Name}>, not <graphml>; if it is a sheet, save it as .xlsx or CSV");
        }

        var graphMlNamespace = xml.NamespaceURI;
        while (ReadNext())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                openElements[xml.Depth] = new(null, 0, openElements[xml.Depth - 1].IsDirected);

                // A script that adds edges to a file often writes them without a namespace.
                if (xml.NamespaceURI == graphMlNamespace || xml.NamespaceURI.Length == 0)
                {
                    ReadElement();
                }
            }
        }

        return graph;
    }

    private void ReadElement()
    {
        switch (xml.LocalName)
        {
            case "key":
                ReadKey();
                break;
            case "default":
                var content = ReadContent();
                lastKeyColumns.ForEach(column => column.List.SetDefault(column.Name, content));
                break;
            case "graph" when xml.Depth == 1 && ++graphCount > 1:
                throw CreateError("a second graph starts here; put each graph in its own file");
            case "graph" when GraphFile.ParseBoolean(xml["edgedefault"]) is { } isDirected:
                openElements[xml.Depth].IsDirected = isDirected;
                break;
            case "node":
                var node = Open(graph.Nodes, graph.Nodes.Add(Line));
                graph.Nodes.SetAttribute(node, GraphFile.Id, TableCell.FromText(RequireAttribute("id")));
                break;
            case "edge":
                ReadEdge();
                break;
            case "data":
                ReadData(openElements[xml.Depth - 1]);
                break;
            case "hyperedge":
                throw CreateError("a hyperedge is not supported; replace it by a node with ordinary edges");
            case "locator":
                throw CreateError("a locator refers to another file, which is never fetched; merge the two files");
        }
    }

    private void ReadKey()
    {
        var id = RequireAttribute("id");
        var name = xml["attr.name"] ?? (xml["yfiles.type"] == "nodegraphics" ? GraphFile.DrawnLabel : id);
        lastKeyColumns.Clear();
        if (xml["for"] is null or "edge" or "all")
        {
            hasKeyNamedId |= name == GraphFile.Id;
            lastKeyColumns.Add((graph.Edges, name is GraphFile.Source or GraphFile.Target ? "data." + name : name));
        }

        if (xml["for"] is null or "node" or "all")
        {
            lastKeyColumns.Add((graph.Nodes, name == GraphFile.Id ? "data." + name : name));
        }

        foreach (var (list, column) in lastKeyColumns)
        {
            list.GetOrAddColumn(column);
            columnsByKey[(list, id)] = column;
        }
    }

    private int Open(GraphElementList list, int index)
    {
        openElements[xml.Depth] = openElements[xml.Depth] with { List = list, Index = index };
        return index;
    }

    private void ReadEdge()
    {
        var isDirected = GraphFile.ParseBoolean(xml[GraphFile.Directed]) ?? openElements[xml.Depth].IsDirected;
        var edge = Open(graph.Edges, graph.AddEdge(Line, isDirected));
        graph.Edges.SetAttribute(edge, GraphFile.Source, TableCell.FromText(RequireAttribute("source")));
        graph.Edges.SetAttribute(edge, GraphFile.Target, TableCell.FromText(RequireAttribute("target")));
        if (xml["id"] is { } id && !hasKeyNamedId)
        {
            graph.Edges.SetAttribute(edge, "id", TableCell.FromText(id));
        }
    }

    // Some programs do not declare their keys, or declare them only for nodes. The key id is then the column name.
    private void ReadData(OpenElement parent)
    {
        var key = parent.List == graph.Edges ? RequireAttribute("key") : xml["key"];
        var content = ReadContent();
        if (key is not null && parent.List is { } list)
        {
            var undeclared = list == graph.Nodes && key == GraphFile.Id ? "data." + key : key;
            list.SetAttribute(parent.Index, columnsByKey.GetValueOrDefault((list, key), undeclared), content);
        }
    }

    private string RequireAttribute(string name) => xml[name] ?? throw CreateError($"this <{xml.Name}> has no {name}");

    private ModelException CreateError(string cause) => graph.CreateError(Line, cause);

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

    /// <summary>The node or edge that an XML element defines, if any, and the default direction inside it.</summary>
    private record struct OpenElement(GraphElementList? List, int Index, bool? IsDirected);
}
