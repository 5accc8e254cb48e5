using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// The part of each pass for a module that is an <see cref="ImplicitSum"/>. The slots are those of the pass, with their
/// SIMD lanes side by side. A convolution uses SIMD along the partial sums, so it takes the lanes one at a time.
/// </summary>
internal sealed class SumPasses
{
    private readonly SystemMdd system;
    private readonly int variable;
    private readonly int[] inputs;
    private readonly ImplicitSum sum;
    private readonly int laneCount;
    private readonly Func<Span<double>> probabilities;
    private readonly MemoryLease memory;
    private readonly SumConvolution convolution;

    // For the current lane: the slots of the module, and those of the input of each layer.
    private double[] own = [];
    private double[][] results = [];

    public SumPasses(SystemMdd system, int module, int laneCount, Func<Span<double>> probabilities, MemoryLease memory)
    {
        this.probabilities = probabilities;
        this.system = system;
        this.laneCount = laneCount;
        this.memory = memory;
        variable = system.ComponentCount + module;
        inputs = system.Modules[module].Inputs;
        sum = system.Modules[module].Sum!;
        convolution = new SumConvolution(sum, memory);
    }

    private int[][] Offsets => sum.Terms.Offsets;

    /// <summary>Does the work of the <see cref="TopDownPass{T}"/>.</summary>
    public void ComputeDistribution()
    {
        ResizeOwn(system.FirstSlot);
        for (var lane = 0; lane < laneCount; lane++)
        {
            if (ReadProbabilities(lane) || lane == 0)
            {
                convolution.ComputeDistribution(own);
                var total = SumWindow.Sum(own);
                foreach (ref var probability in own.AsSpan())
                {
                    probability /= total;
                }
            }

            WriteLane(own, probabilities(), system.FirstSlot[variable], lane);
        }
    }

    /// <summary>Does the work of the <see cref="ConditionalExpectationPass{T}"/>.</summary>
    public void ComputeExpectations(Span<double> slots) => ForEachLane(slots, system.FirstSlot, ComputeExpectations);

    /// <summary>Does the work of the <see cref="IncrementPass{T}"/>.</summary>
    public void ComputeIncrements(Span<double> slots) => ForEachLane(slots, system.FirstSlot, ComputeIncrements);

    /// <summary>Does the work of the <see cref="PairExpectationPass{T}"/>.</summary>
    public void ComputePairs(Span<double> slots, SystemProductMdd product, KeyIndex ownPairs) =>
        ForEachLane(slots, product.FirstSlot, () => Compare(
            Array.ConvertAll(inputs, input => product.RankPairs[input]),
            (first, second) => own[ownPairs.IndexOf(KeyIndex.Pack(first, second))]));

    private void ComputeExpectations()
    {
        var reward = convolution.Reward.BeginFilling(sum.Terms.MaxTotal + 1, sum.Floor, sum.Ceiling + 1);
        for (int index = 0, run = 0; index < reward.Length; index++)
        {
            run += sum.Floor + index == sum.EndOf(run) ? 1 : 0;
            reward[index] = own[sum.RunRanks[run]];
        }

        convolution.Reward.EndFilling();
        convolution.LeaveOneOut(_ => true, (layer, expectations) =>
        {
            for (var rank = 0; rank < results[layer].Length; rank++)
            {
                results[layer][rank] = expectations[Offsets[layer][rank]];
            }
        });
    }

    // If the reward is monotone in the total, its differences between adjacent totals have one sign. One pass then
    // averages them, and an increment is a sum of the results. Otherwise that sum could cancel.
    private void ComputeIncrements()
    {
        var start = Math.Max(0, sum.Floor - 1);
        var top = sum.Terms.MaxTotal;
        var differences = convolution.Reward.BeginFilling(top + 1, start, Math.Min(sum.Ceiling + 1, top));
        differences.Clear();
        bool rises = false, falls = false, skipsRanks = false;
        for (var run = 1; run < sum.RunStarts.Length; run++)
        {
            var step = sum.RunRanks[run] - sum.RunRanks[run - 1];
            var difference = step * own[Math.Max(sum.RunRanks[run], sum.RunRanks[run - 1])];
            differences[sum.RunStarts[run] - 1 - start] = difference;
            rises |= difference > 0;
            falls |= difference < 0;
            skipsRanks |= Math.Abs(step) > 1;
        }

        if (skipsRanks || (rises && falls))
        {
            CompareAdjacentRanks();
            return;
        }

        convolution.Reward.EndFilling();
        convolution.LeaveOneOut(_ => true, (layer, expectations) =>
        {
            for (var rank = 1; rank < results[layer].Length; rank++)
            {
                results[layer][rank] = SumWindow.Sum(expectations[Offsets[layer][rank - 1]..Offsets[layer][rank]]);
            }
        });
    }

