using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Loading;

/// <summary>A model's text in its one layout. A model with errors has none: it throws as it would on loading.</summary>
internal static class ModelFormatter
{
    /// <summary>With line feeds. Tables are not read, so a model that has any is judged by its syntax and names alone.</summary>
    public static string Format(ParsedModel parsed)
    {
        var found = Array.ConvertAll(parsed.Diagnostics, placed => new Diagnostic(placed));
        if (parsed.Resolved is not { Value.Symbols.Tables.Count: > 0 })
        {
            _ = Model.FromSource(new RelSource(parsed), null);
        }
        else if (Array.Exists(found, diagnostic => diagnostic.IsError))
        {
            throw InvalidModelException.FromDiagnostics(found);
        }

        return Formatter.format(parsed.Source, parsed.Resolved.Value.Syntax);
    }

    /// <summary>With the file's own encoding, byte-order mark and line ends.</summary>
    public static byte[] Format(FileContent file)
    {
        if (file.IsXml)
        {
            throw InvalidModelException.FromDiagnostics(new Diagnostic(Severity.Error, "this is XML; rel import prints it as .rel", file.Name));
        }

        var text = Format(Compiler.Parse(file.Name, file.Bytes));
        var stored = Decoding.read(file.Bytes);
        return [.. stored.Mark, .. stored.Encoding.GetBytes(WithLineEndsOf(stored.Text, text))];
    }

    /// <summary>Replaces the text's line feeds by what ends the original's first line.</summary>
    public static string WithLineEndsOf(string original, string text)
    {
        var first = original.AsSpan().IndexOfAny('\r', '\n');
        var lineEnd = first < 0 ? "\n" : original.AsSpan(first) is ['\r', '\n', ..] ? "\r\n" : original[first..(first + 1)];
        return text.Replace("\n", lineEnd, StringComparison.Ordinal);
    }
}
