using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl;

/// <summary>Detects the format of a model (.rel, Open-PSA or Galileo), and passes it to the reader for it.</summary>
internal static class ModelFormats
{
    /// <summary>Reads a model from files. Only a fault tree may have several files.</summary>
    /// <param name="files">One or more.</param>
    /// <param name="openInput">Opens standard input, for the file name <c>-</c>.</param>
    /// <exception cref="InvalidModelException">A file cannot be read.</exception>
    public static ModelSource Open(IReadOnlyList<string> files, Func<Stream>? openInput = null)
    {
        FileContent Xml(FileContent content) => content.IsXml
            ? content
            : throw new RequestException(
                $"only an Open-PSA fault tree may have several files, and '{content.Name}' is not XML");

        var first = GzipInput.DecompressXml(FileContent.Read(files[0], openInput));
        var others = files.Skip(1).Select(path => GzipInput.DecompressXml(FileContent.Read(path, openInput)));
        if (files.Count > 1 || first.IsXml)
        {
            return OpenPsaSource.Read(others.Prepend(first).Select(Xml));
        }

        return first.IsGalileo ? GalileoSource.Read(first) : new RelSource(Compiler.Parse(first.Name, first.Bytes));
    }

    /// <param name="texts">One or more, as <see cref="ModelSource.Texts"/> gives them.</param>
    /// <param name="tables">The data files. By default they are read from the model's folder.</param>
    public static ModelSource Parse((string File, string Text)[] texts, TableFolder? tables = null)
    {
        if (texts is not [var (file, text)] || XmlInput.IsXml(text))
        {
            return OpenPsaSource.Read(texts);
        }

        return GalileoInput.IsGalileo(file, text)
            ? new GalileoSource(file, text)
            : new RelSource(Compiler.Parse(file, text), tables);
    }

    /// <summary>A fault tree of either format as .rel text.</summary>
    /// <exception cref="InvalidModelException">The model is not a fault tree, or a probability is missing.</exception>
    public static string Import(Model model) =>
        model.Source is GalileoSource tree ? tree.Translation.Text : OpenPsaImporter.ToRelText(model);
}
