namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>A function of which nothing is known: the state is the list of all arguments so far.</summary>
internal sealed class CallAccumulator(MddManager store, Rational[][] values, Func<Rational[], Rational> function) : OperandAccumulator
{
    private List<Rational[]> lists = [[]];

    public override int Advance(int operand, int[] states, int[] ranks)
    {
        var (index, next) = (new KeyIndex(), new List<Rational[]>());
        for (var i = 0; i < states.Length; i++)
        {
            Rational[] arguments = [.. lists[states[i]], values[operand][ranks[i]]];
            states[i] = arguments.Length == values.Length
                ? store.GetTerminal(function(arguments))
                : index.GetOrAdd(KeyIndex.Pack(states[i], ranks[i]));
            if (states[i] == next.Count)
            {
                store.Memory.ReserveBytes(24L * (arguments.Length + 1));
                next.Add(arguments);
            }
        }

        lists = next;
        return next.Count;
    }
}
