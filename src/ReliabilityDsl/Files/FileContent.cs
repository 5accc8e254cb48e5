using ReliabilityDsl.Language;

namespace ReliabilityDsl.Files;

/// <summary>A file's bytes, under the name that messages give.</summary>
internal sealed record FileContent(string Name, byte[] Bytes)
{
    public bool IsXml => XmlInput.IsXml(Bytes) || Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    /// <param name="path">As the user wrote it.</param>
    /// <param name="openInput">If given, it serves the file <c>-</c>.</param>
    /// <param name="limit">Reading stops soon after it is passed, so that an endless stream ends. The caller tells of that.</param>
    /// <exception cref="InvalidModelException">The file cannot be read.</exception>
    public static FileContent Read(string path, Func<Stream>? openInput = null, long limit = TextLimits.FileSize)
    {
        if (path == "-" && openInput is not null)
        {
            return new("<stdin>", BytesOf(openInput(), limit));
        }

        try
        {
            // A spreadsheet program keeps the file open while its user works on it.
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return new(path, BytesOf(stream, limit));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw InvalidModelException.FromDiagnostics(new Diagnostic(Severity.Error, WhyUnreadable(path, failure), path));
        }
    }

    private static byte[] BytesOf(Stream stream, long limit)
    {
        var (bytes, block) = (new MemoryStream(stream.CanSeek ? (int)Math.Min(stream.Length, limit) : 0), new byte[1 << 16]);
        while (bytes.Length <= limit && stream.Read(block) is > 0 and var count)
        {
            bytes.Write(block, 0, count);
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    private static string WhyUnreadable(string path, Exception failure) => failure switch
    {
        _ when Directory.Exists(path) => "this is a folder, not a file",
        FileNotFoundException when RequestException.FindNearestName(Path.GetFileName(path), Beside(path)) is { } nearest =>
            $"there is no such file; did you mean '{nearest}'?",
        FileNotFoundException or DirectoryNotFoundException => "there is no such file",
        UnauthorizedAccessException => "permission to read the file is denied",
        _ => $"the file cannot be read: {failure.Message}",
    };

    private static IEnumerable<string> Beside(string path) =>
        new FileInfo(path).Directory!.EnumerateFiles("*", new EnumerationOptions()).Take(10_000).Select(file => file.Name);
}
