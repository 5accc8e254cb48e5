namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// Anderson acceleration of a fixed-point iteration on positive vectors. It replaces each result by the combination of
/// the latest results that has the smallest relative change, which removes the modes that converge slowly.
/// </summary>
internal sealed class AndersonAcceleration(int length)
{
    private const int Depth = 6;

    // A vector is used only if this fraction of it is independent of the others.
    private const double MinIndependentPart = 1e-7;

    // No entry falls below this fraction of its value, so the vector stays positive.
    private const double MinFactor = 0.1;

    // Orthonormal differences of the changes, and the same combinations of the differences of the results.
    private readonly List<(double[] Change, double[] Result)> basis = [];
    private readonly double[] change = new double[length], scales = new double[length];
    private readonly double[] previousChange = new double[length], previousResult = new double[length];
    private readonly Stack<double[]> spare = [];
    private bool hasPrevious;

    /// <summary>Notes the input of the next step.</summary>
    public void Begin(double[] x) => x.CopyTo(change, 0);

    /// <summary>Replaces the result of a step by a better one.</summary>
    public void Improve(double[] x)
    {
        for (var i = 0; i < length; i++)
        {
            scales[i] = hasPrevious ? scales[i] : Math.Max(Math.Max(x[i], change[i]), EngineLimits.UnderflowThreshold);
            change[i] = (x[i] - change[i]) / scales[i];
        }

        var isUseful = !hasPrevious || TryExtendBasis(x);
        change.CopyTo(previousChange, 0);
        x.CopyTo(previousResult, 0);
        hasPrevious = isUseful && basis.Count < Depth;
        foreach (var (direction, result) in isUseful ? basis : [])
        {
            DenseAlgebra.AddScaled(x, -DenseAlgebra.Dot(direction, change), result);
        }

        for (var i = 0; i < length; i++)
        {
            x[i] = Math.Max(x[i], MinFactor * previousResult[i]);
        }

        if (!hasPrevious)
        {
            basis.ForEach(Recycle);
            basis.Clear();
        }
    }

    private void Recycle((double[] Change, double[] Result) pair)
    {
        spare.Push(pair.Change);
        spare.Push(pair.Result);
    }

    private bool TryExtendBasis(double[] x)
    {
        var direction = Subtract(change, previousChange);
        var result = Subtract(x, previousResult);
        var size = Math.Sqrt(DenseAlgebra.Dot(direction, direction));
        foreach (var earlier in basis)
        {
            var overlap = DenseAlgebra.Dot(earlier.Change, direction);
            DenseAlgebra.AddScaled(direction, -overlap, earlier.Change);
            DenseAlgebra.AddScaled(result, -overlap, earlier.Result);
        }

        var norm = Math.Sqrt(DenseAlgebra.Dot(direction, direction));
        DenseAlgebra.Divide(direction, norm);
        DenseAlgebra.Divide(result, norm);
        basis.Add((direction, result));
        return double.IsFinite(size) && norm > MinIndependentPart * size;
    }

    private double[] Subtract(double[] left, double[] right)
    {
        var difference = spare.TryPop(out var used) ? used : new double[length];
        left.CopyTo(difference, 0);
        DenseAlgebra.AddScaled(difference, -1, right);
        return difference;
    }
}
