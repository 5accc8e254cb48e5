namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>A sum by convolution: the state is the partial sum, in whole multiples of the terms' common grain.</summary>
internal sealed class SumAccumulator : OperandAccumulator
{
    private readonly MddManager store;
    private readonly OuterFunction tail;
    private readonly Rational grain;
    private readonly long[][] terms;
    private readonly long floor, ceiling;
    private readonly Dictionary<long, int> terminals = [];
    private long restLow, restHigh;
    private KeyIndex sums = new();

    private SumAccumulator(MddManager store, Rational[][] values, Rational grain, OuterFunction tail)
    {
        (this.store, this.grain, this.tail) = (store, grain, tail);
        terms = Array.ConvertAll(values, term => Array.ConvertAll(term, value => (long)(value / grain).Numerator));
        (restLow, restHigh) = (terms.Sum(term => term[0]), terms.Sum(term => term[^1]));
        var ends = tail.FindSaturationPoints(restLow, restHigh, grain);
        (floor, ceiling) = ((long)ends.Floor, (long)ends.Ceiling);
        sums.GetOrAdd(0);
    }

    /// <summary>Null if the sums do not fit 64 bits.</summary>
    public static SumAccumulator? TryCreate(MddManager store, Rational[][] values, OuterFunction tail)
    {
        var grain = CommonGranularity.Find(values);
        var span = Phi.Sum(Array.ConvertAll(values, term => Rational.Max(term[0].Abs(), term[^1].Abs()))) / grain;
        return span.BitLength < 62 ? new SumAccumulator(store, values, grain, tail) : null;
    }

    public override int Advance(int operand, int[] states, int[] ranks)
    {
        var (term, next) = (terms[operand], new KeyIndex());
        var before = sums.Keys;
        restLow -= term[0];
        restHigh -= term[^1];
        for (var i = 0; i < states.Length; i++)
        {
            if (states[i] >= 0)
            {
                var sum = before[states[i]] + term[ranks[i]];
                states[i] = sum + restHigh <= floor ? Terminal(floor)
                    : sum + restLow >= ceiling ? Terminal(ceiling)
                    : restLow == restHigh ? Terminal(sum + restLow)
                    : next.GetOrAdd(sum);
            }
        }

        sums = next;
        return next.Count;
    }

    private int Terminal(long total)
    {
        if (!terminals.TryGetValue(total, out var terminal))
        {
            terminals[total] = terminal = store.GetTerminal(tail.Evaluate(total * grain));
        }

        return terminal;
    }
}
