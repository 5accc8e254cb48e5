using System.IO.Compression;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Files;

/// <summary>Reads XML files that are compressed with gzip.</summary>
internal static class GzipInput
{
    /// <summary>
    /// Returns the XML in a gzip file, or the file itself if it is not compressed. Reading stops soon after the limit
    /// on the size of a model. Only XML is accepted, because its end tag shows that the file is complete.
    /// </summary>
    /// <exception cref="InvalidModelException">The compressed data is damaged, or is not XML.</exception>
    public static FileContent DecompressXml(FileContent file) =>
        file.Bytes is [0x1F, 0x8B, ..] ? Decompress(file) : file;

    private static FileContent Decompress(FileContent file)
    {
        Exception Error(string message) => InvalidModelException.FromMessage(message, file.Name);

        try
        {
            using var stream = new GZipStream(new MemoryStream(file.Bytes), CompressionMode.Decompress);
            var bytes = FileContent.ReadBytes(stream, TextLimits.FileSize);
            return XmlInput.IsXml(bytes)
                ? file with { Bytes = bytes }
                : throw Error("this gzip file does not contain an Open-PSA model; unpack it first");
        }
        catch (InvalidDataException)
        {
            throw Error("this gzip file is damaged");
        }
    }
}
