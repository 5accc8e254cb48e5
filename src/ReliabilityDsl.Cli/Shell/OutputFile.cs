namespace ReliabilityDsl.Cli.Shell;

/// <summary>
/// An output file that is replaced atomically, when its new content is complete. A device or a pipe is written to
/// directly.
/// </summary>
internal sealed class OutputFile
{
    private readonly string path;

    /// <param name="path">The path as the user wrote it.</param>
    /// <param name="inputs">The files that must not be overwritten.</param>
    /// <exception cref="RequestException">The path cannot be written to, or it is one of the inputs.</exception>
    public OutputFile(string path, IEnumerable<string> inputs)
    {
        this.path = path;
        if (FindProblem(path, inputs) is { } problem)
        {
            throw new RequestException($"cannot write to {path}: {problem}");
        }
    }

    /// <summary>
    /// Whether the complete content is copied into the existing file. Unlike a rename, this keeps the owner, the
    /// access control list and the hard links.
    /// </summary>
    public bool KeepsOwner { get; init; }

    /// <summary>Returns the reason why a write failed, or null if the exception has another cause.</summary>
    public static string? DescribeWriteError(Exception exception) => exception switch
    {
        IOException => exception.Message,
        UnauthorizedAccessException => "permission is denied",

        // This is how .NET reports EFBIG.
        ArgumentOutOfRangeException { ParamName: "value" } => "the file reached the limit on its size",
        _ => null,
    };

    public void Write(Action<TextWriter> write) => Store(stream =>
    {
        using var writer = Terminal.CreateWriter(stream);
        write(writer);
    });

    /// <summary>Writes data that is hard to recreate, and flushes it before the old file is replaced.</summary>
    public void Write(byte[] bytes) => Store(stream =>
    {
        stream.Write(bytes);
        stream.Flush(flushToDisk: true);
    });

    private static string? FindProblem(string path, IEnumerable<string> inputs)
    {
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            return "it is a folder";
        }

        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            return "its folder does not exist";
        }

        bool IsSameFile(string input) => File.Exists(input) && ResolveLinks(input) == ResolveLinks(path);
        return File.Exists(path) && inputs.Any(IsSameFile) ? "it is the input" : null;
    }

    private void Store(Action<FileStream> write)
    {
        try
        {
            using var device = OpenIfDevice();
            if (device is null)
            {
                ReplaceAtomically(ResolveLinks(path), write);
            }
            else
            {
                write(device);
            }
        }
        catch (Exception exception) when (DescribeWriteError(exception) is { } reason)
        {
            throw new IOException($"cannot write to {path}: {reason}", exception);
        }
    }

    private void ReplaceAtomically(string target, Action<FileStream> write)
    {
        var temporary = Path.Combine(Path.GetDirectoryName(target)!, $".rel-{Path.GetRandomFileName()}");
        void DeleteTemporary(object? sender, EventArgs arguments) => File.Delete(temporary);

        // Ctrl-C can end the process in the middle of a long write.
        AppDomain.CurrentDomain.ProcessExit += DeleteTemporary;
        try
        {
            using (var stream =
                new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
            }

            if (!KeepsOwner || !TryOverwrite(target, temporary))
            {
                File.Move(temporary, target, overwrite: true);
            }
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= DeleteTemporary;
            File.Delete(temporary);
        }
    }

    // The target is not truncated first. If the copy fails, the caller still has the complete temporary file.
    private static bool TryOverwrite(string target, string temporary)
    {
        try
        {
            var bytes = File.ReadAllBytes(temporary);
            using var stream = new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.Read, bufferSize: 0);
            stream.Write(bytes);
            stream.SetLength(bytes.Length);
            stream.Flush(flushToDisk: true);
            return true;
        }
        catch (Exception exception) when (DescribeWriteError(exception) is not null)
        {
            return false;
        }
    }

    /// <summary>Returns the full path, with every symbolic link in it resolved.</summary>
    private static string ResolveLinks(string path)
    {
        var entry = new FileInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (entry.DirectoryName is not { } folder)
        {
            return entry.FullName;
        }

        entry = new FileInfo(Path.Combine(ResolveLinks(folder), entry.Name));
        return entry.LinkTarget is null
            ? entry.FullName
            : ResolveLinks(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    // .NET does not report the type of a file, but only a regular file supports both seeking and SetLength.
    private FileStream? OpenIfDevice()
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
