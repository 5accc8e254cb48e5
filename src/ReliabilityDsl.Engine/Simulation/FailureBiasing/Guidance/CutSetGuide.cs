namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Approximates the importance function of a level: the probability that a state vector goes on to fail. It is the
/// sum, over the known cut sets, of the probability of their missing members. It is immutable.
/// </summary>
internal sealed class CutSetGuide
{
    // A class of cut sets is negligible below this fraction of the probability of all.
    private const double NegligibleShare = 1e-3;

    // Plain paths must observe the common states of a cut set together. They may not, below this probability.
    private const double MinReadiness = 1e-4;

    // Below this probability of those states, the importance varies much along a plain path.
    private const double VaryingReadiness = 0.3;

    // If the known cut sets are only a sample, the most probable of them guide as well as all, and are cheaper.
    private const int MaxSampledCutSets = 250;

    private const int MaxMembersOnStack = 1024;

    private readonly RareStateProfile[] profiles;

    // The distinct members of all cut sets, in the order of their components, and the first member of each component.
    private readonly (int Component, int State)[] members;
    private readonly int[] firstMembers;

    // By member and state of its component: the probability of going from there into the state of the member.
    private readonly double[][] distances;
    private readonly (double Weight, int[] Members)[] cutSets;

    // By component: a number that is the same for all that cut sets link, directly or through others; or −1.
    private readonly int[] clusters;
    private readonly HashSet<(int Component, int State)> singlePoints;

    /// <param name="search">The cut sets.</param>
    /// <param name="states">The rare states.</param>
    /// <param name="weighsDownTime">Whether the time in a cut set matters too, and not only its frequency.</param>
    public CutSetGuide(CutSetSearch search, StateRarity states, bool weighsDownTime)
    {
        profiles = states.Profiles;
        IsExhaustive = search.IsExhausted;
        var cuts = search.CutSets.Select(cut => (Members: cut, Probability: ProbabilityOf(cut))).ToList();
        members = [.. cuts.SelectMany(cut => cut.Members).Distinct().Order()];
        var indices = members.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        distances = Array.ConvertAll(
            members, each => Array.ConvertAll(profiles[each.Component].Distances.Rows, row => row[each.State]));
        firstMembers = new int[profiles.Length + 1];
        Array.ForEach(members, member => firstMembers[member.Component + 1]++);
        for (var component = 0; component < profiles.Length; component++)
        {
            firstMembers[component + 1] += firstMembers[component];
        }

        double RateOf((int Component, int State)[] cut) =>
            cut.Sum(member => profiles[member.Component].RecoveryRates[member.State]) + 1 / states.Horizon;
        var total = cuts.Sum(cut => cut.Probability);
        var meanRate = cuts.Sum(cut => cut.Probability * RateOf(cut.Members)) / total;
        var kept = cuts.OrderByDescending(cut => cut.Probability).Take(IsExhaustive ? cuts.Count : MaxSampledCutSets);
        cutSets =
        [
            .. kept.Select(cut => (
                (weighsDownTime ? 1 : 0) + (meanRate > 0 ? RateOf(cut.Members) / meanRate : 1),
                Array.ConvertAll(cut.Members, member => indices[member]))),
        ];
        singlePoints = [.. cuts.Where(cut => cut.Members.Length == 1).Select(cut => cut.Members[0])];
        clusters = FindClusters(search.CutSets);
        SmallestSize = cuts.Select(cut => cut.Members.Length).Where(size => size > 1).DefaultIfEmpty().Min();
        Order = cuts.Where(cut => cut.Probability * CountLike(cut.Members.Length) >= NegligibleShare * total)
            .Select(cut => cut.Members.Sum(member => profiles[member.Component].Distances.Orders[member.State]))
            .DefaultIfEmpty()
            .Max();
        var unready = cuts.FindAll(cut => ReadinessOf(cut.Members) < MinReadiness);
        NeedsManyCommonStates = unready.Sum(cut => cut.Probability) > NegligibleShare * total
            && unready.Sum(cut => ReadinessOf(cut.Members) * CountLike(cut.Members.Length)) < MinReadiness * cuts.Count;
        DependsOnCommonStates = cuts.Exists(cut => ReadinessOf(cut.Members) < VaryingReadiness);
    }

