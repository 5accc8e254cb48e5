using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Loading;

/// <summary>Formats a .rel model in the standard layout. A model with errors throws as it does on loading.</summary>
internal static class ModelFormatter
{
    /// <summary>
    /// The formatted text, with line feeds. Tables are not read, so for a model with tables only the syntax and the
    /// names are checked.
    /// </summary>
    public static string Format(ParsedModel parsed)
    {
        var found = Array.ConvertAll(parsed.Diagnostics, placed => new Diagnostic(placed));
        if (parsed.Bound is not { Value.Symbols.Tables.Count: > 0 })
        {
            _ = Model.FromSource(new RelSource(parsed), null);
        }
        else if (Array.Exists(found, diagnostic => diagnostic.IsError))
        {
            throw InvalidModelException.FromDiagnostics(found);
        }

        return Formatter.format(parsed.Source, parsed.Bound.Value.Syntax);
    }

    /// <summary>The formatted file, with its own encoding, byte-order mark and line ends.</summary>
    public static byte[] Format(FileContent file)
    {
        if (file.IsXml || file.IsGalileo)
        {
            var message = $"this is {(file.IsXml ? "XML" : "a Galileo file")}; rel import converts it to .rel";
            throw InvalidModelException.FromMessage(message, file.Name);
        }

        var text = Format(Compiler.Parse(file.Name, file.Bytes));
        var stored = Decoding.read(file.Bytes);
        return [.. stored.Mark, .. stored.Encoding.GetBytes(WithLineEndsOf(stored.Text, text))];
    }

    /// <summary>Replaces the text's line feeds by the line ending of the original's first line.</summary>
    public static string WithLineEndsOf(string original, string text)
    {
        var first = original.AsSpan().IndexOfAny('\r', '\n');
        var lineEnd = original.AsSpan(Math.Max(first, 0)) switch
        {
            ['\r', '\n', ..] => "\r\n",
            ['\r', ..] => "\r",
            _ => "\n",
        };
        return text.Replace("\n", lineEnd, StringComparison.Ordinal);
    }
}
