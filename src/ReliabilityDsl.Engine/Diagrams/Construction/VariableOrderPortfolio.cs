using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Builds a module in a good order of its inputs. No rule finds one every time, so when the natural order proves slow, rivals are built
/// beside it in rounds, and those that have come farthest get the most work. Work is counted in steps, so the winner is always the same.
/// </summary>
internal sealed class VariableOrderPortfolio(ModuleGraph part, Func<Gate, Rational[]> valuesOf, ResourceBudget budget) : IDisposable
{
    private const long HeadStart = 40_000;
    private const int Leaders = 2;

    private readonly List<Runner> runners = [];

    public static (Gate[] Order, Mdd Diagram, Rational[] Values) Build(ModuleGraph part, Func<Gate, Rational[]> valuesOf, ResourceBudget budget)
    {
        using var race = new VariableOrderPortfolio(part, valuesOf, budget);
        var winner = race.Winner();
        race.runners.FindAll(runner => runner != winner).ForEach(runner => runner.Dispose());
        var (diagram, values) = winner.Builder!.Finish();
        return (Array.ConvertAll(winner.Order, place => part.Gates[place]), diagram, values);
    }

    public void Dispose() => runners.ForEach(runner => runner.Dispose());

    private Runner Winner()
    {
        // A flow has chosen its order already, and where no input is shared the order hardly matters.
        var first = Enter(() => VariableOrdering.AsWritten(part));
        first.Advance(part.HasFlow || !part.HasSharedGates ? long.MaxValue : HeadStart);
        if (!first.IsDone && first.Failure is null)
        {
            VariableOrdering.Alternatives(part).ForEach(order => Enter(order));
        }

        for (var (round, stride) = (0, HeadStart); ; round++, stride += stride / 3)
        {
            if (runners.Find(runner => runner.IsDone) is { } winner)
            {
                return winner;
            }

            // Those that have yet to start go first, then those with the most gates built.
            var field = runners.Where(runner => runner.Failure is null)
                .OrderByDescending(runner => runner.Builder?.CompletedGates ?? int.MaxValue).ToList();
            if (field.Count == 0)
            {
                throw runners[0].Failure!;
            }

            // Now and then one that lags gets the second turn, in case it has only met its hardest gate early.
            var turns = field.Count > Leaders && round % 3 == 2 && field[1].Builder is not null
                ? [field[0], field[Leaders..].MinBy(runner => runner.Steps)!]
                : field[..Math.Min(Leaders, field.Count)];
            ParallelJobs.Run(turns.Count, turn => turns[turn].Advance(stride));
            budget.Progress?.Invoke("building the diagram", (double)(field[0].Builder?.CompletedGates ?? 0) / part.Gates.Length);
        }
    }

    private Runner Enter(Func<int[]> order)
    {
        runners.Add(new Runner(part, order, valuesOf, new MemoryLease(budget)));
        return runners[^1];
    }

    private sealed class Runner(ModuleGraph part, Func<int[]> order, Func<Gate, Rational[]> valuesOf, MemoryLease memory) : IDisposable
    {
        public int[] Order => field ??= order();

        public ModuleMddBuilder? Builder { get; private set; }

        public long Steps { get; private set; }

        public bool IsDone { get; private set; }

        /// <summary>The limit that put it out of the race. Its memory is then free for the others.</summary>
        public LimitException? Failure { get; private set; }

        public void Advance(long steps)
        {
            try
            {
                Builder ??= new ModuleMddBuilder(part, Order, Array.ConvertAll(Order, place => valuesOf(part.Gates[place])), memory);
                (IsDone, Steps) = (Builder.Advance(steps), Steps + steps);
            }
            catch (LimitException limit)
            {
                Failure = limit;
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
