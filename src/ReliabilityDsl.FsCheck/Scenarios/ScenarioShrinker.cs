namespace ReliabilityDsl.Scenarios;

/// <summary>
/// Offers smaller state vectors: those with fewer components off their best, then with a lower sum of grades, then with the earlier
/// components degraded. That order is total, so shrinking ends.
/// </summary>
internal sealed class ScenarioShrinker(ScenarioSpace space)
{
    // FsCheck stops shrinking after 5,000 tries, and the smallest vectors may be tried twice.
    private const int MostTriedInFull = 1000;

    private static readonly Comparer<int[]> BySize = Comparer<int[]>.Create((one, other) =>
        Size(one).CompareTo(Size(other)) is not 0 and var order ? order : other.AsSpan().SequenceCompareTo(one));

    private readonly Lazy<int[][]> smallest = new(() => Smallest(space));

    /// <summary>Steps that keep the cause of a failure come first. The smallest vectors of all may then show a smaller one.</summary>
    public IEnumerable<int[]> Shrink(int[] grades)
    {
        var changed = ScenarioSpace.Changed(grades);
        for (var length = changed.Length; length > 0; length = length == 1 ? 0 : (length + 1) / 2)
        {
            foreach (var repaired in changed.Chunk(length))
            {
                yield return ScenarioSpace.With(grades, repaired, 0);
            }
        }

        var milder = from place in changed
                     from grade in Enumerable.Range(1, grades[place] - 1)
                     select ScenarioSpace.With(grades, [place], grade);
        foreach (var candidate in milder.Concat(smallest.Value.TakeWhile(other => BySize.Compare(other, grades) < 0)))
        {
            yield return candidate;
        }
    }

    private static (int Changed, int Sum) Size(int[] grades) => (grades.Length - grades.AsSpan().Count(0), grades.Sum());

    // All vectors with up to k components off their best, for the largest k that the limit allows.
    private static int[][] Smallest(ScenarioSpace space)
    {
        List<int[]> all = [];
        for (int[][] tier = [new int[space.Count]]; tier.Length > 0 && all.Count + tier.Length <= MostTriedInFull;)
        {
            all.AddRange(tier);
            var next = from grades in tier
                       let last = grades.AsSpan().LastIndexOfAnyExcept(0)
                       from place in space.Changeable
                       where place > last
                       from grade in Enumerable.Range(1, space.States[place].Length - 1)
                       select ScenarioSpace.With(grades, [place], grade);
            tier = [.. next.Take(MostTriedInFull)];
        }

        return [.. all.Order(BySize)];
    }
}
