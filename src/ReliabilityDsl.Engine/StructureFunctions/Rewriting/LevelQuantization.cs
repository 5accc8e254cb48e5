namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Rounds φ down to the nearest of a few levels. The result answers every query about those levels like φ, and its MDD
/// is often much smaller: flows and sums saturate at the highest level, and <see cref="ThresholdPushdown"/> can move a
/// single level inside minima and maxima.
/// </summary>
internal static class LevelQuantization
{
    // A heuristic limit: with many levels, the rounded function is little simpler than φ.
    private const int MaxLevels = 16;

    /// <summary>Returns whether there are few levels, and φ is not Boolean, a constant or one component.</summary>
    public static bool IsApplicable(StructureGraph structure, Rational[] levels) =>
        levels.Length is > 0 and <= MaxLevels && structure.Root is { Operands.Length: > 0, IsBoolean: false };

    /// <summary>Returns the rounded function. Where φ is below all levels, it is the lowest level minus 1.</summary>
    public static Gate Quantize(StructureGraph structure, Rational[] levels)
    {
        Rational[] values = [levels.Min() - 1, .. levels.Distinct().Order()];
        return new GateGraph(structure.Factory.Variables, structure.Root).Rewrite((factory, gate, operands) =>
        {
            var copy = factory.WithOperands(gate, operands);
            return gate == structure.Root ? RoundDown(factory, copy, values) : copy;
        }).Root;
    }

    // v(0) + Σ (v(i) − v(i − 1)) × [φ ≥ v(i)]
    private static Gate RoundDown(GateFactory factory, Gate phi, Rational[] values)
    {
        Gate Increment(Rational from, Rational to)
        {
            var isReached = factory.Binary(GateKind.LessOrEqual, factory.Constant(to), phi);
            return factory.Nary(GateKind.Product, isReached, factory.Constant(to - from));
        }

        return factory.Nary(GateKind.Sum, [factory.Constant(values[0]), .. values.Zip(values[1..], Increment)]);
    }
}
