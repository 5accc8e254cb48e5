using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// A function that consists of adjacent polynomial pieces, and is 0 outside them. It also stores the L² projection of
/// each aligned group of 2, 4, 8, … pieces onto one polynomial. The integral of a product with another polynomial is
/// the same for the projection as for its pieces, which makes a convolution fast.
/// </summary>
internal sealed class PiecewisePolynomial
{
    private readonly List<PolynomialPiece> pieces = [];

    // Entry i of level l is the projection of the 2^l pieces from index i × 2^l. Level 0 has the pieces themselves.
    private readonly List<List<PolynomialPiece>> levels;

    public PiecewisePolynomial(params IEnumerable<PolynomialPiece> pieces)
    {
        levels = [this.pieces];
        this.pieces.AddRange(pieces);
        UpdateProjections();
    }

    public int Count => pieces.Count;

    /// <summary>The time at which the last piece ends.</summary>
    public double EndTime => pieces.Count == 0 ? 0 : pieces[^1].End.Time;

    public PolynomialPiece this[int index] => pieces[index];

    public void Add(PolynomialPiece piece)
    {
        UpdateProjections();
        pieces.Add(piece);
    }

    /// <summary>Removes the piece that was just added. No projection includes that piece yet.</summary>
    public void RemoveLast() => pieces.RemoveAt(pieces.Count - 1);

    /// <summary>
    /// Returns the projection of the 2^level pieces from this index, if it is stored. Only integrals over its whole
    /// width are meaningful.
    /// </summary>
    public PolynomialPiece? FindProjection(int level, int first) =>
        level < levels.Count && (first & ((1 << level) - 1)) == 0 && first >= 0 && first >> level < levels[level].Count
            ? levels[level][first >> level]
            : null;

    /// <summary>Returns the index of the last piece that starts at or before time − lag, or −1.</summary>
    public int FindPiece(AnchoredTime time, AnchoredTime lag)
    {
        var low = -1;
        var high = pieces.Count;
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = time.Minus(lag, pieces[middle].Start) >= 0 ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Returns the value at time − lag, and the magnitude of the piece there.</summary>
    public (double Value, double Magnitude) Evaluate(AnchoredTime time, AnchoredTime lag) =>
        FindPiece(time, lag) is >= 0 and var index && pieces[index] is var piece && time.Minus(lag, piece.End) < 0
            ? (piece.Evaluate(time.Minus(lag, piece.Start)), piece.Magnitude)
            : default;

    private static PolynomialPiece Project(PolynomialPiece first, PolynomialPiece second)
    {
        var width = second.End.Minus(first.Start);
        var coefficients = new double[Legendre.Order];
        first.AddProjection(coefficients, 0, width);
        second.AddProjection(coefficients, Math.Min(first.Width, width - second.Width), width);
        return new PolynomialPiece(first.Start, second.End, coefficients)
        {
            Magnitude = (first.Magnitude * first.Width + second.Magnitude * second.Width) / width,
        };
    }

    private void UpdateProjections()
    {
        for (var level = 1; levels[level - 1].Count > 1; level++)
        {
            if (level == levels.Count)
            {
                levels.Add([]);
            }

            var finer = levels[level - 1];
            var coarser = levels[level];
            while (2 * coarser.Count + 1 < finer.Count)
            {
                coarser.Add(Project(finer[2 * coarser.Count], finer[2 * coarser.Count + 1]));
            }
        }
    }
}
