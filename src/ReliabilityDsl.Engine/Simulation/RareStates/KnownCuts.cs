using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>The condition that a cut puts on one component. See <see cref="ValueDistribution.Meets"/>.</summary>
internal readonly record struct CutMember(int Component, int Value);

/// <summary>Conditions on some components under which the system fails, if φ is monotone.</summary>
/// <param name="Members">The conditions. There is at least one.</param>
/// <param name="Probability">The probability that all of them hold.</param>
internal sealed record Cut(CutMember[] Members, double Probability)
{
    /// <summary>The components in which it differs from the similar cut that led to it, if there is one.</summary>
    public int[] Exchanged { get; init; } = [];
}

/// <summary>
/// Samples the union of some cuts by the method of Karp and Luby: choose a cut in proportion to its probability, and
/// sample a vector that contains it. The weight is the sum of all the probabilities, divided by the number of cuts that
/// the vector contains. This is unbiased for any list of conditions. It is immutable, so all threads share it.
/// </summary>
internal sealed class KnownCuts
{
    private readonly StateDistribution distribution;
    private readonly Cut[] cuts;
    private readonly double[] cumulative;

    // Each cut is listed under one of its components, which a vector must have away from its intact value.
    private readonly CutMember[][][] byComponent;

    public KnownCuts(StateDistribution distribution, Cut[] cuts)
    {
        this.distribution = distribution;
        this.cuts = cuts;
        cumulative = CumulativeSums.Compute(cuts.Select(cut => cut.Probability));
        var lists = Array.ConvertAll(distribution.Components, _ => new List<CutMember[]>());
        foreach (var cut in cuts)
        {
            lists[cut.Members.MinBy(member => lists[member.Component].Count).Component].Add(cut.Members);
        }

        byComponent = Array.ConvertAll(lists, list => list.ToArray());
    }

    /// <summary>The sum of the probabilities of the cuts.</summary>
    public double TotalProbability => cumulative.LastOrDefault();

    public int Count => cuts.Length;

    /// <summary>Fills the vector with a sample, and returns its weight. There must be a cut.</summary>
    public double Sample(int[] vector, ref RandomStream random)
    {
        distribution.Sample(vector, ref random);
        foreach (var (component, value) in cuts[random.Choose(cumulative)].Members)
        {
            vector[component] = distribution.Components[component].SampleMeeting(value, ref random);
        }

        return TotalProbability / CountContainedIn(vector);
    }

    public int CountContainedIn(int[] vector)
    {
        var count = 0;
        foreach (var component in distribution.Variable)
        {
            if (vector[component] != distribution.Components[component].Intact)
            {
                foreach (var members in byComponent[component])
                {
                    count += Contains(vector, members) ? 1 : 0;
                }
            }
        }

        return count;
    }

    private bool Contains(int[] vector, CutMember[] members)
    {
        foreach (var (component, value) in members)
        {
            if (!distribution.Components[component].Meets(vector[component], value))
            {
                return false;
            }
        }

        return true;
    }
}
