using System.Globalization;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that selects which shard of the work this process computes.</summary>
internal static class ShardFlags
{
    public static readonly Flag Shard = new(
        "--shard",
        "K/N|auto",
        "Compute part K of N, for rel merge. With auto, K and N come from Slurm or MPI. "
            + "In the name of the output file, {k} and {n} are replaced by K and N.");

    /// <summary>Returns null if the work is not split into shards.</summary>
    public static ShardOutput? Read(CommandContext context)
    {
        var isAuto = context.GetText(Shard) == "auto";
        var cluster = new ClusterEnvironment(context.Terminal.GetEnvironmentVariable, context.Warn);
        if (context.GetValue(Shard, text => isAuto ? cluster.DetectShard() : Parse(text)) is not { } shard)
        {
            return null;
        }

        // A shard file is JSON, so --format json is not misleading.
        Flag[] mergeFlags = context.GetText(OutputFlags.StandardFormat) == "json"
            ? [OutputFlags.Top]
            : [OutputFlags.StandardFormat, OutputFlags.Top];
        context.WarnNoEffect("on a shard; give it to rel merge", mergeFlags);
        return new ShardOutput(context, shard, isLaunched: isAuto);
    }

    private static Shard Parse(string text)
    {
        static int? ParseInteger(string digits) =>
            int.TryParse(digits.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : null;

        if (text.Split('/').Select(ParseInteger).ToArray() is not [{ } number, { } count])
        {
            throw new RequestException($"write K/N, such as 2/8 for the second of eight shards, or auto, not '{text}'");
        }

        var shard = new Shard(number, count);
        return shard.IsValid
            ? shard
            : throw new RequestException(
                $"there is no shard {text}: K counts from 1 to N, and N is at most {Engine.Shard.MaxCount}");
    }
}
