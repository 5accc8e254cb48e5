using System.Buffers;
using System.Net;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads the Graph Modelling Language (GML). A file is a list of keys and values, and a value is a number, a string or
/// another list in brackets. An attribute in a nested list gets a name such as <c>graphics.width</c>.
/// </summary>
internal sealed class GmlReader
{
    private const int MaxKeyLength = 256;

    /// <summary>The number of open lists directly inside a node or an edge: the graph, and the item itself.</summary>
    private const int ItemDepth = 2;

    /// <summary>Attributes inside more lists than this are ignored, which keeps the column names short.</summary>
    private const int MaxAttributeDepth = 5;

    private static readonly SearchValues<char> WordEnds = SearchValues.Create(" \t\r\n\u00A0[]\"");

    private readonly string file;
    private readonly string text;
    private readonly GraphFile graph;
    private readonly List<(string Key, int Line)> openLists = [];
    private int position;
    private int line = 1;
    private int graphCount;

    private GmlReader(string file, string text, DiagnosticBag warnings)
    {
        this.file = file;
        this.text = text;

        // A graph without the key "directed" is undirected.
        graph = new GraphFile(file, warnings) { IsDirected = false };
    }

    /// <summary>Returns whether a text with no leading white space starts like a GML file.</summary>
    public static bool Recognizes(ReadOnlySpan<char> start) =>
        (start.StartsWith("graph") && start["graph".Length..].TrimStart() is ['[', ..])
        || start.StartsWith("Creator \"");

    public static GraphFile Read(string file, string text, DiagnosticBag warnings) =>
        new GmlReader(file, text, warnings).Read();

    private static bool IsKey(string key, string expected) => key.Equals(expected, StringComparison.OrdinalIgnoreCase);

    private static TableCell ToCell(string token) =>
        TableCell.FromText(token[0] == '"' ? WebUtility.HtmlDecode(token[1..^1]) : token);

    private GraphFile Read()
    {
        while (ReadToken() is { } key)
        {
            if (key == "]" && openLists.Count > 0)
            {
                openLists.RemoveAt(openLists.Count - 1);
            }
            else if (!(char.IsLetter(key[0]) || key[0] == '_') || key.Length > MaxKeyLength)
            {
                throw graph.CreateError(line, $"GML needs a key here, not {TableCell.FromText(key).Quoted}");
            }
            else
            {
                ReadValue(key, line);
            }
        }

        if (openLists is [.., var unclosed])
        {
            throw graph.CreateError(
                unclosed.Line, $"the [ after {unclosed.Key} is never closed; the file may be incomplete");
        }

        return graphCount > 0 ? graph : throw new ModelException($"{file} has no graph [ … ], so it is not a GML file");
    }

    private void ReadValue(string key, int keyLine)
    {
        var value = ReadToken();
        if (value is null or "]")
        {
            throw graph.CreateError(keyLine, $"the key {key} has no value");
        }

        if (value == "[")
        {
            OpenList(key, keyLine);
        }
        else if ((IsInside("edge") || IsInside("node")) && openLists.Count <= MaxAttributeDepth)
        {
            var name = openLists.Count == ItemDepth
                ? key
                : string.Join('.', openLists.Skip(ItemDepth).Select(list => list.Key).Append(key));
            var list = IsInside("edge") ? graph.Edges : graph.Nodes;
            var isNodeId = list == graph.Nodes && IsKey(name, GraphFile.Id);
            list.SetAttribute(list.Count - 1, isNodeId ? GraphFile.Id : name, ToCell(value));
        }
        else if (openLists is [var parent] && IsKey(parent.Key, "graph") && IsKey(key, GraphFile.Directed))
        {
            graph.IsDirected = GraphFile.ParseBoolean(ToCell(value).Text);
        }
    }

    private void OpenList(string key, int keyLine)
    {
        openLists.Add((key, keyLine));
        var depth = openLists.Count;
        TableLimits.Check(file, depth, TableLimits.MaxNesting, "nested lists");
        if (depth == 1 && IsKey(key, "graph") && ++graphCount > 1)
        {
            throw graph.CreateError(keyLine, "a second graph starts here; put each graph in its own file");
        }

        // Inside "graphics", the key "edge" is part of the drawing.
        var isInGraphics = depth > ItemDepth && IsKey(openLists[^2].Key, "graphics");
        if (depth == ItemDepth && IsInside("edge"))
        {
            graph.AddEdge(keyLine);
        }
        else if (depth == ItemDepth && IsInside("node"))
        {
            graph.Nodes.Add(keyLine);
        }
        else if (depth != ItemDepth && IsKey(key, "edge") && !isInGraphics)
        {
            throw graph.CreateError(keyLine, "this edge is not directly inside the graph; check the brackets above it");
        }
    }

    private bool IsInside(string item) =>
        openLists.Count >= ItemDepth && IsKey(openLists[0].Key, "graph") && IsKey(openLists[1].Key, item);

    // Returns a bracket, a string with its quotes, or a word. It returns null at the end of the text.
    private string? ReadToken()
    {
        while (position < text.Length && (char.IsWhiteSpace(text[position]) || text[position] == '#'))
        {
            Consume(text[position] == '#' ? LengthOrRest(text.AsSpan(position).IndexOfAny('\r', '\n')) : 1);
        }

        var rest = text.AsSpan(position);
        return rest switch
        {
            [] => null,
            ['[' or ']', ..] => Consume(1).ToString(),
            ['"', ..] when !rest[1..].Contains('"') =>
                throw graph.CreateError(line, "a quote opens a string, but the string is never closed"),
            ['"', ..] => Consume(rest[1..].IndexOf('"') + 2).ToString(),
            _ => Consume(LengthOrRest(rest.IndexOfAny(WordEnds))).ToString(),
        };
    }

    private int LengthOrRest(int foundIndex) => foundIndex < 0 ? text.Length - position : foundIndex;

    private ReadOnlySpan<char> Consume(int length)
    {
        for (var end = position + length; position < end; position++)
        {
            line += text.AsSpan(position) is ['\n', ..] or ['\r', not '\n', ..] ? 1 : 0;
        }

        return text.AsSpan(position - length, length);
    }
}
