namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// A function of many operands that takes them one at a time, and keeps of the past only a state: a partial sum, or a table of cuts.
/// Before the first operand the only state is 0.
/// </summary>
internal abstract class OperandAccumulator
{
    /// <summary>
    /// Feeds the next operand to many states at once. Each state is replaced by its successor, numbered afresh from 0, or by the (negative)
    /// terminal of the result once that is sure; a state that is already negative stays. After the last operand all are terminals.
    /// </summary>
    /// <param name="operand">The operand's place: 0, 1, 2, … in turn.</param>
    /// <param name="states">The states.</param>
    /// <param name="ranks">For each state, the rank of the operand's value among its values.</param>
    /// <returns>How many states there are now.</returns>
    public abstract int Advance(int operand, int[] states, int[] ranks);
}
