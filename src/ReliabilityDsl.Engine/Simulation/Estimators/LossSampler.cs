using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>
/// Splits the lost output of observed states among the components. The degraded components leave their best values in a
/// random order, and each gets the loss that it adds. The mean of that is its Shapley value, and the parts of every
/// observation add up to the whole. It needs only the components' values, so any simulator can use it.
/// </summary>
internal sealed class LossSampler
{
    // Between observations, this evaluator has every component at its best value.
    private readonly IncrementalEvaluator evaluator;
    private readonly CompiledGateGraph graph;
    private readonly int[] bestRanks, ranks;
    private readonly bool isIncreasing;

    // The used components that are below their best values, and the index of each in that list.
    private readonly List<int> degraded = [];
    private readonly int[] indexInDegraded;
    private RandomStream random;


    /// <param name="graph">The structure function.</param>
    /// <param name="components">The components of the system.</param>
    /// <param name="levels">The levels of the evaluator whose values are passed to <see cref="Add"/>.</param>
    public LossSampler(CompiledGateGraph graph, Component[] components, Rational[] levels)
    {
        this.graph = graph;
        evaluator = new IncrementalEvaluator(graph, levels);
        bestRanks = Array.ConvertAll(components, component => component.Type.Values.Length - 1);
        ranks = [.. bestRanks];
        indexInDegraded = new int[components.Length];
        isIncreasing = !graph.Structure.Root.Monotonicity.HasFlag(Monotonicity.Decreasing);
        for (var component = 0; component < bestRanks.Length; component++)
        {
            evaluator.StageInput(component, bestRanks[component]);
        }

        for (var variable = bestRanks.Length; variable < graph.Inputs.Length; variable++)
        {
            evaluator.StageInput(variable, rank: 0);
        }

        evaluator.Commit();
    }

    /// <summary>Starts a replication, with every component at its best value.</summary>
    public void Start(ref RandomStream source)
    {
        random = new RandomStream(BitConverter.DoubleToInt64Bits(source.Uniform()), 0);
        degraded.ForEach(component => ranks[component] = bestRanks[component]);
        degraded.Clear();
    }

    /// <summary>Sets a calendar or a storage. It keeps that value while the components are at their best.</summary>
    public void SetOtherInput(int variable, int rank)
    {
        evaluator.StageInput(variable, rank);
        evaluator.Commit();
    }

    public void SetRank(int component, int rank)
    {
        var wasDegraded = ranks[component] != bestRanks[component];
        ranks[component] = graph.Uses(component) ? rank : bestRanks[component];
        var isDegraded = ranks[component] != bestRanks[component];
        if (isDegraded && !wasDegraded)
        {
            indexInDegraded[component] = degraded.Count;
            degraded.Add(component);
        }
        else if (wasDegraded && !isDegraded)
        {
            Swap(indexInDegraded[component], degraded.Count - 1);
            degraded.RemoveAt(degraded.Count - 1);
        }
    }

    /// <summary>Adds weight × part to the total of each component, and returns the work in steps.</summary>
    /// <param name="value">The current φ, as <see cref="IncrementalEvaluator.Value"/> gives it.</param>
    /// <param name="weight">The weight of the observation.</param>
    /// <param name="totals">The totals by component, in the unit of the value.</param>
    public long Add(double value, double weight, Span<double> totals)
    {
        var before = evaluator.Value;
        if (degraded.Count == 0 || (isIncreasing && value == before))
        {
            return 0;
        }

        // The last component, or the one that completes a monotone loss, needs no evaluation after it.
        var stepsBefore = evaluator.Steps;
        var changed = 0;
        for (; changed < degraded.Count - 1 && !(isIncreasing && before == value); changed++)
        {
            Swap(changed, changed + (int)(random.Uniform() * (degraded.Count - changed)));
            evaluator.StageInput(degraded[changed], ranks[degraded[changed]]);
            var after = evaluator.Commit();
            totals[degraded[changed]] += weight * (before - after);
            before = after;
        }

        totals[degraded[changed]] += weight * (before - value);
        for (var i = 0; i < changed; i++)
        {
            evaluator.StageInput(degraded[i], bestRanks[degraded[i]]);
        }

        evaluator.Commit();
        return evaluator.Steps - stepsBefore;
    }

    private void Swap(int first, int second)
    {
        (degraded[first], degraded[second]) = (degraded[second], degraded[first]);
        indexInDegraded[degraded[first]] = first;
        indexInDegraded[degraded[second]] = second;
    }
}
