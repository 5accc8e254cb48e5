using System.Text;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Shards;

/// <summary>A model with all its files. Their folders are left out, because they differ between machines.</summary>
internal sealed record StoredModel(
    string System, SortedDictionary<string, string> Set, StoredText[] Files, StoredTable[] Tables)
{
    public static StoredModel From(Model model) => new(
        model.Name,
        new(model.Overrides.ToDictionary(), StringComparer.Ordinal),
        [.. model.Source!.Texts.Select(file => new StoredText(Path.GetFileName(file.File), Lines(file.Text)))],
        [.. model.Source.Tables.DistinctBy(table => table.Path).Select(StoredTable.From)]);

    public Model Load() => Model.FromSource(
        ModelFormats.Parse(
            Array.ConvertAll(Files, file => (file.Name, string.Join('\n', file.Lines))),
            TableFolder.FromCopies(Array.ConvertAll(Tables, table => table.ToContent()))),
        new LoadOptions { System = System, Set = Set });

    public JobProperty[] ListProperties() =>
    [
        JobProperty.Digest("the model's text",
            Encoding.UTF8.GetBytes(string.Join('\0', Files.Select(file => string.Join('\n', file.Lines))))),
        .. Tables.Select(table => JobProperty.Digest($"the model's table {table.Path}", table.Bytes)),
        new("the model's system", System),
        JobProperty.List("--set", Set.Select(setting => $"{setting.Key}={setting.Value}"), ' '),
    ];

    private static string[] Lines(string text) => text.Split(["\r\n", "\n"], StringSplitOptions.None);
}

/// <summary>A source file of the model.</summary>
internal sealed record StoredText(string Name, string[] Lines);

/// <summary>A data file of the model.</summary>
internal sealed record StoredTable(string Path, string File, byte[] Bytes, string? Sheet = null)
{
    public static StoredTable From(TableContent table) => new(table.Path, table.File, table.Bytes, table.Sheet);

    public TableContent ToContent() => new(Path, File, Sheet, Bytes);
}
