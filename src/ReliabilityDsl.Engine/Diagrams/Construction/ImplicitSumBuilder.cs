using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Recognises a module that is a function of one sum of its inputs, or of a k-out-of-n gate, and builds its
/// <see cref="ImplicitSum"/> if that is cheaper than a stored MDD.
/// </summary>
internal sealed class ImplicitSumBuilder
{
    private const int MaxTotal = 1 << 26;

    // These limits were chosen by measurement. A small or narrow MDD is stored, because its passes serve four inputs at
    // once. A convolution also visits the sums that cannot occur, but each costs far less than a node. The limits are
    // wider if the construction of the stored MDD would be slow.
    private const long MinEdges = 20_000, MinSlowEdges = 2_000_000;
    private const long MinEdgesPerTerm = 200, MinSlowEdgesPerTerm = 32;
    private const long MaxCellsPerEdge = 12, MaxCellsPerSlowEdge = 200;

    // The search for the partial sums ends early if they are still sparse after this many cells.
    private const long CellsBeforeGivingUp = 1 << 28;

    // What the frontier construction spends on one edge.
    private const long StepsPerEdge = 3;

    // Interval arithmetic looks for constant parts of the function down to this width.
    private const int MinIntervalWidth = 64;

    private readonly SumTerms terms;
    private readonly GridFunction function;
    private readonly MemoryLease memory;
    private readonly int floor;
    private readonly int ceiling;
    private readonly ReachableTotals totals;
    private int[] runStarts = [];
    private Rational[] runValues = [];
    private int runCount;
    private long spentSteps;

    private ImplicitSumBuilder(SumTerms terms, GridFunction function, MemoryLease memory)
    {
        this.terms = terms;
        this.function = function;
        this.memory = memory;
        (floor, ceiling) = function.FindSaturationPoints(terms.MaxTotal);
        memory.ReserveBytes(ceiling / 8);
        totals = new ReachableTotals(terms.MaxTotal, floor, ceiling, memory.Budget);
    }

    /// <summary>Returns the module, or null if its MDD should be stored. The inputs are indices of its gates.</summary>
    public static Module? TryBuild(ModuleGraph module, Func<Gate, Rational[]> valuesOf, ResourceBudget budget)
    {
        var inner = module.Dominators[^1];
        var gate = module.Gates[inner];
        if (gate.Kind is not (GateKind.Sum or GateKind.AtLeast) || !HasManyPaths(module, inner, valuesOf))
        {
            return null;
        }

        var order = Array.FindAll(module.Operands[inner], module.IsInput);
        var values = Array.ConvertAll(order, input => valuesOf(module.Gates[input]));
        if (new HashSet<int>(order).Count < order.Length
            || GridFunction.TryCreate(gate, module.Root, values, MaxTotal) is not var (function, offsets))
        {
            return null;
        }

        using var memory = new MemoryLease(budget);
        var builder = new ImplicitSumBuilder(new SumTerms(offsets), function, memory);
        if (builder.FindRuns() is not { } edgeCount)
        {
            budget.SpendSteps(-builder.spentSteps);
            return null;
        }

        var (ranks, moduleValues) = builder.RankRuns();
        var sum = new ImplicitSum(laterBudget => BuildMdd(module, order, values, laterBudget))
        {
            Terms = builder.terms,
            RunStarts = builder.runStarts[..builder.runCount],
            RunRanks = ranks,
            EdgeCount = edgeCount,
        };
        return new Module(order, sum, moduleValues);
    }

    private static Mdd BuildMdd(ModuleGraph module, int[] order, Rational[][] values, ResourceBudget budget)
    {
        using var memory = new MemoryLease(budget);
        var builder = new ModuleMddBuilder(module, order, values, memory);
        builder.Advance(long.MaxValue);
        return builder.Finish().Mdd;
    }

    // Whether all operands are inputs or constants, with enough combinations of values for a large MDD.
    private static bool HasManyPaths(ModuleGraph module, int inner, Func<Gate, Rational[]> valuesOf)
    {
        var paths = 1.0;
        foreach (var operand in module.Operands[inner])
        {
            if (module.Operands[operand].Length > 0)
            {
                return false;
            }

            paths *= module.IsInput(operand) ? valuesOf(module.Gates[operand]).Length : 1;
        }

        return paths >= MinEdges;
    }

