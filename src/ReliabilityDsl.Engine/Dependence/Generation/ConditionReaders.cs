using System.Numerics;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Knows whose <c>when</c> conditions read each member. Between instants no <c>when</c> transition is enabled. So
/// within an instant, only the members that have moved or that read such a member need to be examined.
/// </summary>
internal sealed class ConditionReaders
{
    private const int WordBits = 64;

    // The members that have conditions and are not held. A set of them has one bit for each.
    private readonly int[] readers;
    private readonly ulong[][] affectedBy;
    private readonly ulong[] affected;
    private readonly int[] found;

    public ConditionReaders(GroupModel model, bool[] isHeld)
    {
        bool HasConditions(int member) => Array.Exists(model.Members[member].Conditional, own => own.Length > 0);
        readers = [.. Enumerable.Range(0, isHeld.Length).Where(member => !isHeld[member] && HasConditions(member))];
        found = new int[readers.Length];
        affected = new ulong[(readers.Length + WordBits - 1) / WordBits];
        affectedBy = Array.ConvertAll(model.Members, _ => new ulong[affected.Length]);
        IsReadByOthers = new bool[isHeld.Length];
        for (var member = 0; member < isHeld.Length; member++)
        {
            var index = Array.BinarySearch(readers, member);
            Add(member, index);
            foreach (var transitions in model.Members[member].Conditional)
            {
                foreach (var (condition, _) in transitions)
                {
                    AddCondition(model, condition, member, index);
                }
            }
        }

        foreach (var (_, condition) in model.ConditionalEvents)
        {
            AddCondition(model, condition, reader: -1, index: -1);
        }
    }

    /// <summary>For each member, whether a condition of another member or of an event reads it.</summary>
    public bool[] IsReadByOthers { get; }

    /// <summary>The members that may have an enabled transition, in ascending order, until the next call.</summary>
    /// <param name="cells">The current configuration.</param>
    /// <param name="settled">A configuration between instants with the same calendar values, or null.</param>
    public ReadOnlySpan<int> ListCandidates(int[] cells, int[]? settled)
    {
        if (settled is null || readers.Length == 0)
        {
            return readers;
        }

        for (var member = 0; member < affectedBy.Length; member++)
        {
            if (cells[member] != settled[member])
            {
                for (var word = 0; word < affected.Length; word++)
                {
                    affected[word] |= affectedBy[member][word];
                }
            }
        }

        var count = 0;
        for (var word = 0; word < affected.Length; word++)
        {
            for (; affected[word] != 0; affected[word] &= affected[word] - 1)
            {
                found[count++] = readers[word * WordBits + BitOperations.TrailingZeroCount(affected[word])];
            }
        }

        return found.AsSpan(0, count);
    }

    private void AddCondition(GroupModel model, ExpressionCompiler.Node condition, int reader, int index)
    {
        foreach (var component in condition.Expression.Components)
        {
            var member = Array.BinarySearch(model.Group.Components, component);
            IsReadByOthers[member] |= member != reader;
            Add(member, index);
        }
    }

    private void Add(int member, int index)
    {
        if (index >= 0)
        {
            affectedBy[member][index / WordBits] |= 1UL << (index % WordBits);
        }
    }
}
