using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Computes mixed differences over the members of a contrast. All members except one, the free member, are fixed at
/// each of their values in turn. One pass then gives the effect of every other component. So all pairs together cost
/// one pass for each value of each component.
/// </summary>
/// <param name="mdd">The MDD of φ.</param>
/// <param name="query">The query.</param>
/// <param name="probabilities">The probability of each component slot.</param>
/// <param name="pass">Computes the tables of effects for each input of an evaluator.</param>
/// <param name="memory">The memory for the tables that are needed again.</param>
internal sealed class MixedDifferences(
    SystemMdd mdd,
    ResolvedQuery query,
    double[] probabilities,
    Func<MddEvaluator, double[][][]> pass,
    MemoryLease memory)
{
    // A sum that is this small relative to its terms is only their rounding error.
    private const double RoundingError = 1e-14;
    private const int MaxCombinations = 1 << 24;

    private readonly HashSet<int> componentsWithRows = [.. query.Components];
    private readonly Dictionary<int, double[][][]> cache = [];
    private (int Key, double[][][] Tables) latest = (-1, []);

    /// <summary>Whether the component is in many pairs, so that the tables with it fixed serve them all.</summary>
    public bool IsInManyPairs(int component) => componentsWithRows.Contains(component);

    /// <summary>
    /// Computes Σ ± effect over all corners. Each fixed member is in its state, or in the state that it is compared
    /// with, which changes the sign. The rounding error is about 1e-16 of the magnitude, which is Σ |effect|.
    /// </summary>
    /// <param name="contrast">The members and their states.</param>
    /// <param name="free">The index of the member that is not fixed.</param>
    /// <param name="effect">Reads that member's effect from the tables of one combination of values.</param>
    public (double Sum, double Magnitude) Compute(JointContrast contrast, int free, Func<double[][], double> effect)
    {
        var members = contrast.Members;
        var tables = GetTables(members, free);
        var sum = 0.0;
        var magnitude = 0.0;
        for (var corner = 0; corner < 1 << (members.Length - 1); corner++)
        {
            var combination = 0;
            for (var bit = members.Length - 2; bit >= 0; bit--)
            {
                var member = bit < free ? bit : bit + 1;
                var type = query.TypeOf(members[member]);
                var states = ((corner >> bit) & 1) == 0 ? contrast.States : contrast.Versus;
                combination = combination * type.Values.Length + type.Rank[states[member]];
            }

            var term = effect(tables[combination]);
            sum += int.PopCount(corner) % 2 == 0 ? term : -term;
            magnitude += Math.Abs(term);
        }

        return (Math.Abs(sum) > RoundingError * magnitude ? sum : 0, magnitude);
    }

    // A query has either one group, whose tables are keyed by the free member, or pairs, keyed by the fixed member.
    private double[][][] GetTables(int[] members, int free)
    {
        var isGroup = query.Requested.JointMembers is not null;
        var key = members[isGroup ? free : 1 - free];
        if (latest.Key == key)
        {
            return latest.Tables;
        }

        if (!cache.TryGetValue(key, out var tables))
        {
            using var scratch = new MemoryLease(memory.Budget);
            var isNeededAgain = isGroup || IsInManyPairs(key);
            tables = pass(Fix([.. members[..free], .. members[(free + 1)..]], isNeededAgain ? memory : scratch));
            if (isNeededAgain)
            {
                cache[key] = tables;
            }
        }

        latest = (key, tables);
        return tables;
    }

    // An evaluator with one input for each combination of the members' ranks. The first member changes fastest.
    private MddEvaluator Fix(int[] members, MemoryLease lease)
    {
        var count = members.Aggregate(1.0, (product, member) => product * mdd.ValuesOf(member).Length);
        if (count > MaxCombinations)
        {
            throw new LimitException(
                $"the members of a joint measure exceed the limit of {MaxCombinations} combinations of values");
        }

        double[] GetInput(int combination)
        {
            var input = probabilities[..];
            foreach (var member in members)
            {
                var slots = input.AsSpan(mdd.FirstSlot[member]..mdd.FirstSlot[member + 1]);
                slots.Clear();
                (combination, var rank) = Math.DivRem(combination, slots.Length);
                slots[rank] = 1;
            }

            return input;
        }

        return new MddEvaluator(mdd, (int)count, GetInput, lease);
    }
}
