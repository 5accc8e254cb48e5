using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Runs a diagram for several <i>scenarios</i>, each a probability for every slot of every component: the times of a curve, say.
/// Scenarios and costs share the vector lanes. Results are indexed by scenario, then cost, then component slot.
/// </summary>
/// <param name="system">The diagram.</param>
/// <param name="scenarioCount">How many scenarios there are.</param>
/// <param name="weightsOf">A scenario's probabilities; those of each component sum to 1.</param>
/// <param name="memory">Holds the results.</param>
internal sealed class MddEvaluator(SystemMdd system, int scenarioCount, Func<int, double[]> weightsOf, MemoryLease memory)
{
    private enum Pass
    {
        Conditional,
        Step,
        Pair,
    }

    /// <summary>Whether, in a pass so far, some value of φ has had a probability that counts as 0.</summary>
    public bool HasUnderflow { get; private set; }

    /// <summary>For each scenario, the probability of each value of φ.</summary>
    public double[][] OutputDistributions() => scenarioCount > 1 ? OutputDistributions<FourDoubles>() : OutputDistributions<ScalarDouble>();

    /// <summary>See <see cref="ConditionalExpectationPass{T}"/>. The cost is given for a cost's number and the rank of a value of φ.</summary>
    public double[][][] ConditionalExpectations(int costCount, Func<int, int, double> cost) => Run(Pass.Conditional, null, costCount, cost);

    /// <summary>See <see cref="IncrementPass{T}"/>. The step is how much a cost rises as φ steps up to the value of this rank.</summary>
    public double[][][] Increments(int costCount, Func<int, int, double> step) =>
        Run(Pass.Step, null, costCount, (cost, rank) => rank == 0 ? 0 : step(cost, rank));

    /// <summary>See <see cref="PairExpectationPass{T}"/>. The cost is given for two ranks of φ, and the results are by pair slot.</summary>
    public double[][][] PairExpectations(SystemProductMdd walk, int costCount, Func<int, int, int, double> cost) =>
        Run(Pass.Pair, walk, costCount, (number, pair) =>
            cost(number, walk.RankPairs[system.RootVariable][pair].First, walk.RankPairs[system.RootVariable][pair].Second));

    private static Span<double> Doubles<T>(Span<T> lanes)
        where T : unmanaged => MemoryMarshal.Cast<T, double>(lanes);

    private double[][][] Run(Pass pass, SystemProductMdd? walk, int costCount, Func<int, int, double> cost) =>
        scenarioCount > 1 || costCount > 1 ? Run<FourDoubles>(pass, walk, costCount, cost) : Run<ScalarDouble>(pass, walk, costCount, cost);

    private double[][] OutputDistributions<T>()
        where T : unmanaged, ISimdVector<T>
    {
        using var working = new MemoryLease(memory.Budget);
        var (down, laws) = (new TopDownPass<T>(system, working), new double[scenarioCount][]);
        for (var first = 0; first < scenarioCount; first += T.Count)
        {
            Descend(down, first, T.Count);
            for (var lane = 0; lane < Math.Min(T.Count, scenarioCount - first); lane++)
            {
                laws[first + lane] = Lane(down.ProbabilitiesOf(system.RootVariable), lane);
            }
        }

        return laws;
    }

    private double[][][] Run<T>(Pass pass, SystemProductMdd? walk, int costCount, Func<int, int, double> cost)
        where T : unmanaged, ISimdVector<T>
    {
        using var working = new MemoryLease(memory.Budget);
        var down = new TopDownPass<T>(system, working);
        BottomUpPass<T> up = pass switch
        {
            Pass.Conditional => new ConditionalExpectationPass<T>(system, working),
            Pass.Step => new IncrementPass<T>(system, working),
            _ => new PairExpectationPass<T>(system, walk!, working),
        };
        var slots = walk?.FirstSlot[system.ComponentCount] ?? system.ComponentSlotCount;
        var results = new double[scenarioCount][][];

        // The lanes hold either several scenarios with one cost, or one scenario with several costs.
        var (scenarioLanes, costLanes) = scenarioCount > costCount ? (T.Count, 1) : (1, T.Count);
        for (var scenario = 0; scenario < scenarioCount && costCount > 0; scenario += scenarioLanes)
        {
            Descend(down, scenario, scenarioLanes);
            for (var first = 0; first < costCount; first += costLanes)
            {
                var costs = Doubles(up.Rewards);
                for (var i = 0; i < costs.Length; i++)
                {
                    costs[i] = cost(Math.Min(first + i % costLanes, costCount - 1), i / T.Count);
                }

                up.Run(down);
                for (var lane = 0; lane < T.Count; lane++)
                {
                    var (ownScenario, ownCost) = (scenario + lane % scenarioLanes, first + lane % costLanes);
                    if (ownScenario < scenarioCount && ownCost < costCount)
                    {
                        (results[ownScenario] ??= new double[costCount][])[ownCost] = Lane(up.Slots.AsSpan(0, slots), lane);
                    }
                }

                memory.Budget.SpendSteps(system.EdgeCount);
                memory.Budget.Progress?.Invoke(
                    "computing importance", (scenario + (double)scenarioLanes * first / costCount) / scenarioCount);
            }
        }

        return results;
    }

    private void Descend<T>(TopDownPass<T> down, int first, int scenarios)
        where T : unmanaged, ISimdVector<T>
    {
        var lanes = Doubles(down.SlotProbabilities.AsSpan());
        double[] weights = [];
        for (var lane = 0; lane < T.Count; lane++)
        {
            weights = lane < scenarios && first + lane < scenarioCount ? weightsOf(first + lane) : weights;
            for (var slot = 0; slot < weights.Length; slot++)
            {
                lanes[slot * T.Count + lane] = weights[slot];
            }
        }

        down.Run();
        foreach (var probability in Doubles(down.ProbabilitiesOf(system.RootVariable)))
        {
            HasUnderflow |= probability < EngineLimits.UnderflowThreshold;
        }

        memory.Budget.SpendSteps(system.EdgeCount);
    }

    private double[] Lane<T>(Span<T> vectors, int lane)
        where T : unmanaged, ISimdVector<T>
    {
        var all = Doubles(vectors);
        var values = memory.Allocate<double>(vectors.Length);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Math.Abs(all[i * T.Count + lane]) < EngineLimits.UnderflowThreshold ? 0 : all[i * T.Count + lane];
        }

        return values;
    }
}
