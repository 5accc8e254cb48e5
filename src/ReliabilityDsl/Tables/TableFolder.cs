using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>
/// The tables beside one model. Each is read once, so that every setting of the model's params sees the same data. Safe to share
/// between threads.
/// </summary>
internal sealed class TableFolder(string folder, TableContent[]? copies = null) : ITableSource
{
    private readonly List<(string Path, ColumnUse[] Uses, Table Table, TableContent Content)> opened = [];

    /// <summary>The paths of the files that were read so far.</summary>
    public string[] Files => Array.ConvertAll(Contents, content => Locate(content.File));

    /// <summary>What was read so far.</summary>
    public TableContent[] Contents
    {
        get
        {
            lock (opened)
            {
                return [.. opened.Select(entry => entry.Content)];
            }
        }
    }

    /// <summary>The folder of a model's file; the current one for a name such as <c>&lt;stdin&gt;</c>.</summary>
    public static TableFolder ForModelFile(string modelFile) => new(Path.GetDirectoryName(Path.GetFullPath(modelFile)) ?? modelFile);

    /// <summary>A folder that has these tables and no others. It opens no file.</summary>
    public static TableFolder FromCopies(TableContent[] copies) => new("", copies);

    public ITable Open(string path, ColumnUse[] uses)
    {
        lock (opened)
        {
            var table = opened.Find(entry => entry.Path == path && entry.Uses.SequenceEqual(uses)).Table;
            if (table is null)
            {
                var content = Fetch(path);
                table = TableFile.Read(content.File, content.Bytes, uses, content.Sheet);
                opened.Add((path, uses, table, content));
            }

            return table;
        }
    }

    /// <summary>The file that a <c>table</c> statement names, whether or not it is there.</summary>
    public string ResolveFile(string path) => Locate(Parts(path).File);

    private TableContent Fetch(string path)
    {
        if (copies is not null)
        {
            return Array.Find(copies, copy => copy.Path == path) ?? throw new ModelException($"{path}: there is no copy of this table");
        }

        var (file, sheet) = Parts(path);
        return new TableContent(path, file, sheet, Bytes(file));
    }

    private (string File, string? Sheet) Parts(string path) => File.Exists(Locate(path)) ? (path, null) : Split(path);

    // "plant.xlsx#Pumps" names a sheet.
    private static (string File, string? Sheet) Split(string path)
    {
        var mark = path.IndexOf('#', Math.Max(0, path.LastIndexOf(".xls", StringComparison.OrdinalIgnoreCase)));
        return mark < 0 ? (path, null) : (path[..mark], path[(mark + 1)..]);
    }

    // A model that was written on Windows names the same file elsewhere.
    private string Locate(string file) => Path.Combine(folder, file.Replace('\\', '/'));

    private byte[] Bytes(string file)
    {
        try
        {
            var bytes = FileContent.Read(Locate(file), limit: TableLimits.FileBytes).Bytes;
            TableLimits.Require(file, bytes.Length, TableLimits.FileBytes, "bytes");
            return bytes;
        }
        catch (InvalidModelException unreadable)
        {
            throw new ModelException($"{file}: {unreadable.Diagnostics[0].Message}");
        }
    }
}

/// <summary>The file of one <c>table</c> statement.</summary>
/// <param name="Path">As the statement gives it.</param>
/// <param name="File">The path without its sheet.</param>
/// <param name="Sheet">Of a workbook, if one is named.</param>
/// <param name="Bytes">The whole file.</param>
internal sealed record TableContent(string Path, string File, string? Sheet, byte[] Bytes);
