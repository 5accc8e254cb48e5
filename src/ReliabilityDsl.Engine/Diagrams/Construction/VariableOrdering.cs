using System.Numerics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Static heuristics for the variable order of a module. Each is much better than the others on some structures, and
/// poor on the rest. An order lists the inputs from the top layer down, as indices in the <see cref="ModuleGraph"/>.
/// </summary>
internal static class VariableOrdering
{
    // The heuristics that take quadratic time are not tried if gates × edges reaches this number.
    private const long MaxQuadraticWork = 200_000_000;

    // A Min or Max gate with at most this many operands keeps their written order.
    private const int MaxUnsortedOperands = 8;

    // The operands of one gate are sorted by their new variables at most this many times.
    private const int MaxSortsPerGate = 32;

    private const int ForceIterations = 30;

    // The weight with which a gate without operands holds its own position. It only prevents a division by zero.
    private const double NegligibleWeight = 1e-9;

    /// <summary>
    /// Returns the depth-first order of the model text, with two exceptions. Maximum flows come first, because they are
    /// the most sensitive to the order. A large Max gate starts with the operand that can be highest, and a large Min
    /// gate with the one that can be lowest, because that operand may decide the result at once.
    /// </summary>
    public static int[] AsWritten(ModuleGraph module)
    {
        var containsFlow = new bool[module.Gates.Length];
        for (var gate = 0; gate < containsFlow.Length; gate++)
        {
            containsFlow[gate] = module.IsFlow(gate) || Array.Exists(module.Operands[gate], x => containsFlow[x]);
        }

        return DepthFirst(module, gate => (module.Gates[gate].Kind, module.Operands[gate]) switch
        {
            (_, var operands) when containsFlow[gate] => operands.OrderBy(x => !containsFlow[x]),
            (GateKind.Min, { Length: > MaxUnsortedOperands } operands) =>
                operands.OrderBy(x => module.Gates[x].Bounds?.Low ?? 0),
            (GateKind.Max, { Length: > MaxUnsortedOperands } operands) =>
                operands.OrderBy(x => -module.Gates[x].Bounds?.High ?? 0),
            (_, var operands) => operands,
        });
    }

    /// <summary>Returns the other heuristics, the most promising first. Each order is computed on demand.</summary>
    public static List<Func<int[]>> Alternatives(ModuleGraph module)
    {
        List<Func<int[]>> fast = [() => LargestOperandFirst(module), () => Force(module)];
        var work = (long)module.Gates.Length * module.Operands.Sum(operands => operands.Length);
        return work < MaxQuadraticWork
            ? [() => DynamicWeights(module), () => FewestNewVariablesFirst(module), .. fast]
            : fast;
    }

    // The operands are enumerated lazily, so each choice may depend on the inputs that are already in the order.
    private static int[] DepthFirst(
        ModuleGraph module, Func<int, IEnumerable<int>> orderOperands, Action<int>? onInputAdded = null)
    {
        var order = new List<int>();
        var isVisited = new bool[module.Gates.Length];
        var path = new Stack<IEnumerator<int>>();
        path.Push(new List<int> { module.Gates.Length - 1 }.GetEnumerator());
        while (path.TryPeek(out var operands))
        {
            if (!operands.MoveNext())
            {
                path.Pop();
            }
            else if (operands.Current is var gate && !isVisited[gate])
            {
                isVisited[gate] = true;
                if (module.IsInput(gate))
                {
                    order.Add(gate);
                    onInputAdded?.Invoke(gate);
                }
                else
                {
                    path.Push(orderOperands(gate).GetEnumerator());
                }
            }
        }

        return [.. order];
    }

    // Depth-first search that visits the operand with the most leaves first.
    private static int[] LargestOperandFirst(ModuleGraph module)
    {
        var leafCount = new double[module.Gates.Length];
        for (var gate = 0; gate < leafCount.Length; gate++)
        {
            leafCount[gate] = module.IsInput(gate) ? 1 : module.Operands[gate].Sum(operand => leafCount[operand]);
        }

        return DepthFirst(module, gate => module.Operands[gate].OrderByDescending(operand => leafCount[operand]));
    }

    // Depth-first search that next visits the operand with the fewest inputs that are not yet in the order.
    private static int[] FewestNewVariablesFirst(ModuleGraph module)
    {
        var wordsPerSet = module.Gates.Length / 64 + 1;
        var supports = ComputeSupports(module, wordsPerSet);
        var ordered = new ulong[wordsPerSet];
        return DepthFirst(module, OrderOperands, input => ordered[input / 64] |= 1UL << input);

        int CountNewVariables(int gate)
        {
            var count = 0;
            for (var word = 0; word <= gate / 64; word++)
            {
                count += BitOperations.PopCount(supports[gate * wordsPerSet + word] & ~ordered[word]);
            }

            return count;
        }

        IEnumerable<int> OrderOperands(int gate)
        {
            var batchSize = 1 + module.Operands[gate].Length / MaxSortsPerGate;
            for (var remaining = module.Operands[gate]; remaining.Length > 0;)
            {
                int[] sorted = [.. remaining.OrderBy(CountNewVariables)];
                var batch = sorted[..Math.Min(batchSize, sorted.Length)];
                remaining = [.. remaining.Except(batch)];
                foreach (var operand in batch)
                {
                    yield return operand;
                }
            }
        }
    }

