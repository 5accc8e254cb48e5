using System.Numerics;

namespace ReliabilityDsl.Engine.Evaluation;

/// <summary>
/// A priority queue of the gates that must be evaluated again. The lowest gate id comes first, which is a topological
/// order. It is a bit set with two levels: one bit for each gate, and one summary bit for each word that is not zero.
/// </summary>
internal sealed class PendingGateQueue(int gateCount)
{
    // A word has 2⁶ bits. A shift of a word uses only the lowest six bits of its count.
    private const int WordShift = 6;
    private const int SummaryShift = 2 * WordShift;

    private readonly ulong[] words = new ulong[(gateCount >> WordShift) + 1];
    private readonly ulong[] summaries = new ulong[(gateCount >> SummaryShift) + 1];
    private int firstSummary = int.MaxValue;
    private int nonZeroWords;

    public void Enqueue(int gateId)
    {
        ref var word = ref words[gateId >> WordShift];
        nonZeroWords += word == 0 ? 1 : 0;
        word |= 1UL << gateId;
        summaries[gateId >> SummaryShift] |= 1UL << (gateId >> WordShift);
        firstSummary = Math.Min(firstSummary, gateId >> SummaryShift);
    }

    public bool TryDequeue(out int gateId)
    {
        if (nonZeroWords == 0)
        {
            gateId = 0;
            firstSummary = int.MaxValue;
            return false;
        }

        while (summaries[firstSummary] == 0)
        {
            firstSummary++;
        }

        var index = (firstSummary << WordShift) + BitOperations.TrailingZeroCount(summaries[firstSummary]);
        ref var word = ref words[index];
        gateId = (index << WordShift) + BitOperations.TrailingZeroCount(word);

        // x & (x − 1) clears the lowest bit of x.
        word &= word - 1;
        var emptied = word == 0 ? 1 : 0;
        nonZeroWords -= emptied;
        summaries[firstSummary] &= summaries[firstSummary] - (ulong)emptied;
        return true;
    }
}
