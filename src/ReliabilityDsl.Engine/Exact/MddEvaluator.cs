using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Evaluates an MDD for several inputs, such as the time points of a curve. An input gives a probability to every
/// value of every component. A reward is a function of φ whose expectation is wanted. Inputs or rewards share the
/// SIMD lanes. The results are indexed by input, then by reward, then by component slot.
/// </summary>
/// <param name="system">The MDD.</param>
/// <param name="inputCount">The number of inputs.</param>
/// <param name="getInput">An input's probabilities by slot. Those of each component sum to 1.</param>
/// <param name="memory">The memory for the results.</param>
internal sealed class MddEvaluator(SystemMdd system, int inputCount, Func<int, double[]> getInput, MemoryLease memory)
{
    // The passes over a large MDD cost about as much as the first access to their arrays. So a few passes use one lane,
    // which needs a quarter of the memory, and the passes for a single input are kept.
    private const int MinEdgesOfLargeMdd = 1 << 22;
    private const int MaxScalarPassesOfLargeMdd = 8;

    private readonly bool isLarge =
        Array.Exists(system.Modules, module => module.Sum is null && module.Mdd.EdgeCount >= MinEdgesOfLargeMdd);

    private TopDownPass<ScalarDouble>? keptTopDown;
    private IncrementPass<ScalarDouble>? keptIncrements;

    private enum PassKind
    {
        ConditionalExpectation,
        Increment,
        PairExpectation,
    }

    /// <summary>Whether some value of φ has had a probability that counts as 0, in any pass so far.</summary>
    public bool HasUnderflow { get; private set; }

    /// <summary>For each input, the probability of each value of φ.</summary>
    public double[][] OutputDistributions() =>
        UsesLanes(inputCount) ? OutputDistributions<FourDoubles>() : OutputDistributions<ScalarDouble>();

    /// <summary>Runs the <see cref="ConditionalExpectationPass{T}"/>.</summary>
    /// <param name="rewardCount">The number of rewards.</param>
    /// <param name="reward">The value of a reward, given its index and the rank of a value of φ.</param>
    public double[][][] ConditionalExpectations(int rewardCount, Func<int, int, double> reward) =>
        Run(PassKind.ConditionalExpectation, null, rewardCount, reward);

    /// <summary>Runs the <see cref="IncrementPass{T}"/>.</summary>
    /// <param name="rewardCount">The number of rewards.</param>
    /// <param name="increment">How much a reward increases when φ moves up to the value of this rank.</param>
    public double[][][] Increments(int rewardCount, Func<int, int, double> increment) =>
        Run(PassKind.Increment, null, rewardCount, (reward, rank) => rank == 0 ? 0 : increment(reward, rank));

    /// <summary>Runs the <see cref="PairExpectationPass{T}"/>. The results are indexed by the slot of a pair.</summary>
    /// <param name="product">The product of the MDD with itself.</param>
    /// <param name="rewardCount">The number of rewards.</param>
    /// <param name="reward">The value of a reward, given its index and two ranks of φ.</param>
    public double[][][] PairExpectations(SystemProductMdd product, int rewardCount, Func<int, int, int, double> reward)
    {
        var pairs = product.RankPairs[system.RootVariable];
        return Run(
            PassKind.PairExpectation,
            product,
            rewardCount,
            (index, pair) => reward(index, pairs[pair].First, pairs[pair].Second));
    }

    private static Span<double> AsDoubles<T>(Span<T> vectors)
        where T : unmanaged => MemoryMarshal.Cast<T, double>(vectors);

    private bool UsesLanes(long passCount) => passCount > (isLarge ? MaxScalarPassesOfLargeMdd : 1);

    private bool KeepsPasses<T>() => isLarge && inputCount == 1 && typeof(T) == typeof(ScalarDouble);

    // A pass that is kept has already run.
    private TopDownPass<T> GetTopDown<T>(MemoryLease scratch)
        where T : unmanaged, ISimdVector<T>
    {
        if (KeepsPasses<T>() && keptTopDown is null)
        {
            var topDown = new TopDownPass<ScalarDouble>(system, memory);
            RunTopDown(topDown, 0, 1);
            keptTopDown = topDown;
        }

        return keptTopDown as TopDownPass<T> ?? new TopDownPass<T>(system, scratch);
    }

    private double[][][] Run(
        PassKind kind, SystemProductMdd? product, int rewardCount, Func<int, int, double> reward) =>
        UsesLanes((long)inputCount * Math.Max(1, rewardCount))
            ? Run<FourDoubles>(kind, product, rewardCount, reward)
            : Run<ScalarDouble>(kind, product, rewardCount, reward);

