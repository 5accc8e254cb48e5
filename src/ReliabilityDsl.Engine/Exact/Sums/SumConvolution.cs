using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// The two algorithms on an <see cref="ImplicitSum"/>, for one distribution of its terms. They only add and multiply,
/// so small values keep their relative precision.
/// </summary>
internal sealed class SumConvolution(ImplicitSum sum, MemoryLease memory)
{
    private readonly SumTerms terms = sum.Terms;

    // One for each depth of the recursion.
    private readonly List<SumWindow> windows = [new(memory)];

    /// <summary>Receives E[reward(the other terms + t)] for each t from 0 to the range of the layer's term.</summary>
    public delegate void Receiver(int layer, ReadOnlySpan<double> expectations);

    /// <summary>By layer and rank. The caller fills them in.</summary>
    public double[][] Probabilities { get; } = Array.ConvertAll(sum.Terms.Offsets, own => new double[own.Length]);

    /// <summary>A function of the total. The caller fills it in before each <see cref="LeaveOneOut"/>.</summary>
    public SumWindow Reward => windows[0];

    /// <summary>Computes the probability of each value of the module.</summary>
    public void ComputeDistribution(Span<double> byRank)
    {
        // The index of a partial sum s is the highest total less s. Adding a term is then the same operation as
        // averaging a reward over it.
        var top = terms.MaxTotal;
        var window = windows[0];
        ReadOnlySpan<double> certain = [0, 1, 0];
        certain.CopyTo(window.BeginFilling(2 * top + 2, top - 1, top + 2));
        window.EndFilling();
        byRank.Clear();
        var remaining = top;
        foreach (var layer in terms.Order)
        {
            window.AverageOver(terms.Offsets[layer], Probabilities[layer]);
            remaining -= terms.RangeOf(layer);
            var (high, low) = window.Cut(top - sum.Ceiling + 1, top - sum.Floor + remaining);
            byRank[sum.RunRanks[^1]] += high;
            byRank[sum.RunRanks[0]] += low;
        }

        var undecided = window.Read();
        for (var run = 1; run < sum.RunStarts.Length - 1; run++)
        {
            var start = Math.Clamp(top - sum.EndOf(run) + 1 - window.Start, 0, undecided.Length);
            var end = Math.Clamp(top - sum.RunStarts[run] + 1 - window.Start, 0, undecided.Length);
            byRank[sum.RunRanks[run]] += SumWindow.Sum(undecided[start..end]);
        }
    }

    /// <summary>For each of some terms, averages the <see cref="Reward"/> over all other terms.</summary>
    /// <param name="isWanted">Selects the layers of these terms.</param>
    /// <param name="receive">Receives the results.</param>
    public void LeaveOneOut(Predicate<int> isWanted, Receiver receive)
    {
        AverageOver(Reward, Array.FindAll(terms.Order, layer => !isWanted(layer)));
        Divide(Array.FindAll(terms.Order, isWanted), 0, receive);
    }

    // Divide and conquer: each half of the terms gets the reward averaged over the other half. That is only as long as
    // the half's own range, so each depth costs half as much as the one before it.
    private void Divide(ReadOnlySpan<int> layers, int depth, Receiver receive)
    {
        var window = windows[depth];
        while (layers.Length > 1)
        {
            var split = 1;
            for (var range = terms.RangeOf(layers[0]); 2 * range < window.Length - 1 && split < layers.Length - 1;)
            {
                range += terms.RangeOf(layers[split++]);
            }

            if (windows.Count == depth + 1)
            {
                windows.Add(new SumWindow(memory));
            }

            windows[depth + 1].CopyFrom(window);
            AverageOver(windows[depth + 1], layers[split..]);
            Divide(layers[..split], depth + 1, receive);
            AverageOver(window, layers[..split]);
            layers = layers[split..];
        }

        receive(layers[0], window.ReadAll());
    }

    // The widest terms come first, because they shorten the reward most.
    private void AverageOver(SumWindow window, ReadOnlySpan<int> layers)
    {
        for (var i = layers.Length - 1; i >= 0; i--)
        {
            window.AverageOver(terms.Offsets[layers[i]], Probabilities[layers[i]]);
        }
    }
}
