using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>Checks that some files hold every shard of one run, once and whole, and otherwise tells all that is to be done.</summary>
internal static class ShardSetValidator
{
    private const int LongestValue = 60;

    /// <returns>The shards, by their numbers.</returns>
    /// <exception cref="InvalidModelException">Any is missing, doubled, cut short, damaged or of another run.</exception>
    public static ShardFile[] Take(List<FoundShard> found)
    {
        found = [.. found.OrderBy(each => each.Shard?.Number).ThenBy(each => each.File, StringComparer.Ordinal)];

        // The run that most shards are of is taken to be the one that is meant.
        var runs = found.Where(each => each.Content is not null)
            .GroupBy(each => string.Join('\n', each.Content!.Traits()))
            .OrderByDescending(run => run.DistinctBy(each => each.Shard).Count())
            .ToList();
        var whole = runs.FirstOrDefault()?.ToList() ?? [];

        // A log must stay for the shards that are whole in it, so its broken ones cease to matter once they have been run again.
        var isComplete = whole.Count > 0 && whole.DistinctBy(each => each.Shard).Count() == whole[0].Content!.Of;
        var broken = found.Where(each => each.Fault is not null && !(isComplete && whole.Exists(good => good.File == each.File)));
        List<Diagnostic> faults = [.. broken.Select(each => Error(each.Fault!, each.File))];
        faults.AddRange(runs.Skip(1).SelectMany(run => run).Select(stranger => Stranger(stranger, whole[0])));
        faults.AddRange(whole.GroupBy(each => each.Shard).Where(copies => copies.Count() > 1).Select(copies =>
            Error($"shard {copies.Key} is doubled: it is in {string.Join(" and ", copies.Select(copy => copy.File))}; give it once")));

        if ((whole.FirstOrDefault() ?? found.Find(each => each.Shard is not null))?.Shard is { Count: var count })
        {
            int[] Lacking(IEnumerable<FoundShard> given) =>
                [.. Enumerable.Range(1, count).Except(given.Select(each => each.Shard?.Count == count ? each.Shard.Value.Number : 0))];

            faults.AddRange(Missing(Lacking(found), count));
            faults.AddRange(Remedy(Lacking(whole), count));
        }

        return faults.Count > 0 ? throw new InvalidModelException([.. faults]) : [.. whole.Select(each => each.Content!)];
    }

    private static Diagnostic Stranger(FoundShard stranger, FoundShard usual)
    {
        var (own, other) = stranger.Content!.Traits().Zip(usual.Content!.Traits()).First(pair => pair.First != pair.Second);

        // Of two long lists, the place where they part is shown.
        var from = Math.Max(0, own.Value.AsSpan().CommonPrefixLength(other.Value) - LongestValue / 2);
        string Shown(string? value) => value is null ? "not given"
            : (from > 0 ? "…" : "") + (value.Length - from > LongestValue ? value[from..][..LongestValue] + "…" : value[from..]);

        var difference = $"{own.Name} is {Shown(own.Value)} here, and {Shown(other.Value)} in {usual.File}";
        return Error($"shard {stranger.Shard} is of a different run: {difference}", stranger.File);
    }

    private static Diagnostic[] Missing(int[] numbers, int count) => numbers switch
    {
        [] => [],
        [var only] => [Error($"shard {new Shard(only, count)} is missing")],
        { Length: <= 8 } => [Error($"shards {string.Join(", ", numbers.Select(number => new Shard(number, count)))} are missing")],
        _ => [Error(FormattableString.Invariant($"shards {Ranges(numbers)} of {count} are missing"))],
    };

    private static Diagnostic[] Remedy(int[] numbers, int count) => numbers switch
    {
        [] => [],
        [var only] => [Diagnostic.Note($"to complete the run, repeat its command with --shard {new Shard(only, count)}")],
        _ => [Diagnostic.Note(FormattableString.Invariant(
            $"to complete the run, repeat its command with --shard K/{count} for each K in {Ranges(numbers)}"))],
    };

    // Such as 2,5-9, which is what sbatch --array takes.
    private static string Ranges(int[] numbers) => string.Join(',', numbers.Index()
        .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
        .Select(run => run.Count() > 2 ? FormattableString.Invariant($"{run.First()}-{run.Last()}") : string.Join(',', run)));

    private static Diagnostic Error(string message, string file = "rel") => new(Severity.Error, message, file);
}
