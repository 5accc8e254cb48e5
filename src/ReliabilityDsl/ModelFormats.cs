using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl;

/// <summary>Tells a .rel model from an Open-PSA fault tree, and hands it to its reader.</summary>
internal static class ModelFormats
{
    /// <summary>Only a fault tree may have several files.</summary>
    /// <param name="files">One or more.</param>
    /// <param name="openInput">If given, it serves the file <c>-</c>.</param>
    /// <exception cref="InvalidModelException">A file cannot be read.</exception>
    public static ModelSource Open(IReadOnlyList<string> files, Func<Stream>? openInput = null)
    {
        FileContent Xml(FileContent content) => content.IsXml
            ? content
            : throw new RequestException($"only an Open-PSA fault tree may have several files, and '{content.Name}' is not XML");

        var first = FileContent.Read(files[0], openInput);
        return files.Count == 1 && !first.IsXml
            ? new RelSource(Compiler.Parse(first.Name, first.Bytes))
            : OpenPsaSource.Read(files.Skip(1).Select(path => FileContent.Read(path, openInput)).Prepend(first).Select(Xml));
    }

    /// <param name="texts">One or more, as <see cref="ModelSource.Texts"/> gives them.</param>
    /// <param name="tables">By default those beside the file.</param>
    public static ModelSource Parse((string File, string Text)[] texts, TableFolder? tables = null) =>
        texts is [var (file, text)] && !XmlInput.IsXml(text)
            ? new RelSource(Compiler.Parse(file, text), tables)
            : OpenPsaSource.Read(texts);
}
