namespace ReliabilityDsl.Cli.Shell;

/// <summary>A standard stream whose write errors are ignored, or else reported as I/O errors with its name.</summary>
/// <param name="inner">The stream to write to.</param>
/// <param name="name">The name in an error message, or null to ignore errors.</param>
internal sealed class GuardedOutputStream(Stream inner, string? name) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            inner.Write(buffer);
            inner.Flush();
        }
        catch (Exception exception) when (OutputFile.DescribeWriteError(exception) is { } reason)
        {
            if (name is not null)
            {
                throw new IOException($"cannot write to {name}: {reason}", exception);
            }
        }
    }

    public override void Flush()
    {
        // Each write is flushed at once.
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
