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
        foreach (var (name, bytes) in contents)
        {
            totalSize += bytes.Length;
            CheckSize(name, totalSize);
            try
            {
                files.Add(XmlFile.Decode(name, bytes));
            }
            catch (ModelException notText)
            {
                throw InvalidModelException.FromDiagnostics(new Diagnostic(Severity.Error, notText.Message, name));
            }
        }

        return new OpenPsaSource(files);
    }

    public static OpenPsaSource Read((string File, string Text)[] texts)
    {
        CheckSize(texts[0].File, texts.Sum(file => (long)file.Text.Length));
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

    private static void CheckSize(string file, long totalSize)
    {
        if (totalSize > OpenPsaLimits.MaxBytes)
        {
            var message = $"the model exceeds the limit of {OpenPsaLimits.MaxBytes} bytes";
            throw InvalidModelException.FromDiagnostics(new Diagnostic(Severity.Limit, message, file));
        }
    }
}