    // Returns the estimated number of edges, or null if the MDD should be stored.
    private long? FindRuns()
    {
        if (floor >= ceiling || CountNodes() is not { } nodeCounts)
        {
            return null;
        }

        // A pass convolves each term with a window of half this width, on average. A cell is one product in that.
        var width = Math.Min(ceiling, terms.MaxTotal - floor);
        var cells = terms.Offsets.Sum(offsets => (long)offsets.Length * width) / 2;
        var builtEdges = CountEdges(nodeCounts, double.PositiveInfinity);
        var isSlow = builtEdges >= MinSlowEdges;
        if (builtEdges < Math.Max(MinEdges, (isSlow ? MinSlowEdgesPerTerm : MinEdgesPerTerm) * terms.Order.Length)
            || cells > MaxCellsPerSlowEdge * builtEdges)
        {
            return null;
        }

        AddRuns(0, ceiling);
        var edges = CountEdges(nodeCounts, runCount);
        if (runCount == 1 || (!isSlow && cells > MaxCellsPerEdge * edges))
        {
            return null;
        }

        return edges;
    }

    // For each term in the order of reading, the number of undecided partial sums before it. Null if they are sparse.
    private int[]? CountNodes()
    {
        var counts = new int[terms.Order.Length];
        long cells = 0, edges = 0;
        for (var i = 0; i < counts.Length; i++)
        {
            var offsets = terms.Offsets[terms.Order[i]];
            counts[i] = totals.Count;
            edges += (long)totals.Count * offsets.Length;
            cells += (long)totals.Width * offsets.Length;
            if (cells > CellsBeforeGivingUp + MaxCellsPerSlowEdge * edges)
            {
                return null;
            }

            // A limit on steps is a limit on the size of the MDD, in whichever form.
            memory.Budget.SpendSteps(StepsPerEdge * edges - spentSteps);
            spentSteps = StepsPerEdge * edges;
            totals.Add(offsets, offsets[^1]);
        }

        return counts;
    }

    // Two partial sums share a node unless some sum of the later terms leads them into different runs.
    private long CountEdges(int[] nodeCounts, double runs)
    {
        var edges = 0L;
        var maxNodes = runs;
        for (var i = nodeCounts.Length - 1; i >= 0; i--)
        {
            var arity = terms.Offsets[terms.Order[i]].Length;
            maxNodes *= arity;
            edges += arity * (long)Math.Min(nodeCounts[i], maxNodes);
        }

        return edges;
    }

    // Evaluates the function at the totals in this closed interval that can occur.
    private void AddRuns(int from, int to)
    {
        from = totals.Next(from);
        if (from > to)
        {
            return;
        }

        if (to - from < MinIntervalWidth)
        {
            for (var total = from; total <= to; total = totals.Next(total + 1))
            {
                AddRun(total);
            }

            memory.Budget.SpendSteps(0);
        }
        else if (function.IsConstantOn(from, to))
        {
            AddRun(from);
        }
        else
        {
            AddRuns(from, (from + to) / 2);
            AddRuns((from + to) / 2 + 1, to);
        }
    }

    private void AddRun(int total)
    {
        var value = function.Evaluate(total);
        if (runCount > 0 && value == runValues[runCount - 1])
        {
            return;
        }

        if (runCount == runStarts.Length)
        {
            // A function that has many runs so far probably has one for each total.
            var length = runCount < MinIntervalWidth ? MinIntervalWidth : totals.Count + 2;
            memory.EnsureLength(ref runStarts, length);
            memory.EnsureLength(ref runValues, length);
        }

        runStarts[runCount] = total;
        runValues[runCount++] = value;
    }

    private (int[] Ranks, Rational[] Values) RankRuns()
    {
        var values = runCount == runValues.Length ? runValues : runValues[..runCount];
        int[] runs = [.. Enumerable.Range(0, runCount)];
        var ascendingCount = 1;
        while (ascendingCount < runCount && values[ascendingCount - 1] < values[ascendingCount])
        {
            ascendingCount++;
        }

        if (ascendingCount == runCount)
        {
            return (runs, values);
        }

        Array.Sort(values, runs);
        var ranks = new int[runCount];
        var rank = 0;
        for (var i = 1; i < runCount; i++)
        {
            rank += values[i] == values[rank] ? 0 : 1;
            values[rank] = values[i];
            ranks[runs[i]] = rank;
        }

        return (ranks, values[..(rank + 1)]);
    }
}
