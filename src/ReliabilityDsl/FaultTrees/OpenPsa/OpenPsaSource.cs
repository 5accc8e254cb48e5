using ReliabilityDsl.Files;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The source of a model in the Open-PSA Model Exchange Format, in one or more files.</summary>
internal sealed class OpenPsaSource(IReadOnlyList<XmlFile> files) : ModelSource(files[0].Name)
{
    public const string TimeUnit = "hours";

    private readonly OpenPsaModel tree = new(files);

    public IReadOnlyList<XmlFile> Files { get; } = files;

    public override (string File, string Text)[] Texts => [.. Files.Select(file => (file.Name, file.Text))];

    public override ConstantParser ConstantParser { get; } = new(TimeUnit);

    /// <exception cref="InvalidModelException">A file is not a text file.</exception>
    /// <exception cref="LimitException">The files are too large.</exception>
    public static OpenPsaSource Read(IEnumerable<FileContent> contents)
    {
        var files = new List<XmlFile>();
        var totalSize = 0L;
        foreach (var content in contents)
        {
            totalSize += content.Bytes.Length;
            FileContent.RequireModelSize(content.Name, totalSize);
            files.Add(new XmlFile(content.Name, content.Decode(XmlFile.Decode)));
        }

        return new OpenPsaSource(files);
    }

    public static OpenPsaSource Read((string File, string Text)[] texts)
    {
        FileContent.RequireModelSize(texts[0].File, texts.Sum(file => (long)file.Text.Length));
        return new OpenPsaSource(Array.ConvertAll(texts, file => new XmlFile(file.File, file.Text)));
    }

    public override ModelDeclarations Declare(IReadOnlyDictionary<string, string> settings)
    {
        var diagnostics = tree.CopyDiagnostics();
        var values = new OpenPsaValues(tree, settings, diagnostics);
        return diagnostics.HasErrors
            ? new ModelDeclarations([], [], diagnostics.ToDiagnostics())
            : OpenPsaDeclarations.Create(tree, values, diagnostics.ToDiagnostics());
    }
}
