namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>
/// The frequency at a time t of a jump with a steep clock. Much of it comes from stays too young for runs to meet often.
/// </summary>
/// <remarks>
/// A jump falls at t if any one random stay on the way to it ends at just the right time, so the hazard of any one of them gives the
/// density. Here that is the last <i>long</i> one: a stay that outlasts a usual stay, or all the random stays before it together, as the
/// first always does. A long stay is not young, so its hazard is moderate. The short and fixed stays after it, its <i>sequel</i>, are
/// drawn apart from the path, and the path is read that much before t. Every way to the jump counts once, so there is no bias.
/// </remarks>
internal sealed class SingularHazardEstimator(SimulatedProcess chain, ProcessTable chains, double horizon)
{
    private readonly double usualStay = Math.Max(
        1 / chain.EventRate,
        chains.ExitsOf(chain).Where(exit => exit.Clock.IsSteep && exit.Chance > 0).Max(exit => exit.Time / exit.Chance));

    private readonly int[] origins =
        [.. chains.ExitsOf(chain).Where(exit => !exit.Clock.IsFixed).Select(exit => exit.To).Distinct()];

    private readonly HashSet<int> steepStates = [.. chains.ExitsOf(chain).Where(exit => exit.Clock.IsSteep).Select(exit => exit.From)];
    private readonly List<Sequel> sequels = [];

    /// <summary>Whether a steep clock can be started at a random time. If not, its age is known.</summary>
    public static bool Matter(SimulatedProcess chain, ProcessTable chains) => chains.ExitsOf(chain)
        .Where(exit => exit.Clock.IsSteep && exit.Chance > 0).Select(exit => exit.From)
        .Intersect(chain.Kind.StatePairs.Select(jump => jump.To)).Any();

    /// <summary>For a new run, walks on from every state that a random stay can lead to, until a stay is surely long.</summary>
    /// <returns>About how many steps that took, and each reading of the sequels will.</returns>
    public long DrawSequels(ref RandomStream random)
    {
        sequels.Clear();
        var stays = 0L;
        foreach (var origin in origins)
        {
            for (var sequel = new Sequel(origin, origin, 0, 0, 0); sequel.Length <= horizon;)
            {
                if (steepStates.Contains(sequel.To))
                {
                    sequels.Add(sequel);
                }

                var stay = chains.Enter(chain.FirstStage + sequel.To, ref random, out var exit);
                var isFixed = chains.Transitions[exit].Clock.IsFixed;
                if (!isFixed && stay >= usualStay)
                {
                    break;
                }

                sequel = ++stays < SamplePath.MostStays
                    ? sequel.Then(stay, isFixed, chains.Transitions[exit].To)
                    : throw SamplePath.TooLong(SamplePath.MostStays);
            }
        }

        return 10 * (origins.Length + stays);
    }

    /// <summary>The estimate for an exit with a steep clock.</summary>
    public double Frequency(int exit, double time, SamplePath trail, ref RandomStream random)
    {
        ref readonly var way = ref chains.Transitions[exit];
        var (stage, (state, age, elapsed)) = (chains.States[chain.FirstStage + way.From], trail.At(time));
        var ofLongStay = state == way.From && IsLong(age, elapsed) ? chains.Hazard(stage, exit, age) : 0;
        if (time == 0)
        {
            return ofLongStay;
        }

        // The last stay is drawn short and weighted, so that even a rare exit shows in every run.
        var limit = Math.Min(usualStay, time);
        var (last, entries) = (way.Clock.DrawBelow(limit, ref random), 0.0);
        foreach (var sequel in sequels)
        {
            entries += sequel.To == way.From ? Beginnings(sequel.Then(last, isFixed: false, way.To), time, trail) : 0;
        }

        return ofLongStay + entries * way.Clock.ChanceBy(limit) * chains.ChanceOfWinning(stage, exit, last);
    }

    private bool IsLong(double age, double elapsed) => age >= Math.Min(usualStay, elapsed);

    // The rate at which a long stay of the path ends in the sequel's first state, just in time for the sequel to end at this time.
    private double Beginnings(Sequel sequel, double time, SamplePath trail)
    {
        var ((state, age, elapsed), rate) = (trail.At(time - sequel.Length), 0.0);
        if (sequel.Length <= time && IsLong(age, elapsed) && sequel.Lead < elapsed + age)
        {
            var stage = chains.States[chain.FirstStage + state];
            for (var exit = stage.First; exit < stage.First + stage.Count; exit++)
            {
                rate += chains.Transitions[exit].To == sequel.From ? chains.Hazard(stage, exit, age) : 0;
            }
        }

        return rate;
    }

    /// <summary>Stays that follow each other, none of them random and as long as a usual stay.</summary>
    /// <param name="From">The state of the first.</param>
    /// <param name="To">The state that the last leads to.</param>
    /// <param name="Length">Of them all.</param>
    /// <param name="Elapsed">The length of the random ones.</param>
    /// <param name="Lead">None of them is long if the random stays before the first have lasted longer than this.</param>
    private readonly record struct Sequel(int From, int To, double Length, double Elapsed, double Lead)
    {
        public Sequel Then(double stay, bool isFixed, int to) => isFixed
            ? this with { To = to, Length = Length + stay }
            : new(From, to, Length + stay, Elapsed + stay, Math.Max(Lead, stay - Elapsed));
    }
}
