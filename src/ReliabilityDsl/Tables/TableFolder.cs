using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Opens the tables of one model, relative to its folder. Each table is read once, so the model sees the same data for
/// all values of its parameters. This type is thread-safe.
/// </summary>
internal sealed class TableFolder(string folder, TableContent[]? copies = null) : ITableSource
{
    private readonly List<(string Path, ColumnUse[] Uses, Table Table, TableContent Content)> cache = [];

    /// <summary>The paths of the files that have been read so far.</summary>
    public string[] Files => Array.ConvertAll(Contents, content => Resolve(content.File));

    /// <summary>The contents of the files that have been read so far.</summary>
    public TableContent[] Contents
    {
        get
        {
            lock (cache)
            {
                return [.. cache.Select(entry => entry.Content)];
            }
        }
    }

    /// <summary>Uses the folder of a model file, or the current folder for a name like <c>&lt;stdin&gt;</c>.</summary>
    public static TableFolder ForModelFile(string modelFile) =>
        new(Path.GetDirectoryName(Path.GetFullPath(modelFile)) ?? modelFile);

    /// <summary>Uses stored copies of the tables, and never opens a file.</summary>
    public static TableFolder FromCopies(TableContent[] copies) => new("", copies);

    public ITable Open(string path, ColumnUse[] uses)
    {
        lock (cache)
        {
            var table = cache.Find(entry => entry.Path == path && entry.Uses.SequenceEqual(uses)).Table;
            if (table is null)
            {
                var content = LoadContent(path);
                table = TableReader.Read(content.File, content.Bytes, uses, content.Sheet);
                cache.Add((path, uses, table, content));
            }

            return table;
        }
    }

    /// <summary>Returns the path of the file that a <c>table</c> statement names. The file need not exist.</summary>
    public string ResolveFile(string path) => Resolve(SplitOffSheet(path).File);

    private TableContent LoadContent(string path)
    {
        if (copies is not null)
        {
            return Array.Find(copies, copy => copy.Path == path)
                ?? throw new ModelException($"{path}: there is no copy of this table");
        }

        var (file, sheet) = SplitOffSheet(path);
        return new TableContent(path, file, sheet, ReadBytes(file));
    }

    // "plant.xlsx#Pumps" names a sheet and "net.gml#nodes" a part of a graph, unless a file has exactly that name.
    private (string File, string? Sheet) SplitOffSheet(string path)
    {
        var extension = path.LastIndexOf(".xls", StringComparison.OrdinalIgnoreCase);
        var hash = extension < 0 ? path.LastIndexOf('#') : path.IndexOf('#', extension);
        return hash < 0 || File.Exists(Resolve(path)) ? (path, null) : (path[..hash], path[(hash + 1)..]);
    }

    // Backslashes are accepted on every system, so that a model from Windows also works elsewhere.
    private string Resolve(string file) => Path.Combine(folder, file.Replace('\\', '/'));

    private byte[] ReadBytes(string file)
    {
        try
        {
            var bytes = FileContent.Read(Resolve(file), limit: TableLimits.MaxFileBytes).Bytes;
            TableLimits.Check(file, bytes.Length, TableLimits.MaxFileBytes, "bytes");
            return bytes;
        }
        catch (InvalidModelException error)
        {
            throw new ModelException($"{file}: {error.Diagnostics[0].Message}");
        }
    }
}

/// <summary>The content of the file that one <c>table</c> statement names.</summary>
/// <param name="Path">The path in the statement.</param>
/// <param name="File">The path without the name of a sheet.</param>
/// <param name="Sheet">The name of the sheet, if the statement gives one.</param>
/// <param name="Bytes">The whole file.</param>
internal sealed record TableContent(string Path, string File, string? Sheet, byte[] Bytes);
