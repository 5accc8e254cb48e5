using System.Numerics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Ways to order a module's inputs, as places in its <see cref="ModuleGraph"/>. Each is far the best on some structures, and poor on others.
/// </summary>
internal static class VariableOrdering
{
    // The orders that take quadratic time are not tried past this.
    private const long MostWork = 200_000_000;

    /// <summary>
    /// As written, with two exceptions. Flows go first, since they can least afford another order than their own.
    /// And a maximum starts with the operand that can be highest, a minimum with the lowest, since that one may settle it at once.
    /// </summary>
    public static int[] AsWritten(ModuleGraph part)
    {
        var hasFlow = new bool[part.Gates.Length];
        for (var place = 0; place < hasFlow.Length; place++)
        {
            hasFlow[place] = part.IsFlow(place) || Array.Exists(part.Operands[place], operand => hasFlow[operand]);
        }

        Rational Extreme(GateKind kind, Gate gate) => (kind == GateKind.Max ? -gate.Bounds?.High : gate.Bounds?.Low) ?? 0;

        return DepthFirst(part, place => (part.Gates[place].Kind, part.Operands[place]) switch
        {
            (_, var x) when hasFlow[place] => x.OrderBy(operand => !hasFlow[operand]),
            (GateKind.Min or GateKind.Max, { Length: > 8 } x) => x.OrderBy(operand => Extreme(part.Gates[place].Kind, part.Gates[operand])),
            (_, var x) => x,
        });
    }

    /// <summary>The other orders, the likeliest to win first.</summary>
    public static List<Func<int[]>> Alternatives(ModuleGraph part)
    {
        var isSmall = (long)part.Gates.Length * part.Operands.Sum(operands => operands.Length) < MostWork;
        return isSmall
            ? [() => MostInfluential(part), () => FewestNewInputs(part), () => LargestFirst(part), () => CentresOfGravity(part)]
            : [() => LargestFirst(part), () => CentresOfGravity(part)];
    }

    // The operands are taken one at a time, so a choice may depend on all that has been placed before it.
    private static int[] DepthFirst(ModuleGraph part, Func<int, IEnumerable<int>> operandsOf, Action<int>? placed = null)
    {
        var (order, seen, path) = (new List<int>(), new bool[part.Gates.Length], new Stack<IEnumerator<int>>());
        path.Push(new List<int> { part.Gates.Length - 1 }.GetEnumerator());
        while (path.TryPeek(out var operands))
        {
            if (!operands.MoveNext())
            {
                path.Pop();
            }
            else if (operands.Current is var place && !seen[place])
            {
                seen[place] = true;
                if (part.IsInput(place))
                {
                    order.Add(place);
                    placed?.Invoke(place);
                }
                else
                {
                    path.Push(operandsOf(place).GetEnumerator());
                }
            }
        }

        return [.. order];
    }

    // Depth first, and of a gate's operands first that with the most leaves.
    private static int[] LargestFirst(ModuleGraph part)
    {
        var leaves = new double[part.Gates.Length];
        for (var place = 0; place < leaves.Length; place++)
        {
            leaves[place] = part.IsInput(place) ? 1 : part.Operands[place].Sum(operand => leaves[operand]);
        }

        return DepthFirst(part, place => part.Operands[place].OrderByDescending(operand => leaves[operand]));
    }

    // Depth first, and of a gate's operands next that with the fewest inputs still to be placed. Sets of inputs are bits by place.
    private static int[] FewestNewInputs(ModuleGraph part)
    {
        var words = part.Gates.Length / 64 + 1;
        var (support, placed) = (new ulong[part.Gates.Length * words], new ulong[words]);
        for (var place = 0; place < part.Gates.Length; place++)
        {
            support[place * words + place / 64] = part.IsInput(place) ? 1UL << place : 0;
            foreach (var operand in part.Operands[place])
            {
                for (var word = 0; word <= operand / 64; word++)
                {
                    support[place * words + word] |= support[operand * words + word];
                }
            }
        }

        return DepthFirst(part, Cheapest, place => placed[place / 64] |= 1UL << place);

        int NewInputs(int place)
        {
            var count = 0;
            for (var word = 0; word <= place / 64; word++)
            {
                count += BitOperations.PopCount(support[place * words + word] & ~placed[word]);
            }

            return count;
        }

        // A gate of very many operands is sorted again only after each thirty-second of them.
        IEnumerable<int> Cheapest(int place)
        {
            for (var rest = part.Operands[place]; rest.Length > 0;)
            {
                int[] sorted = [.. rest.OrderBy(NewInputs)];
                var batch = sorted[..Math.Min(1 + part.Operands[place].Length / 32, sorted.Length)];
                rest = [.. rest.Except(batch)];
                foreach (var operand in batch)
                {
                    yield return operand;
                }
            }
        }
    }

    // Minato's dynamic weights: the root's weight flows down in equal shares, the heaviest input is placed and taken out, and so on.
    private static int[] MostInfluential(ModuleGraph part)
    {
        var (order, gone) = (new List<int>(), Array.ConvertAll(part.Gates, gate => gate.IsConstant));
        var (left, weight) = (new int[gone.Length], new double[gone.Length]);
        while (true)
        {
            for (var place = 0; place < gone.Length; place++)
            {
                (left[place], weight[place]) = (0, 0);
                foreach (var operand in gone[place] ? [] : part.Operands[place])
                {
                    left[place] += gone[operand] ? 0 : 1;
                }

                gone[place] |= left[place] == 0 && part.Operands[place].Length > 0;
            }

            var heaviest = -1;
            weight[^1] = 1;
            for (var place = gone.Length - 1; place >= 0; place--)
            {
                var share = weight[place] / left[place];
                foreach (var operand in gone[place] ? [] : part.Operands[place])
                {
                    weight[operand] += share;
                }

                heaviest = !gone[place] && left[place] == 0 && (heaviest < 0 || weight[place] >= weight[heaviest]) ? place : heaviest;
            }

            if (heaviest < 0)
            {
                return [.. order];
            }

            order.Add(heaviest);
            gone[heaviest] = true;
        }
    }

    // FORCE (Aloul, Markov and Sakallah): everything moves to the centre of the gates that it belongs to, again and again.
    // A gate of many operands pulls less, since no order keeps it short.
    private static int[] CentresOfGravity(ModuleGraph part)
    {
        const int Rounds = 30;
        var (position, order) = (new double[part.Gates.Length], AsWritten(part));
        for (var i = 0; i < order.Length; i++)
        {
            position[order[i]] = i;
        }

        var operands = Array.ConvertAll(part.Operands, all => Array.FindAll(all, operand => part.Gates[operand].Kind != GateKind.Constant));
        for (var place = 0; place < position.Length; place++)
        {
            position[place] = operands[place].Length == 0 ? position[place] : operands[place].Average(operand => position[operand]);
        }

        for (var round = 0; round < Rounds; round++)
        {
            var (sum, pull) = (new double[position.Length], new double[position.Length]);
            for (var place = 0; place < position.Length; place++)
            {
                int[] ends = [place, .. operands[place]];
                var (centre, strength) = (0.0, ends.Length == 1 ? 1e-9 : 1.0 / operands[place].Length);
                Array.ForEach(ends, end => centre += position[end] / ends.Length);
                Array.ForEach(ends, end => (sum[end], pull[end]) = (sum[end] + strength * centre, pull[end] + strength));
            }

            var rank = 0;
            foreach (var place in Enumerable.Range(0, position.Length).OrderBy(place => sum[place] / pull[place]))
            {
                position[place] = rank++;
            }
        }

        return [.. order.OrderBy(place => position[place])];
    }
}