    private void CompareAdjacentRanks()
    {
        using var scratch = new MemoryLease(memory.Budget);
        var rewards = scratch.Allocate<DoubleDouble<ScalarDouble>>(own.Length);
        for (var rank = 1; rank < own.Length; rank++)
        {
            rewards[rank] = rewards[rank - 1].Plus(new ScalarDouble(own[rank]));
        }

        Compare(
            Array.ConvertAll(Offsets, term => term.Select((_, rank) => (rank, Math.Max(0, rank - 1))).ToArray()),
            (first, second) => rewards[first].Minus(rewards[second]).Value);
    }

    // Computes E[reward(the module's rank for the first of a pair, that for the second)]. The reward is 0 for equal
    // ranks. One pass serves all pairs with the same difference of offsets.
    private void Compare((int First, int Second)[][] pairs, Func<int, int, double> rewardOf)
    {
        var top = sum.Terms.MaxTotal;
        foreach (var (shift, layers) in sum.Terms.GroupByShift(pairs))
        {
            var distance = Math.Abs(shift);
            var start = Math.Max(0, sum.Floor - distance);
            var end = Math.Min(sum.Ceiling, top - distance) + 1;
            var reward = convolution.Reward.BeginFilling(top + 1, start, end);
            reward.Clear();
            foreach (var (from, to, first, second) in sum.FindChanges(shift))
            {
                reward[(from - start)..(to - start)].Fill(rewardOf(first, second));
            }

            convolution.Reward.EndFilling();
            convolution.LeaveOneOut(layers.Contains, (layer, expectations) =>
            {
                foreach (var (index, (first, second)) in pairs[layer].Index())
                {
                    if (Offsets[layer][second] - Offsets[layer][first] == shift)
                    {
                        results[layer][index] = expectations[Offsets[layer][Math.Min(first, second)]];
                    }
                }
            });
        }
    }

    // A lane that repeats the one before it is not computed again.
    private void ForEachLane(Span<double> slots, int[] firstSlot, Action compute)
    {
        ResizeOwn(firstSlot);
        results = Array.ConvertAll(inputs, input => new double[firstSlot[input + 1] - firstSlot[input]]);
        for (var lane = 0; lane < laneCount; lane++)
        {
            var hasNewProbabilities = ReadProbabilities(lane);
            if (ReadLane(slots, firstSlot[variable], lane, own) || hasNewProbabilities || lane == 0)
            {
                compute();
            }

            for (var layer = 0; layer < inputs.Length; layer++)
            {
                WriteLane(results[layer], slots, firstSlot[inputs[layer]], lane);
            }
        }
    }

    private void ResizeOwn(int[] firstSlot)
    {
        var length = firstSlot[variable + 1] - firstSlot[variable];
        if (own.Length != length)
        {
            memory.Release(own);
            own = memory.Allocate<double>(length);
        }
    }

    private bool ReadProbabilities(int lane)
    {
        var slots = probabilities();
        var hasChanged = false;
        for (var layer = 0; layer < inputs.Length; layer++)
        {
            hasChanged |= ReadLane(slots, system.FirstSlot[inputs[layer]], lane, convolution.Probabilities[layer]);
        }

        return hasChanged;
    }

    // Returns whether the target has changed.
    private bool ReadLane(ReadOnlySpan<double> slots, int firstSlot, int lane, double[] target)
    {
        var hasChanged = false;
        for (var i = 0; i < target.Length; i++)
        {
            var value = slots[(firstSlot + i) * laneCount + lane];
            hasChanged |= value != target[i];
            target[i] = value;
        }

        return hasChanged;
    }

    private void WriteLane(double[] source, Span<double> slots, int firstSlot, int lane)
    {
        for (var i = 0; i < source.Length; i++)
        {
            slots[(firstSlot + i) * laneCount + lane] = source[i];
        }
    }
}
