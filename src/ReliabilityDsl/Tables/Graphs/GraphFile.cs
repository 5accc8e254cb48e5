using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Collects the nodes and edges of a graph file, and converts one of them to a table. Each edge is a row, also if it is
/// a loop or is parallel to another edge.
/// </summary>
internal sealed class GraphFile
{
    public const string Source = "source";
    public const string Target = "target";
    public const string Id = "id";
    public const string Label = "label";
    public const string Directed = "directed";

    /// <summary>The column for the text that a drawing program shows in a node.</summary>
    public const string DrawnLabel = "LabelGraphics.text";

    private const string LabelSuffix = "_label";

    private static readonly string[] Ends = [Source, Target];

    private readonly string file;
    private readonly DiagnosticBag warnings;
    private readonly List<bool?> edgeDirections = [];
    private readonly Dictionary<string, (TableCell Id, TableCell Label)> nodesByKey = [];

    public GraphFile(string file, DiagnosticBag warnings)
    {
        this.file = file;
        this.warnings = warnings;
        Nodes = new(file, "node");
        Edges = new(file, "edge");
        Nodes.GetOrAddColumn(Id);
        Array.ForEach(Ends, end => Edges.GetOrAddColumn(end));
    }

    public GraphElementList Nodes { get; }

    public GraphElementList Edges { get; }

    /// <summary>The direction of the edges that do not have their own, or null if the file does not give one.</summary>
    public bool? IsDirected { get; set; }

    public static bool? ParseBoolean(string? text) => text?.Trim().ToUpperInvariant() switch
    {
        "1" or "TRUE" or "DIRECTED" => true,
        "0" or "FALSE" or "UNDIRECTED" => false,
        _ => null,
    };

    public static TableCell ToCell(bool value) => TableCell.FromText(value ? "1" : "0");

    public ModelException CreateError(int line, string cause) => new($"{file}, line {line}: {cause}");

    /// <summary>Adds an edge with no attributes, and returns its index.</summary>
    public int AddEdge(int line, bool? isDirected = null)
    {
        edgeDirections.Add(isDirected);
        return Edges.Add(line);
    }

    /// <summary>Creates the table that the text after # in the path names. Call it only once.</summary>
    public Table ToTable(ColumnUse[] uses, string? part) => part?.Trim().ToUpperInvariant() switch
    {
        null or "EDGES" => CreateEdgeTable(uses),
        "NODES" => CreateNodeTable(uses),
        _ => throw new ModelException($"{file} is a graph, so it has #nodes and #edges, but no '{part}'"),
    };

    private static string ToKey(TableCell cell) => IndexKeys.normalize(cell.Text);

    private static bool Uses(ColumnUse[] uses, params string[] columns) =>
        Array.Exists(uses, use => columns.Contains(use.Name.Trim(), StringComparer.OrdinalIgnoreCase));

    private Table CreateEdgeTable(ColumnUse[] uses)
    {
        if (Edges.Count == 0)
        {
            throw new ModelException($"{file} has no edges");
        }

        ReadNodes();
        CheckEdgeEnds();
        var usesLabels = Uses(uses, Source + LabelSuffix, Target + LabelSuffix);
        CheckLabels(Uses(uses, Ends), usesLabels);
        var directedColumn = Edges.FindColumn(Directed);
        bool?[] directions = [.. edgeDirections.Select((isDirected, edge) =>
            isDirected ?? ParseBoolean(Edges.GetCell(edge, directedColumn).Text) ?? IsDirected)];
        foreach (var (column, end) in Ends.Index())
        {
            AddColumn(Edges, end + LabelSuffix, uses, edge => GetLabel(Edges.GetCell(edge, column)));
        }

        AddColumn(Edges, Directed, uses, edge => ToCell(directions[edge] ?? false));
        return CreateTable(Edges, uses, directions);
    }

