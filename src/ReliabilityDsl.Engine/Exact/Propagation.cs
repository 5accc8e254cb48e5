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
internal sealed class Propagation(SystemDiagram system, int scenarioCount, Func<int, double[]> weightsOf, Allowance memory)
{
    private enum Pass
    {
        Conditional,
        Step,
        Pair,
    }

    /// <summary>Whether, in a pass so far, some value of φ has had a probability that counts as 0.</summary>
    public bool HasVanishingValue { get; private set; }

    /// <summary>For each scenario, the probability of each value of φ.</summary>
    public double[][] Laws() => scenarioCount > 1 ? Laws<FourLanes>() : Laws<OneLane>();

    /// <summary>See <see cref="ConditionalPass{T}"/>. The cost is given for a cost's number and the rank of a value of φ.</summary>
    public double[][][] Conditionals(int costCount, Func<int, int, double> cost) => Run(Pass.Conditional, null, costCount, cost);

    /// <summary>See <see cref="StepPass{T}"/>. The step is how much a cost rises as φ steps up to the value of this rank.</summary>
    public double[][][] Steps(int costCount, Func<int, int, double> step) =>
        Run(Pass.Step, null, costCount, (cost, rank) => rank == 0 ? 0 : step(cost, rank));

    /// <summary>See <see cref="PairPass{T}"/>. The cost is given for two ranks of φ, and the results are by pair slot.</summary>
    public double[][][] Pairs(PairWalk walk, int costCount, Func<int, int, int, double> cost) =>
        Run(Pass.Pair, walk, costCount, (number, pair) =>
            cost(number, walk.Asked[system.Root][pair].First, walk.Asked[system.Root][pair].Second));

    private static Span<double> Doubles<T>(Span<T> lanes)
        where T : unmanaged => MemoryMarshal.Cast<T, double>(lanes);

    private double[][][] Run(Pass pass, PairWalk? walk, int costCount, Func<int, int, double> cost) =>
        scenarioCount > 1 || costCount > 1 ? Run<FourLanes>(pass, walk, costCount, cost) : Run<OneLane>(pass, walk, costCount, cost);

    private double[][] Laws<T>()
        where T : unmanaged, ILanes<T>
    {
        using var working = new Allowance(memory.Budget);
        var (down, laws) = (new DownwardPass<T>(system, working), new double[scenarioCount][]);
        for (var first = 0; first < scenarioCount; first += T.Count)
        {
            Descend(down, first, T.Count);
            for (var lane = 0; lane < Math.Min(T.Count, scenarioCount - first); lane++)
            {
                laws[first + lane] = Lane(down.WeightsOf(system.Root), lane);
            }
        }

        return laws;
    }

    private double[][][] Run<T>(Pass pass, PairWalk? walk, int costCount, Func<int, int, double> cost)
        where T : unmanaged, ILanes<T>
    {
        using var working = new Allowance(memory.Budget);
        var down = new DownwardPass<T>(system, working);
        UpwardPass<T> up = pass switch
        {
            Pass.Conditional => new ConditionalPass<T>(system, working),
            Pass.Step => new StepPass<T>(system, working),
            _ => new PairPass<T>(system, walk!, working),
        };
        var slots = walk?.FirstSlot[system.ComponentCount] ?? system.ComponentSlots;
        var results = new double[scenarioCount][][];

        // The lanes hold either several scenarios with one cost, or one scenario with several costs.
        var (scenarioLanes, costLanes) = scenarioCount > costCount ? (T.Count, 1) : (1, T.Count);
        for (var scenario = 0; scenario < scenarioCount && costCount > 0; scenario += scenarioLanes)
        {
            Descend(down, scenario, scenarioLanes);
            for (var first = 0; first < costCount; first += costLanes)
            {
                var costs = Doubles(up.Costs);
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

                memory.Budget.Spend(system.EdgeCount);
                memory.Budget.Progress?.Invoke(
                    "computing importance", (scenario + (double)scenarioLanes * first / costCount) / scenarioCount);
            }
        }

        return results;
    }

    private void Descend<T>(DownwardPass<T> down, int first, int scenarios)
        where T : unmanaged, ILanes<T>
    {
        var lanes = Doubles(down.Weights.AsSpan());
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
        foreach (var probability in Doubles(down.WeightsOf(system.Root)))
        {
            HasVanishingValue |= probability < Limits.LeastValue;
        }

        memory.Budget.Spend(system.EdgeCount);
    }

    private double[] Lane<T>(Span<T> vectors, int lane)
        where T : unmanaged, ILanes<T>
    {
        var all = Doubles(vectors);
        var values = memory.Array<double>(vectors.Length);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Math.Abs(all[i * T.Count + lane]) < Limits.LeastValue ? 0 : all[i * T.Count + lane];
        }

        return values;
    }
}
