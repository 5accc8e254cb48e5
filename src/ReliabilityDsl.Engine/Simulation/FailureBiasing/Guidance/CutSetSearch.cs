using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// A random search for minimal cut sets: states of components which fail the system, once the immediate transitions
/// have followed. It knows no times, and it need not find them all.
/// </summary>
/// <remarks>
/// Each pass puts the components in a random order, and finds a cut set by bisection. It then drops one member, and
/// looks again. So it also reaches a cut set that many smaller ones hide.
/// </remarks>
internal sealed class CutSetSearch
{
    private const long MaxSteps = 2_000_000;
    private const int MaxCutSets = 1000;

    // The search ends after this many attempts without a new cut set, plus twice the number that it has.
    private const int MinIdleAttempts = 40;

    // The list counts as complete if at most this fraction of the finds were made only once (Good and Turing).
    private const double MaxUnseenShare = 0.1;

    private readonly Func<ObservedPath> createPath;
    private readonly RareStateProfile[] profiles;
    private readonly double threshold;

    // By component: the states that can be in a cut set, from the most probable.
    private readonly int[][] candidates;
    private readonly Dictionary<string, ((int Component, int State)[] Members, int Finds)> found = [];
    private RandomStream random = new(0, 0);
    private ObservedPath path;
    private long moves;
    private int idleAttempts;

    /// <param name="createPath">Creates a path of the model.</param>
    /// <param name="states">The rare states.</param>
    /// <param name="threshold">The system has failed if φ is below this.</param>
    /// <param name="cancellation">Cancels the search.</param>
    public CutSetSearch(
        Func<ObservedPath> createPath, StateRarity states, double threshold, CancellationToken cancellation)
    {
        this.createPath = createPath;
        this.threshold = threshold;
        profiles = states.Profiles;
        path = StartPath(createPath());
        candidates =
        [
            .. profiles.Select((profile, component) => Enumerable.Range(0, profile.IsRare.Length)
                .Where(state => profile.Distances.IsPrimary[state] && state != path.States[component])
                .OrderByDescending(state => profile.Distances.Probabilities[state])
                .ToArray()),
        ];
        while (idleAttempts < MinIdleAttempts + 2 * found.Count && Steps < MaxSteps && found.Count < MaxCutSets)
        {
            cancellation.ThrowIfCancellationRequested();
            idleAttempts++;
            TryPass();
        }
    }

    public IEnumerable<(int Component, int State)[]> CutSets => found.Values.Select(each => each.Members);

    /// <summary>Whether the search seems to have found nearly all cut sets.</summary>
    public bool IsExhausted =>
        found.Values.Count(each => each.Finds == 1) <= MaxUnseenShare * found.Values.Sum(each => each.Finds);

    public long Steps => SimulationKernel.StepsPerEvent * moves / 4 + path.Evaluator.Steps;

    /// <summary>Whether the step of a pass may still be taken. The first cut set is always completed.</summary>
    private bool HasStepsLeft => Steps < MaxSteps || found.Count == 0;

    private static ObservedPath StartPath(ObservedPath created)
    {
        created.Kernel.Chooser = (_, choice) => Array.IndexOf(choice.Probabilities, choice.Probabilities.Max());
        created.Start(seed: 0);
        return created;
    }

    private int RandomBelow(int limit) => (int)(random.Uniform() * limit);

    private bool Fails(List<(int Component, int State)> cut)
    {
        moves += cut.Count + 1;
        return path.TryMoves(CollectionsMarshal.AsSpan(cut)) < threshold;
    }

    // The search puts states together that the model may never reach, and in which it need not be defined.
    private void TryPass()
    {
        try
        {
            RunPass();
        }
        catch (ModelException)
        {
            moves += path.Kernel.Instant.Moves.Count + path.Evaluator.Steps;
            path = StartPath(createPath());
        }
    }

    private void RunPass()
    {
        // Most passes take the lowest value of each component, because a cut set may need them all.
        var takesLowest = random.Uniform() < 0.7;
        var isInputLowest = random.Uniform() < 0.5;
        SetInputs(isInputLowest);
        List<(int Component, int State)> order = [];
        foreach (var (component, states) in candidates.Index().Where(entry => entry.Item.Length > 0))
        {
            var ranks = path.Kernel.Model.Components[component].Type.Rank;
            var lowest = states.Min(state => ranks[state]);
            var allowed = takesLowest ? Array.FindAll(states, state => ranks[state] == lowest) : states;
            order.Insert(RandomBelow(order.Count + 1), (component, allowed[RandomBelow(allowed.Length)]));
        }

        while (HasStepsLeft && FindCutSet(order) is [_, ..] cut)
        {
            var dropped = cut[RandomBelow(cut.Count)];
            order.Remove(dropped);
            Relax(cut);
            var key = string.Join(',', cut.Order());
            found[key] = ([.. cut], found.GetValueOrDefault(key).Finds + 1);
            idleAttempts = found[key].Finds == 1 ? 0 : idleAttempts + 1;
        }
    }

    // A failure may need a calendar to have some value, such as a high demand.
    private void SetInputs(bool isLowest)
    {
        foreach (var input in path.Kernel.Model.Inputs)
        {
            path.Evaluator.StageInput(input.Variable, isLowest ? 0 : RandomBelow(input.Space.Values.Length));
        }

        path.Evaluator.Commit();
    }

    // The last move of the shortest start of the order that fails is necessary. The moves before it hold the others.
    private List<(int Component, int State)>? FindCutSet(List<(int Component, int State)> order)
    {
        if (!Fails(order))
        {
            return null;
        }

        List<(int Component, int State)> cut = [];
        for (var high = order.Count; high > 0 && !Fails(cut); high--)
        {
            for (var low = 0; high - low > 1;)
            {
                var middle = (low + high) / 2;
                (low, high) = Fails([.. order[..middle], .. cut]) ? (low, middle) : (middle, high);
            }

            cut.Insert(0, order[high - 1]);
        }

        return cut;
    }

    // Replaces each state by the most probable one in which the system still fails.
    private void Relax(List<(int Component, int State)> cut)
    {
        for (var i = 0; i < cut.Count; i++)
        {
            var (component, original) = cut[i];
            foreach (var state in candidates[component])
            {
                cut[i] = (component, state);
                if (state == original || Fails(cut))
                {
                    break;
                }
            }
        }
    }
}
