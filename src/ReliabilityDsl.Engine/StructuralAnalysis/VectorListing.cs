using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Lists the first vectors of a set, by order or by probability, with the names and values of the components.
/// </summary>
internal sealed class VectorListing(VectorZdd vectors, int maxVectors, MemoryLease memory)
{
    // The cost of an entry is −ln of its probability. For the probability 0, this finite cost replaces infinity.
    private const double CostOfImpossibleEntry = 1e9;

    // An estimate for one component in a listed vector.
    private const long BytesPerEntry = 32;

    private readonly Component[] components = vectors.Components;

    /// <summary>Lists the vectors of lowest order, each without the components at their base value.</summary>
    public IEnumerable<ListedVector> LowestOrder() =>
        FindLowestOrder().Select(vector => new ListedVector(ToNamedValues(vector)));

    /// <summary>Lists the vectors of lowest order, each with all components except one.</summary>
    public IEnumerable<ListedVector> LowestOrderInFull(int omittedComponent) =>
        FindLowestOrder().Select(vector => new ListedVector(ToNamedValues(AddBaseValues(vector, omittedComponent))));

    /// <summary>Lists the most probable vectors.</summary>
    /// <param name="stateProbabilities">The probabilities by component and state.</param>
    /// <param name="timeIndex">The index of the time point of those probabilities.</param>
    public IEnumerable<ListedVector> MostProbable(double[][] stateProbabilities, int timeIndex)
    {
        double[][] tails = [.. components.Zip(stateProbabilities, ComputeTailProbabilities)];
        double Probability(VectorEntry entry) => tails[entry.Component][entry.Rank];
        double Cost(VectorEntry entry) => Math.Clamp(-Math.Log(Probability(entry)), 0, CostOfImpossibleEntry);

        // The factors are sorted, so that vectors with the same factors get exactly the same product.
        return from vector in BestFirstVectorSearch.FindCheapest(vectors, Cost, maxVectors, memory)
               let probability = vector.Select(Probability).Order().Aggregate(1.0, (product, p) => product * p)
               select new ListedVector(ToNamedValues(vector), timeIndex, probability);
    }

    private VectorEntry[][] FindLowestOrder() =>
        BestFirstVectorSearch.FindCheapest(vectors, _ => 1, maxVectors, memory);

    private (string Name, Rational Value)[] ToNamedValues(VectorEntry[] vector) => Array.ConvertAll(
        vector, entry => (components[entry.Component].Name, components[entry.Component].Type.Values[entry.Rank]));

    // Only critical vectors are listed in full, and their base rank is 0.
    private VectorEntry[] AddBaseValues(VectorEntry[] vector, int omittedComponent)
    {
        memory.ReserveBytes(BytesPerEntry * components.Length);
        var ranks = new int[components.Length];
        Array.ForEach(vector, entry => ranks[entry.Component] = entry.Rank);
        var entries = ranks.Select((rank, component) => new VectorEntry(component, rank));
        return [.. entries.Where(entry => entry.Component != omittedComponent)];
    }

    // Returns, for each rank, P(value ≤ that value) for cut vectors, or P(value ≥ that value) for path vectors.
    private double[] ComputeTailProbabilities(Component component, double[] stateProbabilities)
    {
        var tails = new double[component.Type.Values.Length];
        foreach (var (state, rank) in component.Type.Rank.Index())
        {
            tails[rank] += stateProbabilities[state];
        }

        for (var i = 1; i < tails.Length; i++)
        {
            if (vectors.BaseIsBest)
            {
                tails[i] += tails[i - 1];
            }
            else
            {
                tails[^(i + 1)] += tails[^i];
            }
        }

        return tails;
    }
}
