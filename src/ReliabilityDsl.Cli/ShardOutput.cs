using System.Globalization;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli;

/// <summary>
/// Writes one shard. The result is not lost if another process has the same file name, or if the file cannot be
/// written.
/// </summary>
internal sealed class ShardOutput
{
    /// <summary>The number of a shard is within this many bytes from the start of its file.</summary>
    private const int HeaderBytes = 100;

    private readonly CommandContext context;
    private readonly string? path;
    private readonly bool mayShareFile;

    /// <param name="context">The command that computes the shard.</param>
    /// <param name="shard">The number of the shard, and the number of all shards.</param>
    /// <param name="isLaunched">
    /// Whether a job scheduler or MPI launcher chose the number. Then all processes have the same command line.
    /// </param>
    public ShardOutput(CommandContext context, Shard shard, bool isLaunched)
    {
        this.context = context;
        Shard = shard;
        if (OutputFlags.GetOutputPath(context) is { } pattern)
        {
            path = ExpandPlaceholders(pattern);
            mayShareFile = isLaunched && shard.Count > 1 && !pattern.Contains("{k}", StringComparison.Ordinal);
        }
    }

    public Shard Shard { get; }

    /// <summary>Checks the output path, then computes the shard and writes it.</summary>
    public void Write(Model model, Func<ProgressAndCancellation, byte[]> compute)
    {
        var file = path is null ? null : new OutputFile(path, [.. context.Arguments, .. model.Source!.DataFiles]);
        var bytes = context.Terminal.RunWithProgress(compute);
        if (file is null)
        {
            context.Terminal.Output.Write(bytes);
            return;
        }

        try
        {
            Store(file, bytes);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // A full disk must not cost hours of work, and the scheduler's log may be on another disk.
            context.Terminal.Output.Write(bytes);
            throw new IOException(
                $"shard {Shard} is on standard output, which rel merge can read; {exception.Message}", exception);
        }
    }

    private string ExpandPlaceholders(string pattern) => pattern
        .Replace("{k}", Shard.Number.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
        .Replace("{n}", Shard.Count.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);

    private void Store(OutputFile file, byte[] bytes)
    {
        if (!mayShareFile || path!.StartsWith("/dev/", StringComparison.Ordinal))
        {
            file.Write(bytes);
        }
        else if (!TryWriteSharedFile(path, bytes))
        {
            var suffix = ExpandPlaceholders("-{k}-of-{n}");
            var ownPath = Path.ChangeExtension(path, null) + suffix + Path.GetExtension(path);
            new OutputFile(ownPath, context.Arguments).Write(bytes);
            context.Warn(
                $"{path} is taken by another shard, so {Shard} is in {ownPath}; "
                + "put {k} in the file name to give each shard its own file");
        }
    }

    // All processes may name the same file. Because of the exclusive lock, only one of them finds the file free.
    private bool TryWriteSharedFile(string file, byte[] bytes)
    {
        try
        {
            using var stream = new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            var header = new byte[stream.CanSeek ? Math.Min(stream.Length, HeaderBytes) : 0];
            stream.ReadExactly(header);
            if (ShardScan.Scan(header).Shard is { } other && other.Count == Shard.Count && other != Shard)
            {
                return false;
            }

            if (header.Length > 0)
            {
                stream.SetLength(0);
            }

            stream.Write(bytes);
            stream.Flush(flushToDisk: true);
            return true;
        }
        catch (Exception exception) when (exception is IOException or ArgumentOutOfRangeException)
        {
            return false;
        }
    }
}
