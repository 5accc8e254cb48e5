namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// A randomised search for the most probable minimal cuts, which uses only evaluations of φ. What it finds affects the
/// variance of the estimates, and never their expectation.
/// </summary>
/// <remarks>
/// Annealing can miss a way to fail that is negligible at high temperatures, such as one very reliable component in
/// series with a network. But every cut meets every path set, so a search from random path sets finds such ways.
/// </remarks>
internal sealed class CutSearch(FailureTester tester, CancellationToken cancellation)
{
    private const int MaxKnownCuts = 20_000, MaxPathSets = 8;

    // The search for neighbours stops when a doubling of its tries adds less than this fraction to the probability.
    private const double MinGain = 0.003;
    private const int MinTries = 64;

    // Two cuts are similar if they differ in at most this many components.
    private const int MaxExchanged = 8;

    // A try draws this many related components. One try in so many draws from all components instead.
    private const int RelatedDraws = 24, TriesPerWideTry = 12;

    // The priority of a cut is divided by this when it has had as many tries as it has members.
    private const double PriorityDecay = 1.8;

    private readonly StateDistribution distribution = tester.Distribution;
    private readonly int[] intact = tester.Distribution.CreateIntactVector();
    private readonly int[] order = [.. tester.Distribution.Variable];
    private readonly List<Cut> cuts = [];
    private readonly HashSet<CutMember[]> seen = new(new MemberComparer());
    private readonly PriorityQueue<Cut, double> promising = new();

    // The most probable cut that contains each component. These keep the search going in unlike ways to fail.
    private readonly Cut?[] bestCuts = new Cut?[tester.Distribution.Components.Length];

    // For each component, those that were exchanged together with it between two similar cuts. They may repeat.
    private readonly List<int>[] related = Array.ConvertAll(tester.Distribution.Components, _ => new List<int>());
    private RandomStream random = new(0, 0);
    private double totalProbability;

    /// <summary>Adds a minimal cut that a failed vector contains, and returns its members.</summary>
    public CutMember[] AddCutOf(int[] vector)
    {
        tester.Load(vector);
        return Reduce([]);
    }

    /// <summary>Returns the components of a cut in a failed vector, and those that can replace one of them.</summary>
    public List<int> FindInvolvedComponents(int[] vector)
    {
        List<int> involved = [.. AddCutOf(vector).Select(member => member.Component)];
        if (involved.Count > 0)
        {
            Improve(involved[Below(involved.Count)]);
            involved.AddRange(order.Where(component => tester.IsFailedWith(component, ChooseWorstValue(component))));
        }

        return involved;
    }

    /// <summary>Searches with about this much work, and returns the best cuts.</summary>
    /// <param name="steps">The limit on the work.</param>
    /// <param name="negligible">The search ends early if all cuts together stay below this probability.</param>
    public KnownCuts Run(double steps, double negligible)
    {
        var start = tester.Steps;
        for (var pathSet = 0; pathSet < MaxPathSets && tester.Steps < start + steps / 3; pathSet++)
        {
            SearchFromPathSet(end: start + steps / 3);
        }

        for (var tries = MinTries; cuts.Count > 0 && tester.Steps < start + steps; tries *= 2)
        {
            var before = totalProbability;
            for (var i = 0; i < tries && tester.Steps < start + steps; i++)
            {
                SearchNear(i % 4 != 0 ? ChooseMostPromising() : bestCuts[order[Below(order.Length)]]);
            }

            if (tries > order.Length && totalProbability < Math.Max(before * (1 + MinGain), negligible))
            {
                break;
            }
        }

        var best = cuts.Where(cut => cut.Probability > 0).OrderByDescending(cut => cut.Probability).Take(MaxKnownCuts);
        return new KnownCuts(distribution, [.. best]);
    }

    private int Below(int limit) => (int)(random.Uniform() * limit);

    /// <summary>Returns the next component of a random order, by one step of the Fisher–Yates shuffle.</summary>
    private int TakeRandom(int taken)
    {
        var other = taken + Below(order.Length - taken);
        (order[taken], order[other]) = (order[other], order[taken]);
        return order[taken];
    }

    private double LogProbability(int component, int value) =>
        Math.Log(distribution.Components[component].ProbabilityOfMeeting(value));

    private int ChooseDegradedValue(int component)
    {
        var value = Below(distribution.Components[component].Ranks.Length - 1);
        return value < intact[component] ? value : value + 1;
    }

    private int ChooseWorstValue(int component) =>
        distribution.Components[component].IsMonotone ? 0 : ChooseDegradedValue(component);

    private void Improve(int component) => tester.Set(
        component, distribution.Components[component].IsMonotone ? tester.Vector[component] + 1 : intact[component]);

