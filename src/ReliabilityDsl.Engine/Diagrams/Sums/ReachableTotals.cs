using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// The set of partial sums that the terms read so far can have, as a bit set. It keeps only the window of sums that can
/// still end between a floor and a ceiling, and the lowest and the highest sum.
/// </summary>
internal sealed class ReachableTotals
{
    /// <summary>The result of <see cref="Next"/> if there is no such total.</summary>
    public const int None = int.MaxValue;

    private const int WordBits = 64;
    private const int ReadsPerBudgetCheck = 1 << 20;

    private readonly ResourceBudget budget;
    private readonly ulong[] words;
    private readonly int floor;
    private readonly int ceiling;
    private int remainingRange;
    private int lowest;
    private int highest;
    private int reads;

    public ReachableTotals(int maxTotal, int floor, int ceiling, ResourceBudget budget)
    {
        this.budget = budget;
        this.floor = floor;
        this.ceiling = ceiling;
        remainingRange = maxTotal;
        words = new ulong[ceiling / WordBits + 1];
        words[0] = 1;
    }

    /// <summary>The number of integers in the window.</summary>
    public int Width => Math.Max(0, WindowEnd - WindowStart);

    /// <summary>The number of partial sums in the window.</summary>
    public int Count { get; private set; } = 1;

    private int WindowStart => Math.Max(0, floor + 1 - remainingRange);

    private int WindowEnd => Math.Min(highest + 1, ceiling);

    /// <summary>Reads a term.</summary>
    /// <param name="offsets">Its possible offsets, in ascending order.</param>
    /// <param name="range">Its highest offset, possible or not.</param>
    public void Add(int[] offsets, int range)
    {
        remainingRange -= range;
        lowest += offsets[0];
        highest += offsets[^1];
        var first = WindowStart / WordBits;
        var last = (WindowEnd - 1) / WordBits;
        var count = 0;
        for (var index = last; index >= first; index--)
        {
            var word = 0UL;
            foreach (var offset in offsets)
            {
                word |= ReadBits(index * WordBits - offset);
            }

            word &= index == first ? ulong.MaxValue << (WindowStart % WordBits) : ulong.MaxValue;
            word &= index == last ? ulong.MaxValue >> (WordBits - 1 - (WindowEnd - 1) % WordBits) : ulong.MaxValue;
            words[index] = word;
            count += BitOperations.PopCount(word);
            reads += offsets.Length;
            if (reads > ReadsPerBudgetCheck)
            {
                reads = 0;
                budget.SpendSteps(0);
            }
        }

        Count = count;
    }

    /// <summary>
    /// After the last term, returns the first total from this one on that can occur. The total 0 stands for all up to
    /// the floor, and the ceiling for all from there on.
    /// </summary>
    public int Next(int total)
    {
        if (total == 0 && lowest <= floor)
        {
            return 0;
        }

        for (var next = Math.Max(total, WindowStart); next < WindowEnd; next += WordBits - next % WordBits)
        {
            if (words[next / WordBits] >> (next % WordBits) is not 0 and var bits)
            {
                return next + BitOperations.TrailingZeroCount(bits);
            }
        }

        return total <= ceiling && highest >= ceiling ? ceiling : None;
    }

    // The 64 bits from this position on. Those at negative positions are 0.
    private ulong ReadBits(int position)
    {
        if (position < 0)
        {
            return position <= -WordBits ? 0 : words[0] << -position;
        }

        var (index, shift) = ((int)((uint)position / WordBits), position & (WordBits - 1));
        return shift == 0 ? words[index] : (words[index] >> shift) | (words[index + 1] << (WordBits - shift));
    }
}
