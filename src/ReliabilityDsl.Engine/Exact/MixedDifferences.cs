using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Mixed differences over the members of a contrast. All but one, the <i>free</i> member, are held at each of their values in turn, and
/// one pass then gives the effect of every other component. All pairs thus cost one pass for each component and value.
/// </summary>
/// <param name="diagram">φ.</param>
/// <param name="scope">The question.</param>
/// <param name="weights">The probability of each component slot.</param>
/// <param name="pass">The tables of effects, for each scenario of a propagation.</param>
/// <param name="memory">Holds the tables that will be needed again.</param>
internal sealed class MixedDifferences(
    SystemMdd diagram, ResolvedQuery scope, double[] weights, Func<MddEvaluator, double[][][]> pass, MemoryLease memory)
{
    // A sum this far below its terms is their rounding.
    private const double Noise = 1e-14;
    private const int MostScenarios = 1 << 24;

    private readonly HashSet<int> withRows = [.. scope.Components];
    private readonly Dictionary<int, double[][][]> kept = [];
    private (int Key, double[][][] Tables) latest = (-1, []);

    /// <summary>Whether the component is in many pairs, so that holding it serves them all.</summary>
    public bool IsInManyPairs(int component) => withRows.Contains(component);

    /// <summary>
    /// Σ ± effect over the corners: each held member at its state, or with a change of sign at its versus.
    /// The sum's rounding error is about 1e-16 of the size, which is Σ |effect|.
    /// </summary>
    /// <param name="contrast">The members and their states.</param>
    /// <param name="free">The place among them of the one that is not held.</param>
    /// <param name="effect">Reads that member's effect from the tables of one scenario.</param>
    public (double Sum, double Size) Compute(JointContrast contrast, int free, Func<double[][], double> effect)
    {
        var (members, tables, sum, size) = (contrast.Members, Tables(contrast.Members, free), 0.0, 0.0);
        for (var corner = 0; corner < 1 << (members.Length - 1); corner++)
        {
            var scenario = 0;
            for (var held = members.Length - 2; held >= 0; held--)
            {
                var member = held < free ? held : held + 1;
                var (kind, states) = (scope.TypeOf(members[member]), ((corner >> held) & 1) == 0 ? contrast.States : contrast.Versus);
                scenario = scenario * kind.Values.Length + kind.Rank[states[member]];
            }

            var term = effect(tables[scenario]);
            (sum, size) = (sum + (int.PopCount(corner) % 2 == 0 ? term : -term), size + Math.Abs(term));
        }

        return (Math.Abs(sum) > Noise * size ? sum : 0, size);
    }

    // A question has either one group of members, whose tables go by the free one, or pairs, whose tables go by the held one.
    private double[][][] Tables(int[] members, int free)
    {
        var isGroup = scope.Requested.JointMembers is not null;
        var key = members[isGroup ? free : 1 - free];
        if (latest.Key != key)
        {
            using var passing = new MemoryLease(memory.Budget);
            double[][][] Hold(MemoryLease keeper) => pass(Holding([.. members[..free], .. members[(free + 1)..]], keeper));
            latest = (key, kept.GetValueOrDefault(key) ?? (isGroup || IsInManyPairs(key) ? kept[key] = Hold(memory) : Hold(passing)));
        }

        return latest.Tables;
    }

    // A scenario for each combination of the members' ranks, that of the first member running fastest.
    private MddEvaluator Holding(int[] members, MemoryLease keeper)
    {
        var count = members.Aggregate(1.0, (product, member) => product * diagram.ValuesOf(member).Length);
        if (count > MostScenarios)
        {
            throw new LimitException($"the members of a joint measure pass the limit of {MostScenarios} combinations of values");
        }

        double[] Weights(int scenario)
        {
            var held = weights[..];
            foreach (var member in members)
            {
                var slots = held.AsSpan(diagram.FirstSlot[member]..diagram.FirstSlot[member + 1]);
                slots.Clear();
                (scenario, var rank) = Math.DivRem(scenario, slots.Length);
                slots[rank] = 1;
            }

            return held;
        }

        return new MddEvaluator(diagram, (int)count, Weights, keeper);
    }
}