    // Returns, for each gate in turn, the bit set of the inputs below it.
    private static ulong[] ComputeSupports(ModuleGraph module, int wordsPerSet)
    {
        var supports = new ulong[module.Gates.Length * wordsPerSet];
        for (var gate = 0; gate < module.Gates.Length; gate++)
        {
            supports[gate * wordsPerSet + gate / 64] = module.IsInput(gate) ? 1UL << gate : 0;
            foreach (var operand in module.Operands[gate])
            {
                for (var word = 0; word <= operand / 64; word++)
                {
                    supports[gate * wordsPerSet + word] |= supports[operand * wordsPerSet + word];
                }
            }
        }

        return supports;
    }

    // Minato's dynamic weight assignment. The root has weight 1, and each gate divides its weight equally among its
    // operands. The heaviest input is added to the order and removed from the graph, and the weights are recomputed.
    private static int[] DynamicWeights(ModuleGraph module)
    {
        var order = new List<int>();
        var isRemoved = Array.ConvertAll(module.Gates, gate => gate.IsConstant);
        var operandCounts = new int[isRemoved.Length];
        var weights = new double[isRemoved.Length];
        while (true)
        {
            RemoveEmptyGates(module, isRemoved, operandCounts);
            var heaviest = FindHeaviestInput(module, isRemoved, operandCounts, weights);
            if (heaviest < 0)
            {
                return [.. order];
            }

            order.Add(heaviest);
            isRemoved[heaviest] = true;
        }
    }

    // Counts the remaining operands of each gate, and removes the gates that have lost all of them.
    private static void RemoveEmptyGates(ModuleGraph module, bool[] isRemoved, int[] operandCounts)
    {
        for (var gate = 0; gate < isRemoved.Length; gate++)
        {
            operandCounts[gate] = 0;
            foreach (var operand in isRemoved[gate] ? [] : module.Operands[gate])
            {
                operandCounts[gate] += isRemoved[operand] ? 0 : 1;
            }

            isRemoved[gate] |= operandCounts[gate] == 0 && module.Operands[gate].Length > 0;
        }
    }

    // Returns −1 if no input is left.
    private static int FindHeaviestInput(ModuleGraph module, bool[] isRemoved, int[] operandCounts, double[] weights)
    {
        var heaviest = -1;
        Array.Clear(weights);
        weights[^1] = 1;
        for (var gate = isRemoved.Length - 1; gate >= 0; gate--)
        {
            if (isRemoved[gate])
            {
                continue;
            }

            var share = weights[gate] / operandCounts[gate];
            foreach (var operand in module.Operands[gate])
            {
                weights[operand] += share;
            }

            if (operandCounts[gate] == 0 && (heaviest < 0 || weights[gate] >= weights[heaviest]))
            {
                heaviest = gate;
            }
        }

        return heaviest;
    }

    // FORCE (Aloul, Markov and Sakallah), in which a gate and its operands form one hyperedge.
    private static int[] Force(ModuleGraph module)
    {
        var order = AsWritten(module);
        var positions = new double[module.Gates.Length];
        for (var i = 0; i < order.Length; i++)
        {
            positions[order[i]] = i;
        }

        var operands = Array.ConvertAll(module.Operands, all => Array.FindAll(all, x => !module.Gates[x].IsConstant));
        for (var gate = 0; gate < positions.Length; gate++)
        {
            if (operands[gate].Length > 0)
            {
                positions[gate] = operands[gate].Average(operand => positions[operand]);
            }
        }

        for (var iteration = 0; iteration < ForceIterations; iteration++)
        {
            MoveToCentresOfGravity(operands, positions);
        }

        return [.. order.OrderBy(input => positions[input])];
    }

    // Moves each gate to the weighted mean of the centres of its hyperedges. A hyperedge with many operands has less
    // weight, because no order can keep it short.
    private static void MoveToCentresOfGravity(int[][] operands, double[] positions)
    {
        var weightedSums = new double[positions.Length];
        var totalWeights = new double[positions.Length];
        for (var gate = 0; gate < positions.Length; gate++)
        {
            int[] hyperedge = [gate, .. operands[gate]];
            var weight = operands[gate].Length == 0 ? NegligibleWeight : 1.0 / operands[gate].Length;
            var centre = 0.0;
            foreach (var member in hyperedge)
            {
                centre += positions[member] / hyperedge.Length;
            }

            foreach (var member in hyperedge)
            {
                weightedSums[member] += weight * centre;
                totalWeights[member] += weight;
            }
        }

        var position = 0;
        foreach (var gate in Enumerable.Range(0, positions.Length).OrderBy(i => weightedSums[i] / totalWeights[i]))
        {
            positions[gate] = position++;
        }
    }
}
