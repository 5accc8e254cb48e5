using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Language;
using ReliabilityDsl.Tables;

namespace ReliabilityDsl.Loading;

/// <summary>A model as it was read, before its parameters have values. There is one subclass for each file format.</summary>
internal abstract class ModelSource(string file)
{
    /// <summary>The name that messages give.</summary>
    public string File { get; } = file;

    /// <summary>Reads constants such as <c>2 years</c> in this model's time unit.</summary>
    public abstract Constants Constants { get; }

    /// <summary>Its own files, decoded.</summary>
    public abstract (string File, string Text)[] Texts { get; }

    /// <summary>The tables that its declarations have read.</summary>
    public virtual TableContent[] Tables => [];

    /// <summary>The paths of those tables.</summary>
    public virtual string[] DataFiles => [];

    /// <summary>Tells the format, and reads it. Only a fault tree may have several files.</summary>
    /// <param name="files">One or more.</param>
    /// <param name="openInput">If given, it serves the file <c>-</c>.</param>
    /// <exception cref="InvalidModelException">A file cannot be read.</exception>
    public static ModelSource Open(IReadOnlyList<string> files, Func<Stream>? openInput = null)
    {
        FileContent Xml(FileContent content) => content.IsXml
            ? content
            : throw new Asking.RequestException($"only an Open-PSA fault tree may have several files, and '{content.Name}' is not XML");

        var first = FileContent.Read(files[0], openInput);
        return files.Count == 1 && !first.IsXml
            ? new RelSource(Compiler.Parse(first.Name, first.Bytes))
            : FaultTreeSource.Read(files.Skip(1).Select(path => FileContent.Read(path, openInput)).Prepend(first).Select(Xml));
    }

    /// <param name="texts">One or more, as <see cref="Texts"/> gives them.</param>
    /// <param name="tables">By default those beside the file.</param>
    public static ModelSource Parse((string File, string Text)[] texts, TableFolder? tables = null) =>
        texts is [var (file, text)] && !XmlFile.IsXml(text)
            ? new RelSource(Compiler.Parse(file, text), tables)
            : FaultTreeSource.Read(texts);

    /// <summary>The model with these values of its parameters. Its faults come as diagnostics.</summary>
    /// <exception cref="Asking.RequestException">A setting is wrong.</exception>
    public abstract Declarations Declare(IReadOnlyDictionary<string, string> settings);
}
