namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Divides a set of transient states into the blocks of a <see cref="StateAggregation"/>. A basin is a set of states
/// that only rare transitions leave, with the states that drain into it.
/// </summary>
internal static class Basins
{
    // The chain between the blocks must be much smaller, so further basins share the blocks.
    private const int MinStatesPerBlock = 3;

    // A transition with a lower probability than this is rare.
    private const double RareProbability = 0.01;

    /// <summary>Returns the block of each state. Block 0 has the states that drain out of the set.</summary>
    /// <param name="rates">The rates within the set.</param>
    /// <param name="diagonal">The total rate out of each state.</param>
    public static int[] Find(RateMatrix rates, double[] diagonal)
    {
        var frequent = rates.Where((from, _, rate) => rate >= RareProbability * diagonal[from]);
        var blocks = new int[diagonal.Length];
        var maxBlocks = Math.Max(BlockChain.MaxFactorizedBlocks, blocks.Length / MinStatesPerBlock);
        var count = 1;
        bool IsOpen(int state) => rates.RowSum(state) < (1 - RareProbability) * diagonal[state];

        // A class comes after those that it leads to.
        Array.Fill(blocks, -1);
        foreach (var (states, isClosed) in frequent.FindClasses())
        {
            var block = isClosed ? 0 : FindNextBlock(frequent, states, blocks);
            block = isClosed && !Array.TrueForAll(states, IsOpen) ? count++ % maxBlocks : block;
            foreach (var state in states)
            {
                blocks[state] = block;
            }
        }

        return blocks;
    }

    // The block of the highest rate out of a class that is not closed.
    private static int FindNextBlock(RateMatrix frequent, int[] states, int[] blocks)
    {
        var block = 0;
        var highestRate = 0.0;
        foreach (var state in states)
        {
            for (var i = frequent.First[state]; i < frequent.First[state + 1]; i++)
            {
                if (blocks[frequent.Targets[i]] >= 0 && frequent.Rates[i] > highestRate)
                {
                    block = blocks[frequent.Targets[i]];
                    highestRate = frequent.Rates[i];
                }
            }
        }

        return block;
    }
}
