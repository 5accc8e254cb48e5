using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// The output of a small module for each combination of the values of its members. An entry is computed when it is
/// first needed. All threads, and all modules of one shape, share a table.
/// </summary>
/// <remarks>
/// The index of an entry is the sum of one term for each member. Exchangeable members have the same terms, so that the
/// index depends only on how many of them have each value.
/// </remarks>
internal sealed class ModuleOutputTable
{
    /// <summary>The entry that is not computed yet. A positive entry is the number of a value of the output.</summary>
    public const int Unknown = 0;

    /// <summary>The entry for values at which a change of one member can change the output.</summary>
    public const int Critical = -1;

    private readonly Gate[] gates;
    private readonly int[][] operands;
    private readonly (int Gate, Rational[] Values, int Class)[] members;
    private readonly bool marksCritical;
    private readonly Dictionary<Rational, int> outputNumbers = [];

    /// <param name="graph">The structure function.</param>
    /// <param name="gates">The gates of the module, each after its operands. Its members are in this order.</param>
    /// <param name="marksCritical">Whether an entry can be <see cref="Critical"/>.</param>
    public ModuleOutputTable(CompiledGateGraph graph, Gate[] gates, bool marksCritical)
    {
        this.gates = gates;
        this.marksCritical = marksCritical;
        var indices = gates.Index().ToDictionary(gate => gate.Item, gate => gate.Index);
        operands = Array.ConvertAll(gates, gate => Array.ConvertAll(gate.Operands, operand => indices[operand]));
        members =
        [
            .. from gate in gates
               where gate.Kind == GateKind.Component
               select (indices[gate], graph.Inputs[gate.Index].Values!, graph.GateUses.Classes[gate.Index]),
        ];
        Terms = new int[members.Length][];
        var trials = 1.0;
        foreach (var exchangeable in Enumerable.Range(0, members.Length).GroupBy(member => members[member].Class))
        {
            var valueCount = members[exchangeable.First()].Values.Length;
            trials += Math.Min(exchangeable.Count(), valueCount) * (valueCount - 1.0);
            AssignTerms([.. exchangeable], valueCount);
        }

        Cost = Size * trials * operands.Sum(ofGate => ofGate.Length);
    }

    /// <summary>The number of entries. If it is too large for an array, the terms have no meaning.</summary>
    public double Size { get; private set; } = 1;

    /// <summary>The number of operations on rationals that would fill the whole table.</summary>
    public double Cost { get; }

    /// <summary>The term of each member in the index, by the rank of its value.</summary>
    public int[][] Terms { get; }

    public int[] Entries => LazyInitializer.EnsureInitialized(ref field, () => new int[(int)Size]);

    /// <summary>Returns the entry with this index, for which the members have these ranks.</summary>
    public int GetOrCompute(int index, int[] ranks)
    {
        lock (outputNumbers)
        {
            if (Entries[index] == Unknown)
            {
                Entries[index] = marksCritical && IsCritical(ranks) ? Critical : NumberOf(Evaluate(ranks));
            }

            return Entries[index];
        }
    }

    /// <summary>Returns whether another value of one member would change the output.</summary>
    public bool IsCritical(int[] ranks)
    {
        var output = Evaluate(ranks);
        int[] changed = [.. ranks];
        var tried = new HashSet<(int Class, int Rank)>();
        for (var member = 0; member < members.Length; member++)
        {
            var valueCount = tried.Add((members[member].Class, ranks[member])) ? members[member].Values.Length : 0;
            for (var rank = 0; rank < valueCount; rank++)
            {
                changed[member] = rank;
                if (rank != ranks[member] && Evaluate(changed) != output)
                {
                    return true;
                }
            }

            changed[member] = ranks[member];
        }

        return false;
    }

    // The index is a mixed-radix number. It has a digit for each member's rank, or else a digit for the count of each
    // rank above 0, whichever gives the smaller table.
    private void AssignTerms(int[] exchangeable, int valueCount)
    {
        var radix = exchangeable.Length + 1;
        if (Math.Pow(radix, valueCount - 1) < Math.Pow(valueCount, exchangeable.Length))
        {
            var terms = new int[valueCount];
            for (var rank = 1; rank < valueCount; rank++, Size *= radix)
            {
                terms[rank] = (int)Size;
            }

            Array.ForEach(exchangeable, member => Terms[member] = terms);
            return;
        }

        foreach (var member in exchangeable)
        {
            Terms[member] = [.. Enumerable.Range(0, valueCount).Select(rank => (int)(rank * Size))];
            Size *= valueCount;
        }
    }

    private int NumberOf(Rational output)
    {
        outputNumbers.TryAdd(output, outputNumbers.Count + 1);
        return outputNumbers[output];
    }

    private Rational Evaluate(int[] ranks)
    {
        var values = new Rational[gates.Length];
        for (var member = 0; member < members.Length; member++)
        {
            values[members[member].Gate] = members[member].Values[ranks[member]];
        }

        for (var gate = 0; gate < gates.Length; gate++)
        {
            if (gates[gate].Kind != GateKind.Component)
            {
                values[gate] = gates[gate].Evaluate(Array.ConvertAll(operands[gate], operand => values[operand]));
            }
        }

        return values[^1];
    }
}
