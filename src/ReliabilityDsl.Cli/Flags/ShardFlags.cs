using System.Globalization;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Engine.Simulation;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that says which shard of the work this process does.</summary>
internal static class ShardFlags
{
    public static readonly Flag Shard = new(
        "--shard", "K/N|auto", "Do part K of N, for rel merge; auto reads both from Slurm or MPI. In -o, {k} and {n} stand for them.");

    /// <summary>Null if the work is not split.</summary>
    public static ShardOutput? Read(CommandContext call)
    {
        var isAuto = call.GetText(Shard) == "auto";
        if (call.GetValue(Shard, text => isAuto ? ClusterEnvironment.DetectShard(call.Terminal.GetEnvironmentVariable, call.Warn) : Parse(text)) is not { } which)
        {
            return null;
        }

        var (format, top) = (OutputFlags.StandardFormat, OutputFlags.Top);
        call.WarnNoEffect("on a shard; give it to rel merge", call.GetText(format) == "json" ? [top] : [format, top]);
        return new ShardOutput(call, which, isLaunched: isAuto);
    }

    private static Shard Parse(string text)
    {
        static int? Whole(string digits) =>
            int.TryParse(digits.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var whole) ? whole : null;

        return text.Split('/').Select(Whole).ToArray() is not [{ } number, { } count]
            ? throw new RequestException($"write K/N, as in 2/8 for the second of eight, or auto; not '{text}'")
            : new Shard(number, count) is { IsValid: true } shard ? shard
            : throw new RequestException(
                $"there is no shard {text}: K counts from 1 to N, and N is at most {Engine.Simulation.Shard.MaxCount}");
    }
}
