using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>The value of a module as a function of the total of its <see cref="ImplicitSum"/>.</summary>
/// <param name="outer">The function of the sum or of the k-out-of-n gate.</param>
/// <param name="innerValue">The value of that gate for a total. It never decreases.</param>
/// <param name="granularity">A number of which all values of that gate are multiples.</param>
internal sealed class GridFunction(OuterFunction outer, Func<int, Rational> innerValue, Rational granularity)
{
    /// <summary>Returns the function and the offsets of the terms, or null if there is no such grid.</summary>
    /// <param name="inner">A sum or a k-out-of-n gate.</param>
    /// <param name="root">The root of the module.</param>
    /// <param name="values">For each operand of the inner gate that is not constant, its values.</param>
    /// <param name="maxTotal">The highest total that is accepted.</param>
    public static (GridFunction Function, int[][] Offsets)? TryCreate(
        Gate inner, Gate root, Rational[][] values, int maxTotal)
    {
        if (inner.Kind == GateKind.Sum)
        {
            return TryCreateForSum(inner, root, values, maxTotal);
        }

        // If all operands have the same two values, the k-th largest follows from the number of high ones.
        if (values.Length < inner.Operands.Length
            || values[0] is not [var low, var high]
            || !Array.TrueForAll(values, own => own is [var ownLow, var ownHigh] && ownLow == low && ownHigh == high))
        {
            return null;
        }

        int[] offsets = [0, 1];
        var function = new GridFunction(
            new OuterFunction(inner, root), count => count < inner.Index ? low : high, Rational.Gcd(low, high));
        return (function, Array.ConvertAll(values, _ => offsets));
    }

    public Rational Evaluate(int total) => outer.Evaluate(innerValue(total));

    /// <summary>Returns whether interval arithmetic proves that the function is constant between two totals.</summary>
    public bool IsConstantOn(int from, int to) => outer.IsConstantOn(innerValue(from), innerValue(to), granularity);

    /// <summary>The function is constant from 0 to the floor, and from the ceiling to the highest total.</summary>
    public (int Floor, int Ceiling) FindSaturationPoints(int maxTotal)
    {
        var (floor, ceiling) =
            OuterFunction.FindSaturationPoints(0, maxTotal, (from, to) => IsConstantOn((int)from, (int)to));
        return ((int)floor, (int)ceiling);
    }

    private static (GridFunction, int[][])? TryCreateForSum(Gate sum, Gate root, Rational[][] values, int maxTotal)
    {
        // Components of one type share their array of values.
        var differences = new Dictionary<Rational[], Rational[]>();
        var lowest = sum.Operands[^1].Value;
        var range = Rational.Zero;
        foreach (var own in values)
        {
            if (!differences.TryGetValue(own, out var fromLowest))
            {
                fromLowest = differences[own] = Array.ConvertAll(own, value => value - own[0]);
            }

            lowest = (lowest + own[0]).WithinLimit();
            range = (range + fromLowest[^1]).WithinLimit();
        }

        var step = CommonGranularity.Find([.. differences.Values]);
        if (range / step > maxTotal)
        {
            return null;
        }

        var function =
            new GridFunction(new OuterFunction(sum, root), total => lowest + total * step, Rational.Gcd(lowest, step));
        int[] ToOffsets(Rational[] own) => Array.ConvertAll(differences[own], value => (int)(value / step).Numerator);
        return (function, Array.ConvertAll(values, ToOffsets));
    }
}
