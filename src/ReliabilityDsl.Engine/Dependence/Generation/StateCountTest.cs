namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Shows by independent random walks that a chain has more states than its limit, long before that many are generated.
/// If f₁ states hold one walk and f₂ states hold two, there are at least about f₁² / 2f₂ states, whatever the
/// distribution of the walks is (Chao's bound, from the Cauchy-Schwarz inequality).
/// </summary>
internal sealed class StateCountTest
{
    // The probability that one comparison refuses a chain that fits is about exp(−Deviations² / 2), or 2e-11.
    private const double Deviations = 7;

    // The walks end when a round no longer raises the bound by this factor.
    private const double MinProgress = 1.1;

    // In each round, a walk gets this many chances of 1/2 to move. So the walks spread over several depths.
    private const int ChancesPerRound = 4;
    private const int Final = -1;

    private readonly GroupModel model;
    private readonly ChainOptions options;
    private readonly CanonicalForm form;
    private readonly Instant instant;
    private readonly EnabledClocks clocks;
    private readonly StateStore visited;
    private readonly ResourceBudget budget;
    private readonly int[] cells;

    // The seed is fixed, so that a model is always treated alike.
    private readonly Random random = new(1);

    private StateCountTest(GroupModel model, ChainOptions options, CanonicalForm form, MemoryLease memory)
    {
        this.model = model;
        this.options = options;
        this.form = form;
        budget = memory.Budget;
        instant = new Instant(model, form.Lumping, form.IsHeld, Identify);
        clocks = new EnabledClocks(model, form, instant);
        visited = form.CreateStore(instant.Queues, memory);
        cells = new int[model.CellCount];
    }

    /// <summary>Whether the chain has been shown to exceed <see cref="ChainOptions.MaxStates"/>.</summary>
    /// <param name="model">The group.</param>
    /// <param name="options">The chain.</param>
    /// <param name="store">The states that have been generated.</param>
    /// <param name="firstStart">The walks start in the states from this one on.</param>
    /// <param name="walkCount">More walks detect a chain that is closer to the limit.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public static bool ExceedsLimit(
        GroupModel model, ChainOptions options, StateStore store, int firstStart, int walkCount, ResourceBudget budget)
    {
        using var memory = new MemoryLease(budget);
        return new StateCountTest(model, options, new CanonicalForm(model, options), memory)
            .Run(store, firstStart, walkCount);
    }

    private bool Run(StateStore store, int firstStart, int walkCount)
    {
        var positions = new int[walkCount];
        for (var walk = 0; walk < walkCount; walk++)
        {
            model.ReadState(store, random.Next(firstStart, store.Count), cells);
            positions[walk] = (int)Identify(cells);
        }

        for (var previous = 0.0; ;)
        {
            for (var i = 0; i < ChancesPerRound * walkCount; i++)
            {
                ref var position = ref positions[i / ChancesPerRound];
                position = position != Final && random.Next(2) == 0 ? Move(position) : position;
            }

            // The square root of a Poisson count has the standard deviation 1/2.
            int[] counts = [.. positions.CountBy(position => position).Select(entry => entry.Value)];
            var singles = Math.Max(Math.Sqrt(counts.AsSpan().Count(1)) - Deviations / 2, 0);
            var pairs = Math.Sqrt(counts.AsSpan().Count(2)) + Deviations / 2;
            var bound = Math.Pow(singles, 4) / (2 * pairs * pairs);
            if (bound > options.MaxStates || bound <= MinProgress * previous)
            {
                return bound > options.MaxStates;
            }

            previous = bound;
        }
    }

    // A walk stays where it is rather than enter the final state, in which all walks would coincide.
    private int Move(int state)
    {
        budget.SpendSteps(1);
        model.ReadState(visited, state, cells);
        var enabled = clocks.List(cells);
        if (enabled.IsEmpty)
        {
            return state;
        }

        clocks.Expire(cells, enabled[random.Next(enabled.Length)]);
        var results = instant.Results;
        return (int)results[random.Next(results.Length)].Result is var next and not Final ? next : state;
    }

    private long Identify(int[] next)
    {
        if (form.Find(next, instant.Queues, visited) is >= 0 and var known)
        {
            return known;
        }

        return options.HasFinalState && options.IsFinal(options.Output(next)) ? Final : visited.AddLastSought();
    }
}
