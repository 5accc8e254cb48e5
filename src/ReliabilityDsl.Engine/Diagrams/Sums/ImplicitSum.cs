namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// The MDD of a function of a sum of independent terms, without stored nodes. A node is a layer and a partial sum, and
/// an edge adds the value of that layer's term. So a pass over one layer is a convolution.
/// </summary>
/// <remarks>
/// All values are on an integer grid. An <i>offset</i> is a value of a term less its lowest value, and a <i>total</i>
/// is a sum of offsets. A <i>run</i> is a range of totals for which the module has one value. A total that cannot
/// occur belongs to the run before it.
/// </remarks>
/// <param name="buildMdd">Builds the same function with stored nodes, and with the same layers.</param>
internal sealed class ImplicitSum(Func<ResourceBudget, Mdd> buildMdd)
{
    // A run has its start and rank. Its value is also held as a level, as a double, and in the two tails.
    private const long BytesPerRun = 80;

    private volatile Mdd? stored;

    public required SumTerms Terms { get; init; }

    /// <summary>The first total of each run, in ascending order. There are at least two runs.</summary>
    public required int[] RunStarts { get; init; }

    /// <summary>For each run, the rank of the module's value. Adjacent runs have different ranks.</summary>
    public required int[] RunRanks { get; init; }

    /// <summary>An estimate of the number of edges that the stored MDD has.</summary>
    public required long EdgeCount { get; init; }

    /// <summary>An estimate of the memory that its values need in an analysis.</summary>
    public long ByteCount => BytesPerRun * RunStarts.Length;

    /// <summary>The last total of the first run.</summary>
    public int Floor => RunStarts[1] - 1;

    /// <summary>The first total of the last run.</summary>
    public int Ceiling => RunStarts[^1];

    /// <summary>Returns the total after the last one of a run.</summary>
    public int EndOf(int run) => run + 1 < RunStarts.Length ? RunStarts[run + 1] : Terms.MaxTotal + 1;

    public int RunOf(int total) =>
        Array.BinarySearch(RunStarts, total) is var index && index < 0 ? ~index - 1 : index;

    /// <summary>Returns the MDD with stored nodes, for the algorithms that need them. It is built once.</summary>
    /// <exception cref="LimitException">The budget is exceeded.</exception>
    public Mdd StoreNodes(ResourceBudget budget) => stored ??= buildMdd(budget);

    /// <summary>Returns the rank of the module's value, given the variable of each layer and its rank.</summary>
    public int Evaluate(int[] inputs, int[] ranks)
    {
        var total = 0;
        for (var layer = 0; layer < inputs.Length; layer++)
        {
            total += Terms.Offsets[layer][ranks[inputs[layer]]];
        }

        return RunRanks[RunOf(total)];
    }

    /// <summary>Marks the ranks that the module can have if the terms take only some of their values.</summary>
    /// <param name="isPossible">Gets a layer and a rank of its term. Each term must have a possible rank.</param>
    /// <param name="ranks">Receives the marks.</param>
    /// <param name="budget">The limit on time.</param>
    public void MarkPossibleRanks(Func<int, int, bool> isPossible, Span<bool> ranks, ResourceBudget budget)
    {
        var totals = new ReachableTotals(Terms.MaxTotal, Floor, Ceiling, budget);
        foreach (var layer in Terms.Order)
        {
            totals.Add([.. Terms.Offsets[layer].Where((_, rank) => isPossible(layer, rank))], Terms.RangeOf(layer));
        }

        var run = 0;
        for (var total = totals.Next(0); total != ReachableTotals.None; total = totals.Next(EndOf(run)))
        {
            while (EndOf(run) <= total)
            {
                run++;
            }

            ranks[RunRanks[run]] = true;
        }
    }

    /// <summary>
    /// Lists where the module's rank changes if a shift is added to the total, with the ranks before and after. Each
    /// range refers to the lower of the two totals, and excludes its end.
    /// </summary>
    public IEnumerable<(int Start, int End, int Before, int After)> FindChanges(int shift)
    {
        var distance = Math.Abs(shift);
        var lowerRun = 0;
        var upperRun = RunOf(distance);
        for (var start = 0; upperRun < RunStarts.Length;)
        {
            var end = Math.Min(EndOf(lowerRun), EndOf(upperRun) - distance);
            var lower = RunRanks[lowerRun];
            var upper = RunRanks[upperRun];
            if (lower != upper)
            {
                yield return shift > 0 ? (start, end, lower, upper) : (start, end, upper, lower);
            }

            lowerRun += end == EndOf(lowerRun) ? 1 : 0;
            upperRun += end == EndOf(upperRun) - distance ? 1 : 0;
            start = end;
        }
    }

    /// <summary>
    /// Returns the pairs of different ranks that the module can have for a pair of ranks of one term. Some of them may
    /// be impossible.
    /// </summary>
    /// <param name="termPairs">For each layer, the pairs of ranks of its term.</param>
    /// <param name="memory">The lease that pays for the result.</param>
    public KeyIndex FindRankPairs((int First, int Second)[][] termPairs, MemoryLease memory)
    {
        var pairs = new KeyIndex();
        foreach (var shift in Terms.GroupByShift(termPairs).Keys)
        {
            var countBefore = pairs.Count;
            foreach (var (_, _, before, after) in FindChanges(shift))
            {
                pairs.GetOrAdd(KeyIndex.Pack(before, after));
            }

            memory.ReserveBytes((long)KeyIndex.BytesPerKey * (pairs.Count - countBefore));
            memory.Budget.SpendSteps(RunStarts.Length);
        }

        return pairs;
    }
}
