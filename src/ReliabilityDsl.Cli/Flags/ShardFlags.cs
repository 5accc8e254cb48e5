using System.Globalization;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Shards;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>Which shard of the work this process does, and where it goes.</summary>
internal sealed class ShardFlags
{
    public static readonly Flag Shard = new(
        "--shard", "K/N|auto", "Do part K of N, for rel merge; auto reads both from Slurm or MPI. In -o, {k} and {n} stand for them.");

    private readonly Invocation call;
    private readonly string? path;
    private readonly bool mayShareItsFile;

    private ShardFlags(Invocation call, Shard which)
    {
        (this.call, Which) = (call, which);
        var pattern = OutputFlags.PathOf(call);
        path = pattern is null ? null : Numbered(pattern);
        mayShareItsFile = call.Text(Shard) == "auto" && which.Count > 1 && pattern?.Contains("{k}", StringComparison.Ordinal) == false;
    }

    public Shard Which { get; }

    /// <summary>Null if the work is not split.</summary>
    public static ShardFlags? Read(Invocation call)
    {
        Shard Auto() => Scheduler.ShardOf(call.Terminal.Variable, warning => Warn(call, warning));

        if (call.Value(Shard, text => text == "auto" ? Auto() : Parse(text)) is not { } which)
        {
            return null;
        }

        var format = OutputFlags.OfDocument[0];
        call.WarnOfIdle("on a shard; give it to rel merge", call.Text(format) == "json" ? [OutputFlags.Top] : [format, OutputFlags.Top]);
        return new ShardFlags(call, which);
    }

    /// <summary>Does the work, once it is clear that its file can be written.</summary>
    public void Write(Model model, Func<Watch, byte[]> work)
    {
        var file = path is null ? null : new OutputFile(path, [.. call.Operands, .. model.Source!.DataFiles]);
        var bytes = call.Terminal.Watching(work);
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
            throw new IOException($"shard {Which} is on standard output, which rel merge can read; {failure.Message}", failure);
        }
    }

    private static void Warn(Invocation call, string warning) => call.Terminal.Say([new Diagnostic(Severity.Warning, warning, "rel")]);

    private static Shard Parse(string text)
    {
        static int? Whole(string digits) =>
            int.TryParse(digits.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var whole) ? whole : null;

        return text.Split('/').Select(Whole).ToArray() is not [{ } number, { } count]
            ? throw new RequestException($"write K/N, as in 2/8 for the second of eight, or auto; not '{text}'")
            : new Shard(number, count) is { IsValid: true } shard ? shard
            : throw new RequestException(
                $"there is no shard {text}: K counts from 1 to N, and N is at most {Engine.Simulation.Shard.Most}");
    }

    private string Numbered(string pattern) => pattern
        .Replace("{k}", Which.Number.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
        .Replace("{n}", Which.Count.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);

    private void Store(OutputFile file, byte[] bytes)
    {
        if (!mayShareItsFile || path!.StartsWith("/dev/", StringComparison.Ordinal))
        {
            file.Write(bytes);
        }
        else if (!TryToClaim(path, bytes))
        {
            var beside = Path.ChangeExtension(path, null) + Numbered("-{k}-of-{n}") + Path.GetExtension(path);
            new OutputFile(beside, call.Operands).Write(bytes);
            Warn(call, $"{path} is taken by another shard, so {Which} is in {beside}; put {{k}} in the name to give each its own");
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
            if (ShardScan.Of(head).Shard is { } other && other.Count == Which.Count && other != Which)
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