    private double[][] OutputDistributions<T>()
        where T : unmanaged, ISimdVector<T>
    {
        using var scratch = new MemoryLease(memory.Budget);
        var topDown = GetTopDown<T>(scratch);
        var distributions = new double[inputCount][];
        for (var first = 0; first < inputCount; first += T.Count)
        {
            RunTopDown(topDown, first, T.Count);
            for (var lane = 0; lane < Math.Min(T.Count, inputCount - first); lane++)
            {
                distributions[first + lane] = ExtractLane(topDown.ProbabilitiesOf(system.RootVariable), lane);
            }
        }

        return distributions;
    }

    private double[][][] Run<T>(
        PassKind kind, SystemProductMdd? product, int rewardCount, Func<int, int, double> reward)
        where T : unmanaged, ISimdVector<T>
    {
        using var scratch = new MemoryLease(memory.Budget);
        var topDown = GetTopDown<T>(scratch);
        BottomUpPass<T> bottomUp = kind switch
        {
            PassKind.ConditionalExpectation => new ConditionalExpectationPass<T>(system, scratch),
            PassKind.Increment when KeepsPasses<T>() =>
                (BottomUpPass<T>)(object)(keptIncrements ??= new(system, memory)),
            PassKind.Increment => new IncrementPass<T>(system, scratch),
            _ => new PairExpectationPass<T>(system, product!, scratch),
        };
        var slotCount = product?.FirstSlot[system.ComponentCount] ?? system.ComponentSlotCount;
        var results = new double[inputCount][][];

        // The lanes hold either several inputs with one reward, or one input with several rewards.
        var inputLanes = inputCount > rewardCount ? T.Count : 1;
        var rewardLanes = T.Count / inputLanes;
        for (var firstInput = 0; firstInput < inputCount && rewardCount > 0; firstInput += inputLanes)
        {
            RunTopDown(topDown, firstInput, inputLanes);
            for (var firstReward = 0; firstReward < rewardCount; firstReward += rewardLanes)
            {
                var rewards = AsDoubles(bottomUp.Rewards);
                for (var i = 0; i < rewards.Length; i++)
                {
                    rewards[i] = reward(Math.Min(firstReward + i % rewardLanes, rewardCount - 1), i / T.Count);
                }

                bottomUp.Run(topDown);
                for (var lane = 0; lane < T.Count; lane++)
                {
                    var input = firstInput + lane % inputLanes;
                    var rewardIndex = firstReward + lane % rewardLanes;
                    if (input < inputCount && rewardIndex < rewardCount)
                    {
                        results[input] ??= new double[rewardCount][];
                        results[input][rewardIndex] = ExtractLane(bottomUp.Slots.AsSpan(0, slotCount), lane);
                    }
                }

                memory.Budget.SpendSteps(system.EdgeCount);
                var inputsDone = firstInput + (double)inputLanes * firstReward / rewardCount;
                memory.Budget.Progress?.Invoke("computing importance", inputsDone / inputCount);
            }
        }

        return results;
    }

    // Lanes that have no input of their own repeat the last one.
    private void RunTopDown<T>(TopDownPass<T> topDown, int firstInput, int inputLanes)
        where T : unmanaged, ISimdVector<T>
    {
        if (ReferenceEquals(topDown, keptTopDown))
        {
            return;
        }

        var lanes = AsDoubles(topDown.SlotProbabilities.AsSpan());
        double[] input = [];
        for (var lane = 0; lane < T.Count; lane++)
        {
            input = lane < inputLanes && firstInput + lane < inputCount ? getInput(firstInput + lane) : input;
            for (var slot = 0; slot < input.Length; slot++)
            {
                lanes[slot * T.Count + lane] = input[slot];
            }
        }

        topDown.Run();
        foreach (var probability in AsDoubles(topDown.ProbabilitiesOf(system.RootVariable)))
        {
            HasUnderflow |= probability < EngineLimits.UnderflowThreshold;
        }

        memory.Budget.SpendSteps(system.EdgeCount);
    }

    private double[] ExtractLane<T>(Span<T> vectors, int lane)
        where T : unmanaged, ISimdVector<T>
    {
        var all = AsDoubles(vectors);
        var values = memory.Allocate<double>(vectors.Length);
        for (var i = 0; i < values.Length; i++)
        {
            var value = all[i * T.Count + lane];
            values[i] = Math.Abs(value) < EngineLimits.UnderflowThreshold ? 0 : value;
        }

        return values;
    }
}
