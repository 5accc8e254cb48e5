namespace ReliabilityDsl.Scenarios;

/// <summary>
/// Lists the smaller state vectors that FsCheck tries. Vectors are ordered by the number of components outside their
/// best state, then by the sum of their grades, and then so that a degraded earlier component comes first. This order
/// is total, so shrinking terminates.
/// </summary>
internal sealed class ScenarioShrinker(ScenarioSpace space)
{
    // FsCheck stops shrinking after 5,000 attempts, and the smallest vectors may be tried twice.
    private const int MaxEnumeratedVectors = 1000;

    private static readonly Comparer<int[]> BySize = Comparer<int[]>.Create((left, right) =>
        Size(left).CompareTo(Size(right)) is not 0 and var order ? order : right.AsSpan().SequenceCompareTo(left));

    private readonly Lazy<int[][]> smallestVectors = new(() => EnumerateSmallestVectors(space));

    /// <summary>
    /// Returns first the repairs and improvements of this vector, which keep the cause of a failure. The smallest
    /// vectors of the model follow, because they may reveal another, smaller cause.
    /// </summary>
    public IEnumerable<int[]> Shrink(int[] grades)
    {
        var notAtBest = ScenarioSpace.ComponentsNotAtBest(grades);
        for (var length = notAtBest.Length; length > 0; length = length == 1 ? 0 : (length + 1) / 2)
        {
            foreach (var repaired in notAtBest.Chunk(length))
            {
                yield return ScenarioSpace.WithGrade(grades, repaired, 0);
            }
        }

        var improved =
            from component in notAtBest
            from grade in Enumerable.Range(1, grades[component] - 1)
            select ScenarioSpace.WithGrade(grades, [component], grade);
        var smaller = smallestVectors.Value.TakeWhile(other => BySize.Compare(other, grades) < 0);
        foreach (var candidate in improved.Concat(smaller))
        {
            yield return candidate;
        }
    }

    private static (int NotAtBest, int GradeSum) Size(int[] grades) =>
        (grades.Length - grades.AsSpan().Count(0), grades.Sum());

    // These are all vectors with up to k components outside their best state, for the largest k within the limit.
    private static int[][] EnumerateSmallestVectors(ScenarioSpace space)
    {
        List<int[]> vectors = [];
        int[][] generation = [new int[space.ComponentCount]];
        while (generation.Length > 0 && vectors.Count + generation.Length <= MaxEnumeratedVectors)
        {
            vectors.AddRange(generation);
            var withOneMore =
                from grades in generation
                let last = grades.AsSpan().LastIndexOfAnyExcept(0)
                from component in space.Degradable
                where component > last
                from grade in Enumerable.Range(1, space.States[component].Length - 1)
                select ScenarioSpace.WithGrade(grades, [component], grade);
            generation = [.. withOneMore.Take(MaxEnumeratedVectors)];
        }

        return [.. vectors.Order(BySize)];
    }
}
