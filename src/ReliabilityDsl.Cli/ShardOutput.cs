using System.Globalization;
using ReliabilityDsl.Cli.Flags;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli;

/// <summary>Where one shard goes. Its work is never lost, neither to another rank nor to a file that cannot be written.</summary>
internal sealed class ShardOutput
{
    private readonly CommandContext call;
    private readonly string? path;
    private readonly bool mayShareItsFile;

    /// <param name="call">The command's run.</param>
    /// <param name="which">The shard.</param>
    /// <param name="isLaunched">Whether a scheduler numbered it, so that its peers may have been given the same words.</param>
    public ShardOutput(CommandContext call, Shard which, bool isLaunched)
    {
        (this.call, Shard) = (call, which);
        var pattern = OutputFlags.GetOutputPath(call);
        path = pattern is null ? null : Numbered(pattern);
        mayShareItsFile = isLaunched && which.Count > 1 && pattern?.Contains("{k}", StringComparison.Ordinal) == false;
    }

    public Shard Shard { get; }

    /// <summary>Does the work, once it is clear that its file can be written.</summary>
    public void Write(Model model, Func<ProgressAndCancellation, byte[]> work)
    {
        var file = path is null ? null : new OutputFile(path, [.. call.Arguments, .. model.Source!.DataFiles]);
        var bytes = call.Terminal.RunWithProgress(work);
        if (file is null)
        {
            call.Terminal.Output.Write(bytes);
            return;
        }

        try
        {
            Store(file, bytes);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A full disk must not cost hours of work, and a scheduler's log may lie on another.
            call.Terminal.Output.Write(bytes);
            throw new IOException($"shard {Shard} is on standard output, which rel merge can read; {failure.Message}", failure);
        }
    }

    private string Numbered(string pattern) => pattern
        .Replace("{k}", Shard.Number.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
        .Replace("{n}", Shard.Count.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);

    private void Store(OutputFile file, byte[] bytes)
    {
        if (!mayShareItsFile || path!.StartsWith("/dev/", StringComparison.Ordinal))
        {
            file.Write(bytes);
        }
        else if (!TryToClaim(path, bytes))
        {
            var beside = Path.ChangeExtension(path, null) + Numbered("-{k}-of-{n}") + Path.GetExtension(path);
            new OutputFile(beside, call.Arguments).Write(bytes);
            call.Warn($"{path} is taken by another shard, so {Shard} is in {beside}; put {{k}} in the name to give each its own");
        }
    }

    // A launcher gives every rank the same words, so all may name one file. Under a lock, just one of them finds it free.
    private bool TryToClaim(string file, byte[] bytes)
    {
        try
        {
            using var stream = new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            var head = new byte[stream.CanSeek ? Math.Min(stream.Length, 100) : 0];
            stream.ReadExactly(head);
            if (ShardScan.Of(head).Shard is { } other && other.Count == Shard.Count && other != Shard)
            {
                return false;
            }

            if (head.Length > 0)
            {
                stream.SetLength(0);
            }

            stream.Write(bytes);
            stream.Flush(flushToDisk: true);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