    // All components are degraded, except those that would fail the system. Each of these then completes a cut.
    private void SearchFromPathSet(double end)
    {
        tester.Load(intact);
        var pathSet = new List<CutMember>();
        for (var taken = 0; taken < order.Length; taken++)
        {
            var component = TakeRandom(taken);
            var value = ChooseWorstValue(component);
            if (tester.IsFailedWith(component, value))
            {
                pathSet.Add(new CutMember(component, value));
            }
            else
            {
                tester.Set(component, value);
            }
        }

        int[] working = [.. tester.Vector];
        foreach (var member in pathSet.OrderBy(member => bestCuts[member.Component] is not null).ToArray())
        {
            if (tester.Steps < end)
            {
                tester.Load(working);
                tester.Set(member.Component, member.Value);
                Reduce([]);
            }
        }
    }

    private Cut ChooseMostPromising()
    {
        promising.TryDequeue(out var cut, out var priority);
        promising.Enqueue(cut!, priority / Math.Pow(PriorityDecay, 1.0 / cut!.Members.Length));
        return cut;
    }

    // Half of the tries stay near the last exchange, because that is where a cut is most easily changed again.
    private CutMember ChooseMember(Cut cut)
    {
        for (var draws = cut.Exchanged.Length * Below(2); draws > 0; draws--)
        {
            var nearby = related[cut.Exchanged[Below(cut.Exchanged.Length)]];
            var component = nearby[Below(nearby.Count)];
            if (Array.FindIndex(cut.Members, member => member.Component == component) is >= 0 and var index)
            {
                return cut.Members[index];
            }
        }

        return cut.Members[Below(cut.Members.Length)];
    }

    // One member of the cut is improved, and other components are degraded until the system fails again. A component
    // is taken with its probability to a random power, so that very reliable ones do not end every try.
    private void SearchNear(Cut? cut)
    {
        if (cut is null)
        {
            return;
        }

        tester.Load(intact);
        Array.ForEach(cut.Members, member => tester.Set(member.Component, member.Value));
        var (improved, oldValue) = ChooseMember(cut);
        Improve(improved);
        var power = random.Uniform();
        var reference = LogProbability(improved, oldValue);
        var nearby = related[improved];
        var isWide = nearby.Count < MaxExchanged || Below(TriesPerWideTry) == 0;
        for (var taken = 0; taken < (isWide ? order.Length : RelatedDraws) && !tester.IsFailed; taken++)
        {
            var component = isWide ? TakeRandom(taken) : nearby[Below(nearby.Count)];
            var value = ChooseDegradedValue(component);
            var isCandidate = component != improved
                && !distribution.Components[component].Meets(tester.Vector[component], value);
            if (isCandidate && random.Exponential() > power * (reference - LogProbability(component, value)))
            {
                tester.Set(component, value);
            }

            tester.Steps += 2;
        }

        Reduce(cut.Members);
    }

    // Improves each component as far as the system stays failed, and stores the cut that remains. Improbable values
    // tend to go first, and the members of the parent go last.
    private CutMember[] Reduce(CutMember[] parent)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!tester.IsFailed)
        {
            return [];
        }

        int[] degraded = [.. distribution.Variable.Where(component => tester.Vector[component] != intact[component])];
        var keys = Array.ConvertAll(
            degraded, component => LogProbability(component, tester.Vector[component]) * random.Uniform());
        foreach (var member in parent)
        {
            if (Array.BinarySearch(degraded, member.Component) is >= 0 and var index)
            {
                keys[index] = random.Uniform();
            }
        }

        Array.Sort(keys, degraded);
        foreach (var component in degraded)
        {
            if (distribution.Components[component].IsMonotone)
            {
                tester.Set(component, tester.FindBestFailingValue(component));
            }
            else if (tester.IsFailedWith(component, intact[component]))
            {
                tester.Set(component, intact[component]);
            }
        }

        tester.Steps += distribution.Variable.Length + 8 * degraded.Length;
        CutMember[] members = [.. degraded.Where(component => tester.Vector[component] != intact[component]).Order()
            .Select(component => new CutMember(component, tester.Vector[component]))];
        if (members.Length > 0 && seen.Add(members))
        {
            Store(members, parent);
        }

        return members;
    }

    private void Store(CutMember[] members, CutMember[] parent)
    {
        int[] exchanged = [.. members.Except(parent).Concat(parent.Except(members)).Select(member => member.Component)];
        var cut = new Cut(members, Math.Exp(members.Sum(member => LogProbability(member.Component, member.Value))))
        {
            Exchanged = parent.Length > 0 && exchanged.Length <= MaxExchanged ? exchanged : [],
        };
        Array.ForEach(cut.Exchanged, component => related[component].AddRange(exchanged));
        cuts.Add(cut);
        promising.Enqueue(cut, -cut.Probability);
        totalProbability += cut.Probability;
        foreach (var (component, _) in members)
        {
            if (cut.Probability > (bestCuts[component]?.Probability ?? 0))
            {
                bestCuts[component] = cut;
            }
        }
    }

    private sealed class MemberComparer : IEqualityComparer<CutMember[]>
    {
        public bool Equals(CutMember[]? x, CutMember[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(CutMember[] members) => members.Aggregate(0, HashCode.Combine);
    }
}
