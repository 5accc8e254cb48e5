using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Dynamics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// A diagram's answers at several moments, each given by the occupancy of every component. Each table is computed when it is first
/// needed, for all moments at once, and is indexed by moment first. Disposing gives its memory back to the budget.
/// </summary>
internal sealed class ExactSolution : IDisposable
{
    private readonly Allowance memory;
    private readonly Propagation propagation;

    public ExactSolution(SystemDiagram diagram, Scope scope, Occupancy[][] moments, Budget budget)
    {
        (Diagram, Scope, Moments, memory) = (diagram, scope, moments, new Allowance(budget));
        Weights = Array.ConvertAll(moments, WeightsOf);
        propagation = new Propagation(diagram, moments.Length, moment => Weights[moment], memory);
        Threshold = Array.ConvertAll(scope.Levels, diagram.Threshold);
    }

    public SystemDiagram Diagram { get; }

    public Scope Scope { get; }

    public Occupancy[][] Moments { get; }

    /// <summary>The probability of each component slot.</summary>
    public double[][] Weights { get; }

    /// <summary>For each level, its <see cref="SystemDiagram.Threshold"/>.</summary>
    public int[] Threshold { get; }

    /// <summary>The probability of each value of φ.</summary>
    public double[][] Law => field ??= propagation.Laws();

    /// <inheritdoc cref="Propagation.HasVanishingValue"/>
    public bool HasVanishingValue => propagation.HasVanishingValue;

    /// <summary>h(j), by level and slot.</summary>
    public double[][][] Available =>
        field ??= propagation.Conditionals(Threshold.Length, (level, rank) => rank >= Threshold[level] ? 1 : 0);

    /// <summary>Q(j), by level and slot.</summary>
    public double[][][] Unavailable =>
        field ??= propagation.Conditionals(Threshold.Length, (level, rank) => rank < Threshold[level] ? 1 : 0);

    /// <summary>ξ(j), as the only cost.</summary>
    public double[][][] Mean => field ??= propagation.Conditionals(1, (_, rank) => Diagram.Values[rank].ToDouble());

    /// <summary>The rise in h as a component steps up to a slot, by level.</summary>
    public double[][][] LevelSteps => field ??= propagation.Steps(Threshold.Length, (level, rank) => rank == Threshold[level] ? 1 : 0);

    /// <summary>The rise in ξ as a component steps up to a slot, as the only cost.</summary>
    public double[][][] MeanSteps => field ??= MeanStepsOf(propagation, Diagram);

    public Comparisons Comparisons => field ??= new Comparisons(this, propagation, memory);

    public static double[][][] MeanStepsOf(Propagation propagation, SystemDiagram diagram) =>
        propagation.Steps(1, (_, rank) => (diagram.Values[rank] - diagram.Values[rank - 1]).ToDouble());

    public SystemView View(int moment, ParameterSlopes? slopes = null) => new ExactView(this, moment, memory) { Slopes = slopes };

    public void Dispose() => memory.Dispose();

    private double[] WeightsOf(Occupancy[] moment)
    {
        var weights = memory.Array<double>(Diagram.ComponentSlots);
        for (var component = 0; component < moment.Length; component++)
        {
            var (probability, rank, total) = (moment[component].Probability, Scope.KindOf(component).Rank, 0.0);
            foreach (var share in probability)
            {
                total += share;
            }

            for (var state = 0; state < rank.Length; state++)
            {
                weights[Diagram.FirstSlot[component] + rank[state]] += probability[state] / total;
            }
        }

        return weights;
    }
}
