using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>
/// Checks that the files contain each shard of one job exactly once and undamaged. Otherwise it reports all errors, and
/// how to complete the job.
/// </summary>
internal static class ShardSetValidator
{
    private const int MaxValueLength = 60;
    private const int MaxListedShards = 8;

    /// <returns>The shards in the order of their numbers.</returns>
    /// <exception cref="InvalidModelException">A shard is missing, repeated, damaged or of another job.</exception>
    public static ShardFile[] Validate(List<FoundShard> found)
    {
        found = [.. found.OrderBy(each => each.Shard?.Number).ThenBy(each => each.File, StringComparer.Ordinal)];

        // The job with the most shards is assumed to be the intended one.
        var jobs = found.Where(each => each.Content is not null)
            .GroupBy(each => string.Join('\n', each.Content!.ListProperties()))
            .OrderByDescending(group => group.DistinctBy(each => each.Shard).Count())
            .ToList();
        var valid = jobs.FirstOrDefault()?.ToList() ?? [];

        // A log can contain both valid and broken shards. The broken ones are ignored once they have been run again.
        var isComplete = valid.Count > 0 && valid.DistinctBy(each => each.Shard).Count() == valid[0].Content!.Of;
        var broken = found.Where(each =>
            each.Error is not null && !(isComplete && valid.Exists(good => good.File == each.File)));
        List<Diagnostic> errors = [.. broken.Select(each => new Diagnostic(Severity.Error, each.Error!, each.File))];
        errors.AddRange(jobs.Skip(1).SelectMany(group => group).Select(outlier => DescribeOtherJob(outlier, valid[0])));
        errors.AddRange(valid.GroupBy(each => each.Shard).Where(copies => copies.Count() > 1).Select(DescribeCopies));

        if ((valid.FirstOrDefault() ?? found.Find(each => each.Shard is not null))?.Shard is { Count: var count })
        {
            int[] FindAbsent(IEnumerable<FoundShard> given) =>
                [.. Enumerable.Range(1, count)
                    .Except(given.Select(each => each.Shard?.Count == count ? each.Shard.Value.Number : 0))];

            errors.AddRange(DescribeMissing(FindAbsent(found), count));
            errors.AddRange(DescribeRemedy(FindAbsent(valid), count));
        }

        return errors.Count > 0
            ? throw new InvalidModelException([.. errors])
            : [.. valid.Select(each => each.Content!)];
    }

    private static Diagnostic DescribeCopies(IGrouping<Shard?, FoundShard> copies)
    {
        var files = string.Join(" and ", copies.Select(copy => copy.File));
        return Diagnostic.Error($"shard {copies.Key} is doubled: it is in {files}; give it once");
    }

    private static Diagnostic DescribeOtherJob(FoundShard outlier, FoundShard reference)
    {
        var (own, other) = outlier.Content!.ListProperties().Zip(reference.Content!.ListProperties())
            .First(pair => pair.First != pair.Second);

        // Two long values are shown near their first difference.
        var from = Math.Max(0, own.Value.AsSpan().CommonPrefixLength(other.Value) - MaxValueLength / 2);
        string Shown(string? value)
        {
            if (value is null)
            {
                return "not given";
            }

            var rest = value[from..];
            var excerpt = rest.Length > MaxValueLength ? rest[..MaxValueLength] + "…" : rest;
            return from > 0 ? "…" + excerpt : excerpt;
        }

        var difference = $"{own.Name} is {Shown(own.Value)} here, and {Shown(other.Value)} in {reference.File}";
        return new(Severity.Error, $"shard {outlier.Shard} is of a different run: {difference}", outlier.File);
    }

    private static Diagnostic[] DescribeMissing(int[] numbers, int count) => numbers switch
    {
        [] => [],
        [var only] => [Diagnostic.Error($"shard {new Shard(only, count)} is missing")],
        { Length: <= MaxListedShards } =>
            [Diagnostic.Error(
                $"shards {string.Join(", ", numbers.Select(number => new Shard(number, count)))} are missing")],
        _ => [Diagnostic.Error(FormattableString.Invariant($"shards {FormatRanges(numbers)} of {count} are missing"))],
    };

    private static Diagnostic[] DescribeRemedy(int[] numbers, int count) => numbers switch
    {
        [] => [],
        [var only] =>
            [Diagnostic.Note($"to complete the run, repeat its command with --shard {new Shard(only, count)}")],
        _ => [Diagnostic.Note(FormattableString.Invariant(
            $"to complete the run, repeat its command with --shard K/{count} for each K in {FormatRanges(numbers)}"))],
    };

    // The format, such as 2,5-9, is the one that sbatch --array accepts.
    private static string FormatRanges(int[] numbers) => string.Join(',', numbers.Index()
        .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
        .Select(group => group.Count() > 2
            ? FormattableString.Invariant($"{group.First()}-{group.Last()}")
            : string.Join(',', group)));
}