    private Table CreateNodeTable(ColumnUse[] uses)
    {
        if (Nodes.Count == 0)
        {
            // A file that declares no nodes defines them by its edges.
            foreach (var (line, id) in GetEdgeEnds().DistinctBy(end => ToKey(end.Id)))
            {
                Nodes.SetAttribute(Nodes.Add(line), Id, id);
            }
        }

        if (Nodes.Count == 0)
        {
            throw new ModelException($"{file} has no nodes");
        }

        ReadNodes();
        CheckEdgeEnds();
        CheckLabels(Uses(uses, Id), Uses(uses, Label));
        AddColumn(Nodes, Label, uses, node => GetLabel(Nodes.GetCell(node, 0)));
        return CreateTable(Nodes, uses, []);
    }

    // Fills a computed column if the model uses it. An attribute of the file with the same name has priority.
    private static void AddColumn(GraphElementList list, string name, ColumnUse[] uses, Func<int, TableCell> compute)
    {
        var column = list.FindColumn(name) is >= 0 and var found ? found : list.GetOrAddColumn(name);
        name = list.Columns.ElementAt(column);
        foreach (var element in Enumerable.Range(0, Uses(uses, name) ? list.Count : 0))
        {
            if (list.GetCell(element, column).Kind == CellKind.Absent)
            {
                list.SetAttribute(element, name, compute(element));
            }
        }
    }

    private Table CreateTable(GraphElementList list, ColumnUse[] uses, bool?[] directions)
    {
        var header = new TableHeader([.. list.Columns.Select(TableCell.NormalizeSpaces)], uses);
        var rows = list.CreateRows(header.UsedColumns);

        // Graph formats use a decimal point, so their numbers are read as in a comma-separated file.
        var separators = new DecimalSeparatorResolver(header, rows, ',', warnings);
        return new Table(file, header, rows, uses, warnings, column => new(rows, column, separators, null))
        {
            IsGraph = true,
            EdgeDirections = directions,
        };
    }

    private IEnumerable<(int Line, TableCell Id)> GetEdgeEnds() => Enumerable.Range(0, Edges.Count)
        .SelectMany(edge => Ends.Select((_, column) => (Edges.GetLine(edge), Id: Edges.GetCell(edge, column))))
        .Where(end => !end.Id.IsMissing);

    private TableCell GetLabel(TableCell id) => nodesByKey.TryGetValue(ToKey(id), out var node) ? node.Label : id;

    private void ReadNodes()
    {
        int[] labelColumns = [Nodes.FindColumn(Label), Nodes.FindColumn("name"), Nodes.FindColumn(DrawnLabel)];
        var hasDuplicate = false;
        foreach (var node in Enumerable.Range(0, Nodes.Count))
        {
            var id = Nodes.GetCell(node, 0);
            var label = labelColumns.Select(column => Nodes.GetCell(node, column))
                .FirstOrDefault(cell => !cell.IsEmpty && cell.Kind != CellKind.Absent, id);
            if (!id.IsError && !nodesByKey.TryAdd(ToKey(id), (id, label)) && !hasDuplicate)
            {
                hasDuplicate = true;
                warnings.AddTableWarning($"several nodes have the id {id.Quoted}, so they are treated as one node");
            }
        }
    }

    private void CheckEdgeEnds()
    {
        var unknownEnds = GetEdgeEnds().Where(end => nodesByKey.Count > 0 && !nodesByKey.ContainsKey(ToKey(end.Id)));
        foreach (var (line, id) in unknownEnds.Take(1))
        {
            warnings.AddTableWarning($"the edge in line {line} ends at {id.Quoted}, but no node has that id");
        }
    }

    private void CheckLabels(bool usesIds, bool usesLabels)
    {
        var labels = new HashSet<string>();
        foreach (var (key, (id, label)) in nodesByKey)
        {
            var labelKey = ToKey(label);
            if (usesLabels && !label.IsMissing && !labels.Add(labelKey))
            {
                warnings.AddTableWarning(
                    $"several nodes have the label {label.Quoted}, so they count as one node where labels are used; "
                    + "rename them, or use the ids");
                return;
            }

            // A drawing shows the labels, so the model may name one node and get another.
            if (usesIds && !usesLabels && labelKey != key && nodesByKey.ContainsKey(labelKey))
            {
                warnings.AddTableWarning(
                    $"the node with the id {id.Quoted} has the label {label.Quoted}, which is the id of another node; "
                    + "the model uses the ids, so if you mean the labels, use source_label and target_label for "
                    + "edges, and label for nodes");
                return;
            }
        }
    }
}
