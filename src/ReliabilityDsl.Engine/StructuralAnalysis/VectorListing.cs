using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>The first vectors of a family, by size or by probability, in the names and values of the model.</summary>
internal sealed class VectorListing(VectorZdd family, int most, MemoryLease memory)
{
    // A vector costs −ln of its probability, and a chance of zero costs more than any that a double can hold.
    private const double Impossible = 1e9;

    private readonly Component[] components = family.Components;

    /// <summary>Each names only the components that are off their base value.</summary>
    public IEnumerable<ListedVector> Smallest() => BySize().Select(vector => new ListedVector(Named(vector)));

    /// <summary>Each names all components but one.</summary>
    public IEnumerable<ListedVector> SmallestInFull(int except) =>
        BySize().Select(vector => new ListedVector(Named(Completed(vector, except))));

    /// <param name="probabilities">By component and state.</param>
    /// <param name="timeIndex">The index of the time at which those hold.</param>
    public IEnumerable<ListedVector> MostProbable(double[][] probabilities, int timeIndex)
    {
        double[][] tails = [.. components.Zip(probabilities, Tails)];
        double Chance(VectorEntry entry) => tails[entry.Component][entry.Rank];
        return from vector in BestFirstVectorSearch.FindCheapest(family, entry => Math.Clamp(-Math.Log(Chance(entry)), 0, Impossible), most, memory)
               select new ListedVector(Named(vector), timeIndex, vector.Select(Chance).Order().Aggregate(1.0, (product, q) => product * q));
    }

    private VectorEntry[][] BySize() => BestFirstVectorSearch.FindCheapest(family, _ => 1, most, memory);

    private (string, Rational)[] Named(VectorEntry[] vector) =>
        Array.ConvertAll(vector, entry => (components[entry.Component].Name, components[entry.Component].Type.Values[entry.Rank]));

    private VectorEntry[] Completed(VectorEntry[] vector, int held)
    {
        memory.ReserveBytes(32L * components.Length);
        var ranks = new int[components.Length];
        Array.ForEach(vector, entry => ranks[entry.Component] = entry.Rank);
        return [.. ranks.Select((rank, component) => new VectorEntry(component, rank)).Where(entry => entry.Component != held)];
    }

    // For each rank, the chance of that value or a lower one if the vectors are cuts, and otherwise of that or a higher one.
    private double[] Tails(Component component, double[] probabilities)
    {
        var tails = new double[component.Type.Values.Length];
        foreach (var (state, rank) in component.Type.Rank.Index())
        {
            tails[rank] += probabilities[state];
        }

        for (var step = 1; step < tails.Length; step++)
        {
            tails[family.FromBest ? step : ^(step + 1)] += tails[family.FromBest ? step - 1 : ^step];
        }

        return tails;
    }
}
