namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The state machine of a <see cref="FrontierConstruction"/>. It reads the operands of a function one at a time, and
/// keeps only a state, such as a partial sum or a cut table. Before the first operand, the only state is 0.
/// </summary>
internal abstract class OperandAccumulator
{
    /// <summary>
    /// Reads the next operand in many states at once. Each state is replaced by its successor, and the successors are
    /// numbered from 0. Once the result is certain, the successor is the handle of a terminal, which is negative and
    /// does not change again. After the last operand, all states are terminals.
    /// </summary>
    /// <param name="operand">The index of the operand: 0, 1, 2, … in turn.</param>
    /// <param name="states">The states, which are updated in place.</param>
    /// <param name="ranks">For each state, the rank of the operand's value. The array may be longer.</param>
    /// <returns>The number of distinct successors that are not terminals.</returns>
    public abstract int Advance(int operand, int[] states, int[] ranks);
}
