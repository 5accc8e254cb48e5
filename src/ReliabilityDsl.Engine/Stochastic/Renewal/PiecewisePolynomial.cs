using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// A function made of adjoining pieces, and 0 outside them. Runs of 2, 4, 8… pieces have summaries: the one polynomial with the same
/// moments. Against another polynomial a summary has exactly the integral of its pieces, however many and rough they are.
/// </summary>
internal sealed class PiecewisePolynomial
{
    private readonly List<PolynomialPiece> pieces = [];

    // Entry i of level l covers the pieces from i 2^l; level 0 is the pieces themselves.
    private readonly List<List<PolynomialPiece>> levels;

    public PiecewisePolynomial(params IEnumerable<PolynomialPiece> pieces)
    {
        levels = [this.pieces];
        this.pieces.AddRange(pieces);
        Summarise();
    }

    public int Count => pieces.Count;

    /// <summary>The time at which the last piece ends.</summary>
    public double Reach => pieces.Count == 0 ? 0 : pieces[^1].End.Time;

    public PolynomialPiece this[int place] => pieces[place];

    public void Add(PolynomialPiece piece)
    {
        Summarise();
        pieces.Add(piece);
    }

    /// <summary>Takes back the piece that was just added, which no summary holds yet.</summary>
    public void Retract() => pieces.RemoveAt(pieces.Count - 1);

    /// <summary>The summary of the 2^level pieces from this place, if there is one. Only its integrals as a whole mean anything.</summary>
    public PolynomialPiece? Summary(int level, int first) =>
        level < levels.Count && (first & ((1 << level) - 1)) == 0 && first >= 0 && first >> level < levels[level].Count
            ? levels[level][first >> level]
            : null;

    /// <summary>The place of the last piece that starts no later than the time less the lag, or −1.</summary>
    public int Find(AnchoredTime time, AnchoredTime lag)
    {
        var (low, high) = (-1, pieces.Count);
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = time.Past(lag, pieces[middle].Start) >= 0 ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The value, and the size nearby, at the time less the lag.</summary>
    public (double Value, double Size) At(AnchoredTime time, AnchoredTime lag) =>
        Find(time, lag) is >= 0 and var place && pieces[place] is var piece && time.Past(lag, piece.End) < 0
            ? (piece.At(time.Past(lag, piece.Start)), piece.Size)
            : default;

    private static PolynomialPiece Joined(PolynomialPiece first, PolynomialPiece second)
    {
        var (whole, coefficients) = (second.End.Past(first.Start), new double[Legendre.Order]);
        first.AddMoments(coefficients, 0, whole);
        second.AddMoments(coefficients, Math.Min(first.Width, whole - second.Width), whole);
        return new PolynomialPiece(first.Start, second.End, coefficients) { Size = (first.Size * first.Width + second.Size * second.Width) / whole };
    }

    private void Summarise()
    {
        for (var level = 1; levels[level - 1].Count > 1; level++)
        {
            if (level == levels.Count)
            {
                levels.Add([]);
            }

            for (var (below, here) = (levels[level - 1], levels[level]); 2 * here.Count + 1 < below.Count;)
            {
                here.Add(Joined(below[2 * here.Count], below[2 * here.Count + 1]));
            }
        }
    }
}
