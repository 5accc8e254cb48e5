using System.Buffers;
using System.Net;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Reads the Graph Modelling Language: pairs of a key and a value, which is a number, a string or a list of pairs in brackets.
/// An attribute inside a list of an edge gets a dotted name, such as <c>graphics.width</c>.
/// </summary>
internal sealed class Gml
{
    private const int LongestKey = 256, DeepestAttribute = 5;

    private static readonly SearchValues<char> WordEnds = SearchValues.Create(" \t\r\n\u00A0[]\"");

    private readonly string file, text;
    private readonly EdgeList edges;
    private readonly List<(string Key, int Line)> open = [];
    private int position, line = 1, graphs;

    private Gml(string file, string text) => (this.file, this.text, edges) = (file, text, new EdgeList(file));

    public static bool Opens(ReadOnlySpan<char> start) =>
        (start.StartsWith("graph") && start[5..].TrimStart() is ['[', ..]) || start.StartsWith("Creator \"");

    public static EdgeList Read(string file, string text) => new Gml(file, text).Read();

    private EdgeList Read()
    {
        while (Next() is { } key)
        {
            if (key == "]" && open.Count > 0)
            {
                open.RemoveAt(open.Count - 1);
            }
            else if (!(char.IsLetter(key[0]) || key[0] == '_') || key.Length > LongestKey)
            {
                throw edges.Fault(line, $"GML needs a key here, and not {Cell.Of(key).Quoted}");
            }
            else
            {
                ReadValue(key, line);
            }
        }

        return open.Count > 0 ? throw edges.Fault(open[^1].Line, $"the [ after {open[^1].Key} is never closed; the file may be cut short")
            : graphs == 0 ? throw new ModelException($"{file} has no graph [ … ], so it is no graph in GML")
            : edges;
    }

    private void ReadValue(string key, int keyLine)
    {
        var value = Next();
        if (value is null or "]")
        {
            throw edges.Fault(keyLine, $"the key {key} has no value");
        }

        if (value == "[")
        {
            Enter(key, keyLine);
        }
        else if (IsIn("edge") && open.Count <= DeepestAttribute)
        {
            var name = open.Count == 2 ? key : string.Join('.', open.Skip(2).Select(list => list.Key).Append(key));
            edges.Set(edges.Count - 1, name, CellOf(value));
        }
        else if (open.Count == 2 && IsIn("node") && Is(key, "id"))
        {
            edges.AddNode(CellOf(value).Text);
        }
    }

    private void Enter(string key, int keyLine)
    {
        open.Add((key, keyLine));
        TableLimits.Require(file, open.Count, TableLimits.Nesting, "lists inside one another");
        if (open.Count == 1 && Is(key, "graph") && ++graphs > 1)
        {
            throw edges.Fault(keyLine, "a second graph starts here; keep one to a file");
        }

        if (open.Count == 2 && IsIn("edge"))
        {
            edges.AddEdge(keyLine);
        }
        else if (open.Count != 2 && Is(key, "edge") && !(open.Count > 2 && Is(open[^2].Key, "graphics")))
        {
            throw edges.Fault(keyLine, "this edge is not directly inside the graph; check the brackets above it");
        }
    }

    private static bool Is(string key, string word) => key.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static Cell CellOf(string value) => Cell.Of(value[0] == '"' ? WebUtility.HtmlDecode(value[1..^1]) : value);

    private bool IsIn(string item) => open.Count >= 2 && Is(open[0].Key, "graph") && Is(open[1].Key, item);

    // A bracket, a string with its quotes, or a word; null at the end.
    private string? Next()
    {
        while (position < text.Length && (char.IsWhiteSpace(text[position]) || text[position] == '#'))
        {
            Take(text[position] == '#' ? Until(text.AsSpan(position).IndexOfAny('\r', '\n')) : 1);
        }

        var rest = text.AsSpan(position);
        return rest switch
        {
            [] => null,
            ['[' or ']', ..] => Take(1).ToString(),
            ['"', ..] when !rest[1..].Contains('"') => throw edges.Fault(line, "a quote opens a string, and none closes it"),
            ['"', ..] => Take(rest[1..].IndexOf('"') + 2).ToString(),
            _ => Take(Until(rest.IndexOfAny(WordEnds))).ToString(),
        };
    }

    private int Until(int found) => found < 0 ? text.Length - position : found;

    private ReadOnlySpan<char> Take(int length)
    {
        for (var end = position + length; position < end; position++)
        {
            line += text.AsSpan(position) is ['\n', ..] or ['\r', not '\n', ..] ? 1 : 0;
        }

        return text.AsSpan(position - length, length);
    }
}
