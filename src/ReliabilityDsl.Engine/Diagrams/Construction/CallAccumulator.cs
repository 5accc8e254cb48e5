namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The accumulator for a user-defined function. Nothing is known about the function, so the state is the list of all
/// arguments so far.
/// </summary>
/// <param name="manager">The manager that creates the terminals.</param>
/// <param name="values">For each argument, its values.</param>
/// <param name="function">The function.</param>
internal sealed class CallAccumulator(MddManager manager, Rational[][] values, Func<Rational[], Rational> function)
    : OperandAccumulator
{
    // An estimate for one rational, and also for the header of an array.
    private const long BytesPerArgument = 24;

    private List<Rational[]> argumentLists = [[]];

    public override int Advance(int operand, int[] states, int[] ranks)
    {
        var successors = new KeyIndex();
        var nextLists = new List<Rational[]>();
        for (var i = 0; i < states.Length; i++)
        {
            Rational[] arguments = [.. argumentLists[states[i]], values[operand][ranks[i]]];
            states[i] = arguments.Length == values.Length
                ? manager.GetTerminal(function(arguments))
                : successors.GetOrAdd(KeyIndex.Pack(states[i], ranks[i]));
            if (states[i] == nextLists.Count)
            {
                manager.Memory.ReserveBytes(BytesPerArgument * (arguments.Length + 1));
                nextLists.Add(arguments);
            }
        }

        argumentLists = nextLists;
        return nextLists.Count;
    }
}