    public bool IsEmpty => cutSets.Length == 0;

    /// <summary>Whether the search seems to have found all cut sets.</summary>
    public bool IsExhaustive { get; }

    /// <summary>The size of the smallest cut set that has several members, or 0.</summary>
    public int SmallestSize { get; }

    /// <summary>The largest number of rare steps in a cut set that may matter.</summary>
    public int Order { get; }

    /// <summary>Whether a cut set that matters is rare because it needs many common states at once.</summary>
    public bool NeedsManyCommonStates { get; }

    /// <summary>Whether the importance differs much between the state vectors that have no rare state.</summary>
    public bool DependsOnCommonStates { get; }

    public int MemberCount => members.Length;

    /// <summary>The approximate cost of <see cref="Evaluate"/>.</summary>
    public int Steps => field > 0 ? field : field = 1 + cutSets.Sum(cut => cut.Members.Length) / 4;

    /// <summary>Whether known cut sets link the two components, or none has the first.</summary>
    public bool MayFailTogether(int first, int second) => clusters[first] < 0 || clusters[first] == clusters[second];

    /// <summary>Whether this state of a component is a cut set by itself.</summary>
    public bool IsSinglePoint(int component, int state) => singlePoints.Contains((component, state));

    /// <summary>Returns the importance of a state vector.</summary>
    /// <param name="states">The state of each component.</param>
    /// <param name="parts">Unless it is empty, receives by member the part from the cut sets that have it.</param>
    /// <param name="chances">Moves that are about to happen, with their probabilities.</param>
    public double Evaluate(
        int[] states, Span<double> parts, ReadOnlySpan<(int Component, int To, double Probability)> chances = default)
    {
        var factors = MemberCount <= MaxMembersOnStack ? stackalloc double[MemberCount] : new double[MemberCount];
        for (var i = 0; i < members.Length; i++)
        {
            factors[i] = distances[i][states[members[i].Component]];
        }

        foreach (var (component, to, probability) in chances)
        {
            for (var i = firstMembers[component]; i < firstMembers[component + 1]; i++)
            {
                factors[i] = Math.Max(factors[i], probability * distances[i][to]);
            }
        }

        parts.Clear();
        var total = 0.0;
        foreach (var (weight, indices) in cutSets)
        {
            var term = weight;
            foreach (var index in indices)
            {
                term *= factors[index];
            }

            total += term;
            for (var i = 0; i < indices.Length && !parts.IsEmpty; i++)
            {
                parts[indices[i]] += term;
            }
        }

        return total;
    }

    /// <summary>Returns how much the importance rises if a component moves, from the parts of its evaluation.</summary>
    public double GainOf(int component, int from, int to, ReadOnlySpan<double> parts)
    {
        var gain = 0.0;
        for (var i = firstMembers[component]; i < firstMembers[component + 1]; i++)
        {
            gain += parts[i] * Math.Max(distances[i][to] / distances[i][from] - 1, 0);
        }

        return gain;
    }

    private int[] FindClusters(IEnumerable<(int Component, int State)[]> cuts)
    {
        var found = Array.ConvertAll(profiles, _ => -1);
        foreach (var (index, cut) in cuts.Index())
        {
            foreach (var (component, _) in cut)
            {
                if (found[component] is >= 0 and var other && other != index)
                {
                    found.AsSpan().Replace(other, index);
                }

                found[component] = index;
            }
        }

        return found;
    }

    private double ReadinessOf((int Component, int State)[] cut) =>
        cut.Aggregate(1.0, (product, member) => product * profiles[member.Component].Distances.Readiness[member.State]);

    private double ProbabilityOf(IEnumerable<(int Component, int State)> cut) =>
        cut.Aggregate(1.0, (product, each) => product * profiles[each.Component].Distances.Probabilities[each.State]);

    // A bound on the number of cut sets of this size for which a known one may stand.
    private double CountLike(int size) => IsExhaustive
        ? cutSets.Length
        : Enumerable.Range(0, size).Aggregate(1.0, (count, i) => count * (profiles.Length - i) / (i + 1));
}
