using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// For one component type, about the probability that it goes from one state to another within a recovery time, by the
/// most probable way. It assumes that the conditions of its transitions hold, and that all speeds are 1.
/// </summary>
internal sealed class StateDistances
{
    // Products of many such probabilities stay within the range of a double.
    private const double MinProbability = 1e-20;

    private readonly RareStateProfile profile;
    private readonly List<(int To, double Probability, int Order)>[] steps;

    // The longest recovery time, during which the type may also move among its common states.
    private readonly double window;

    public StateDistances(RareStateProfile profile)
    {
        this.profile = profile;
        var (_, _, _, _, states, initial) = profile.Component;
        window = 1 / profile.RecoveryRates.Where(rate => rate > 0).DefaultIfEmpty(1 / profile.Horizon).Min();
        IsPrimary = Array.ConvertAll(profile.IsRare, isRare => !isRare);
        steps = [.. states.Select(ListSteps)];

        // A rare initial state counts as one step from the common states.
        foreach (var (to, probability) in initial?.Probabilities.Index().Where(entry => entry.Item > 0) ?? [])
        {
            IsPrimary[to] = true;
            foreach (var from in Enumerable.Range(0, states.Length).Where(each => !profile.IsRare[each]))
            {
                steps[from].Add((to, profile.IsRare[to] ? probability : 0, 1));
            }
        }

        Probabilities = new double[states.Length];
        Readiness = new double[states.Length];
        Orders = new int[states.Length];
        Rows = new double[states.Length][];
        var largest = new double[states.Length];
        for (var from = 0; from < states.Length; from++)
        {
            (Rows[from], var orders) = FindWaysFrom(from);
            for (var to = 0; to < states.Length && !profile.IsRare[from]; to++)
            {
                Probabilities[to] += profile.Fractions[from] * Rows[from][to];
                Orders[to] = Rows[from][to] > largest[to] ? orders[to] : Orders[to];
                largest[to] = Math.Max(largest[to], Rows[from][to]);
            }
        }

        for (var state = 0; state < states.Length; state++)
        {
            Readiness[state] = Probabilities[state] / largest[state];
        }
    }

    /// <summary>By two states: the probability of going from the first to the second.</summary>
    public double[][] Rows { get; }

    /// <summary>By state: the average of the <see cref="Rows"/> over the common states.</summary>
    public double[] Probabilities { get; }

    /// <summary>By state: about the fraction of the time in the common states that are closest to it.</summary>
    public double[] Readiness { get; }

    /// <summary>By state: the number of rare steps on the most probable way into it.</summary>
    public int[] Orders { get; }

    /// <summary>By state: whether it is entered by chance, and not only as the sure result of other changes.</summary>
    public bool[] IsPrimary { get; }

    private static int OrderOf(double probability) => probability <= RareStateProfile.MaxRareOutcome ? 1 : 0;

    private List<(int To, double Probability, int Order)> ListSteps(KernelState state, int from)
    {
        List<(int, double, int)> found = [];
        foreach (var (slot, clock) in state.Clocks.Index())
        {
            var choice = RareStateProfile.ProbabilityOf(state, slot);
            var isFailure = profile.IsFailure(from, clock.To, clock.Time.Mean);
            var isRecovery = profile.IsRare[from] && !isFailure;
            var probability = choice * (isRecovery ? 1 : ProbabilityOfExpiry(clock, clock.To));
            var isChosenLate = isFailure && state.CanChooseLate;
            found.Add((clock.To, probability, (isFailure ? 1 : 0) + (isChosenLate ? 0 : OrderOf(choice))));
            IsPrimary[clock.To] |= choice > 0;
        }

        var jumps = state.Conditional.Select(jump => (jump.Choice, Event: (KernelEvent?)null))
            .Concat(state.OnEvents.Select(jump => (jump.Choice, (KernelEvent?)profile.Events[jump.Trigger])));
        foreach (var (choice, shared) in jumps)
        {
            foreach (var (to, probability) in choice.Targets.Zip(choice.Probabilities))
            {
                var factor = shared?.Clock is { } clock ? ProbabilityOfExpiry(clock, to) : 1;
                found.Add((to, probability * factor, (shared?.Clock is null ? 0 : 1) + OrderOf(probability)));
                IsPrimary[to] |= probability > 0 && (probability < 1 || shared is { Condition: KernelClock.None });
            }
        }

        return found;
    }

    // The average rate of the clock, times the time that its target lasts.
    private double ProbabilityOfExpiry(KernelClock clock, int to)
    {
        var time = Math.Min(clock.Time.Mean, profile.Horizon);
        var rate = Math.Min(clock.Time.CumulativeHazard(time), 1) / time;
        return Math.Min(rate * (profile.IsRare[to] ? 1 / profile.RecoveryRates[to] : window), 1);
    }

    private (double[] Probabilities, int[] Orders) FindWaysFrom(int start)
    {
        var probabilities = Array.ConvertAll(steps, _ => MinProbability);
        var orders = new int[steps.Length];
        probabilities[start] = 1;
        RareStateProfile.RepeatUntilStable(steps.Length, from =>
        {
            var isRaised = false;
            foreach (var (to, probability, order) in steps[from])
            {
                if (probabilities[from] * probability > probabilities[to])
                {
                    probabilities[to] = probabilities[from] * probability;
                    orders[to] = orders[from] + order;
                    isRaised = true;
                }
            }

            return isRaised;
        });
        return (probabilities, orders);
    }
}
