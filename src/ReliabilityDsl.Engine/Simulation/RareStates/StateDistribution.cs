using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// The distribution of the state vector at one time point. A vector holds, for each component, an index into its
/// <see cref="ValueDistribution"/>. It is immutable, so all threads share it.
/// </summary>
internal sealed class StateDistribution
{
    public StateDistribution(
        TimePointTotalsLayout layout, StateProbabilities[] probabilities, Monotonicity[] directions)
    {
        Layout = layout;
        Thresholds = new LevelThresholds(layout.Graph, layout.Query.ProbabilityLevels).Thresholds[^layout.LevelCount..];
        var shared = new Dictionary<(ComponentType, double[], Monotonicity), ValueDistribution>();
        Components = [.. probabilities.Select((ofComponent, component) =>
        {
            var type = layout.Query.TypeOf(component);
            var key = (type, ofComponent.Probability, directions[component]);
            return shared.TryGetValue(key, out var found)
                ? found
                : shared[key] = new ValueDistribution(type, ofComponent.Probability, directions[component]);
        })];
        Variable = [.. Enumerable.Range(0, Components.Length)
            .Where(component => directions[component] != Monotonicity.None && Components[component].Ranks.Length > 1)];
        IsMonotone = Array.TrueForAll(Variable, component => Components[component].IsMonotone);
    }

    public TimePointTotalsLayout Layout { get; }

    /// <summary>The levels, as the evaluator's values are compared with them.</summary>
    public double[] Thresholds { get; }

    public ValueDistribution[] Components { get; }

    /// <summary>The components that φ uses and that have more than one possible value.</summary>
    public int[] Variable { get; }

    /// <summary>Whether φ is monotone in each component, in either direction.</summary>
    public bool IsMonotone { get; }

    public int[] CreateIntactVector() => Array.ConvertAll(Components, component => component.Intact);

    /// <summary>Fills the variable components of a vector with a sample from the true distribution.</summary>
    public void Sample(int[] vector, ref RandomStream random)
    {
        foreach (var component in Variable)
        {
            vector[component] = random.Choose(Components[component].Cumulative);
        }
    }
}
