using System.Numerics;

namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// The gates that wait to be evaluated, taken in rising order: a bit for each, and above those a bit for each word in use.
/// </summary>
internal sealed class PendingGateQueue(int count)
{
    private readonly ulong[] bits = new ulong[(count >> 6) + 1];
    private readonly ulong[] words = new ulong[(count >> 12) + 1];
    private int lowest = int.MaxValue, busyWords;

    public void Enqueue(int place)
    {
        ref var word = ref bits[place >> 6];
        busyWords += word == 0 ? 1 : 0;
        word |= 1UL << place;
        words[place >> 12] |= 1UL << (place >> 6);
        lowest = Math.Min(lowest, place >> 12);
    }

    public bool TryDequeue(out int place)
    {
        if (busyWords == 0)
        {
            (place, lowest) = (0, int.MaxValue);
            return false;
        }

        while (words[lowest] == 0)
        {
            lowest++;
        }

        var index = (lowest << 6) + BitOperations.TrailingZeroCount(words[lowest]);
        ref var word = ref bits[index];
        place = (index << 6) + BitOperations.TrailingZeroCount(word);
        word &= word - 1;
        var emptied = word == 0 ? 1 : 0;
        busyWords -= emptied;
        words[lowest] &= words[lowest] - (ulong)emptied;
        return true;
    }
}
