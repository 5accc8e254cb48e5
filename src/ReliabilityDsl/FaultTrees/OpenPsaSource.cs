using ReliabilityDsl.Files;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A model in the Open-PSA Model Exchange Format, from one file or several.</summary>
internal sealed class OpenPsaSource(IReadOnlyList<XmlFile> files) : ModelSource(files[0].Name)
{
    public const string TimeUnit = "hours";

    private readonly OpenPsaModel tree = new(files);

    public IReadOnlyList<XmlFile> Files { get; } = files;

    public override (string File, string Text)[] Texts => [.. Files.Select(file => (file.Name, file.Text))];

    public override ConstantParser ConstantParser { get; } = new(TimeUnit);

    /// <exception cref="InvalidModelException">A file is not text.</exception>
    /// <exception cref="LimitException">The files are too large.</exception>
    public static OpenPsaSource Read(IEnumerable<FileContent> contents)
    {
        var (files, size) = (new List<XmlFile>(), 0L);
        foreach (var (name, bytes) in contents)
        {
            RequireRoom(name, size += bytes.Length);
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
        RequireRoom(texts[0].File, texts.Sum(file => (long)file.Text.Length));
        return new OpenPsaSource(Array.ConvertAll(texts, file => new XmlFile(file.File, file.Text.TrimStart('\uFEFF'))));
    }

    public override ModelDeclarations Declare(IReadOnlyDictionary<string, string> settings)
    {
        var values = new OpenPsaValues(tree, settings);
        Diagnostic[] found = [.. tree.Diagnostics, .. values.Complaints.Found];
        return tree.HasErrors || values.Complaints.HasErrors ? new ModelDeclarations([], [], found) : OpenPsaDeclarations.Of(tree, values, found);
    }

    private static void RequireRoom(string name, long size)
    {
        if (size > OpenPsaLimits.MaxBytes)
        {
            throw InvalidModelException.FromDiagnostics(
                new Diagnostic(Severity.Limit, $"the model passes the limit of {OpenPsaLimits.MaxBytes} bytes", name));
        }
    }
}
