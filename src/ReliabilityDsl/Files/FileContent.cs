using ReliabilityDsl.Language;

namespace ReliabilityDsl.Files;

/// <summary>The bytes of a file, with the name that messages use for it.</summary>
internal sealed record FileContent(string Name, byte[] Bytes)
{
    private const int BufferSize = 1 << 16;

    /// <summary>The search for a similar file name stops after this many files, so that it is always quick.</summary>
    private const int MaxFilesSearched = 10_000;

    public bool IsXml => XmlInput.IsXml(Bytes) || Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    public bool IsGalileo => GalileoInput.IsGalileo(Name, Bytes);

    /// <summary>Reads a file, or standard input.</summary>
    /// <param name="path">The path as the user wrote it.</param>
    /// <param name="openInput">Opens standard input. If it is given, the path <c>-</c> means standard input.</param>
    /// <param name="limit">
    /// Reading stops soon after this many bytes, even for an endless stream. The caller must check the length.
    /// </param>
    /// <exception cref="InvalidModelException">The file cannot be read.</exception>
    public static FileContent Read(string path, Func<Stream>? openInput = null, long limit = TextLimits.FileSize)
    {
        if (path == "-" && openInput is not null)
        {
            return new("<stdin>", ReadBytes(openInput(), limit));
        }

        try
        {
            // The file may be open in a spreadsheet program.
            const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 0);
            return new(path, ReadBytes(stream, limit));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw InvalidModelException.FromMessage(Describe(error, path), path);
        }
    }

    /// <exception cref="LimitException">The files of a model together are too large.</exception>
    public static void RequireModelSize(string file, long totalSize)
    {
        if (totalSize > TextLimits.FileSize)
        {
            var message = $"the model exceeds the limit of {TextLimits.FileSize} bytes";
            throw InvalidModelException.FromDiagnostics(new Diagnostic(Severity.Limit, message, file));
        }
    }

    /// <exception cref="InvalidModelException">The decoder finds that the file is not text.</exception>
    public string Decode(Func<byte[], string> decode)
    {
        try
        {
            return decode(Bytes);
        }
        catch (ModelException notText)
        {
            throw InvalidModelException.FromMessage(notText.Message, Name);
        }
    }

    public static byte[] ReadBytes(Stream stream, long limit)
    {
        var bytes = new MemoryStream(stream.CanSeek ? (int)Math.Min(stream.Length, limit) : 0);
        var buffer = new byte[BufferSize];
        while (bytes.Length <= limit && stream.Read(buffer) is > 0 and var count)
        {
            bytes.Write(buffer, 0, count);
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    private static string Describe(Exception error, string path) => error switch
    {
        _ when Directory.Exists(path) => "this is a folder, not a file",
        FileNotFoundException when FindSimilarFile(path) is { } similar =>
            $"there is no such file; did you mean '{similar}'?",
        FileNotFoundException or DirectoryNotFoundException => "there is no such file",
        UnauthorizedAccessException => "permission to read the file is denied",
        _ => $"the file cannot be read: {error.Message}",
    };

    private static string? FindSimilarFile(string path)
    {
        var files = new FileInfo(path).Directory!.EnumerateFiles("*", new EnumerationOptions()).Take(MaxFilesSearched);
        return RequestException.FindNearestName(Path.GetFileName(path), files.Select(file => file.Name));
    }
}
