namespace ReliabilityDsl.Cli.Shell;

/// <summary>A file that is replaced only once its new text is complete. A device or a pipe is written to as it is.</summary>
internal sealed class OutputFile
{
    private readonly string path;

    /// <param name="path">As the user wrote it.</param>
    /// <param name="inputs">The files that must not be lost to it.</param>
    /// <exception cref="RequestException">Nothing can or should be written there.</exception>
    public OutputFile(string path, IEnumerable<string> inputs)
    {
        this.path = path;
        var problem = Directory.Exists(path) || Path.EndsInDirectorySeparator(path) ? "it is a folder"
            : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "its folder does not exist"
            : File.Exists(path) && inputs.Any(input => File.Exists(input) && Resolved(input) == Resolved(path)) ? "it is the input"
            : null;
        if (problem is not null)
        {
            throw new RequestException($"cannot write to {path}: {problem}");
        }
    }

    public void Write(Action<TextWriter> write) => Store(stream =>
    {
        using var writer = Terminal.CreateWriter(stream);
        write(writer);
    });

    /// <summary>For what cannot be made again at once: the bytes are on the disk before the old ones go.</summary>
    public void Write(byte[] bytes) => Store(stream =>
    {
        stream.Write(bytes);
        stream.Flush(flushToDisk: true);
    });

    private void Store(Action<FileStream> write)
    {
        try
        {
            using var device = OpenDevice();
            if (device is null)
            {
                Replace(Resolved(path), write);
            }
            else
            {
                write(device);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"cannot write to {path}: {(failure is IOException ? failure.Message : "permission is denied")}", failure);
        }
    }

    private static void Replace(string target, Action<FileStream> write)
    {
        var draft = Path.Combine(Path.GetDirectoryName(target)!, $".rel-{Path.GetRandomFileName()}");
        void Discard(object? sender, EventArgs ending) => File.Delete(draft);

        // Ctrl-C can end the process in the middle of a long write.
        AppDomain.CurrentDomain.ProcessExit += Discard;
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
            }

            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= Discard;
            File.Delete(draft);
        }
    }

    /// <summary>The full path, with every link in it followed.</summary>
    private static string Resolved(string path)
    {
        var entry = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (entry.DirectoryName is not { } folder)
        {
            return entry.FullName;
        }

        entry = new FileInfo(Path.Combine(Resolved(folder), entry.Name));
        return entry.LinkTarget is null ? entry.FullName : Resolved(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    // .NET does not tell a file's type, but only a regular file can both seek and be given a length.
    private FileStream? OpenDevice()
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        try
        {
            if (stream.CanSeek)
            {
                if (stream.Length == 0)
                {
                    stream.SetLength(0);
                }

                stream.Dispose();
                return null;
            }
        }
        catch (IOException)
        {
            return stream;
        }

        return stream;
    }
}
