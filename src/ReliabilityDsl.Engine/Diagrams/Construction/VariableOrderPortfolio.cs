using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Builds the MDD of a module with a portfolio of variable orders, because no single heuristic is always good. If the
/// written order is slow, the other orders are built beside it in rounds. The attempts that have completed the most
/// gates get the most work. Work is counted in steps and not in time, so the result is deterministic.
/// </summary>
internal sealed class VariableOrderPortfolio(ModuleGraph module, Func<Gate, Rational[]> valuesOf, ResourceBudget budget)
    : IDisposable
{
    // The schedule is heuristic. The written order first runs alone for the initial steps. Each round is then one third
    // longer than the last, and every third round gives one of its turns to an attempt that is behind.
    private const long InitialSteps = 40_000;
    private const int StepGrowthDivisor = 3;
    private const int AttemptsPerRound = 2;
    private const int ExplorationPeriod = 3;

    private readonly List<Attempt> attempts = [];

    /// <summary>Returns the inputs from the top layer down, the MDD, and the values of its terminals.</summary>
    public static (Gate[] Order, Mdd Mdd, Rational[] Values) Build(
        ModuleGraph module, Func<Gate, Rational[]> valuesOf, ResourceBudget budget)
    {
        using var portfolio = new VariableOrderPortfolio(module, valuesOf, budget);
        var winner = portfolio.RunUntilOneCompletes();
        portfolio.attempts.FindAll(attempt => attempt != winner).ForEach(attempt => attempt.Dispose());
        var (mdd, values) = winner.Builder!.Finish();
        return (Array.ConvertAll(winner.Order, input => module.Gates[input]), mdd, values);
    }

    public void Dispose() => attempts.ForEach(attempt => attempt.Dispose());

    // Sometimes the attempt with the fewest steps gets the second turn, in case it only met its hardest gate early.
    private static List<Attempt> SelectForRound(List<Attempt> ranking, int round)
    {
        var explores = ranking.Count > AttemptsPerRound
            && round % ExplorationPeriod == ExplorationPeriod - 1
            && ranking[1].Builder is not null;
        return explores
            ? [ranking[0], ranking[AttemptsPerRound..].MinBy(attempt => attempt.Steps)!]
            : ranking[..Math.Min(AttemptsPerRound, ranking.Count)];
    }

    private Attempt RunUntilOneCompletes()
    {
        // The links of a flow are already ordered, and in a tree the order hardly matters.
        var asWritten = AddAttempt(() => VariableOrdering.AsWritten(module));
        asWritten.Advance(module.HasFlow || !module.HasSharedGates ? long.MaxValue : InitialSteps);
        if (!asWritten.IsComplete && asWritten.ExceededLimit is null)
        {
            VariableOrdering.Alternatives(module).ForEach(computeOrder => AddAttempt(computeOrder));
        }

        var steps = InitialSteps;
        for (var round = 0; ; round++)
        {
            if (attempts.Find(attempt => attempt.IsComplete) is { } winner)
            {
                return winner;
            }

            RunRound(round, steps);
            steps += steps / StepGrowthDivisor;
        }
    }

    private void RunRound(int round, long steps)
    {
        // Attempts that have not started come first, and then those with the most completed gates.
        var ranking = attempts
            .Where(attempt => attempt.ExceededLimit is null)
            .OrderByDescending(attempt => attempt.Builder?.CompletedGates ?? int.MaxValue)
            .ToList();
        if (ranking.Count == 0)
        {
            throw attempts[0].ExceededLimit!;
        }

        var selected = SelectForRound(ranking, round);
        ParallelJobs.Run(selected.Count, i => selected[i].Advance(steps));
        var completedGates = ranking[0].Builder?.CompletedGates ?? 0;
        budget.Progress?.Invoke(ModuleTreeBuilder.ProgressLabel, (double)completedGates / module.Gates.Length);
    }

    private Attempt AddAttempt(Func<int[]> computeOrder)
    {
        attempts.Add(new Attempt(module, computeOrder, valuesOf, new MemoryLease(budget)));
        return attempts[^1];
    }

    /// <summary>The construction of the MDD in one variable order.</summary>
    private sealed class Attempt(
        ModuleGraph module, Func<int[]> computeOrder, Func<Gate, Rational[]> valuesOf, MemoryLease memory) : IDisposable
    {
        public int[] Order => field ??= computeOrder();

        /// <summary>The builder, or null before the first turn and after the attempt has ended.</summary>
        public ModuleMddBuilder? Builder { get; private set; }

        public long Steps { get; private set; }

        public bool IsComplete { get; private set; }

        /// <summary>The limit that ended this attempt, if any. Its memory is then free for the others.</summary>
        public LimitException? ExceededLimit { get; private set; }

        public void Advance(long steps)
        {
            try
            {
                Builder ??= new ModuleMddBuilder(
                    module, Order, Array.ConvertAll(Order, input => valuesOf(module.Gates[input])), memory);
                IsComplete = Builder.Advance(steps);
                Steps += steps;
            }
            catch (LimitException limit)
            {
                ExceededLimit = limit;
                Dispose();
            }
        }

        public void Dispose()
        {
            Builder = null;
            memory.Dispose();
        }
    }
}
