namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// φ rounded down to the nearest of a few levels. It has the same answer to any question about those levels, and often a far smaller
/// diagram: flows and sums are capped at the highest level, and a single level moves inside minima and maxima.
/// </summary>
internal static class LevelQuantization
{
    private const int MostLevels = 16;

    /// <summary>Whether the levels are few, and φ has more values than two.</summary>
    public static bool IsApplicable(StructureGraph structure, Rational[] levels) =>
        levels.Length is > 0 and <= MostLevels && structure.Root is { Operands.Length: > 0, IsBoolean: false };

    /// <summary>Below the lowest level it is that level less one.</summary>
    public static Gate Quantize(StructureGraph structure, Rational[] levels)
    {
        Rational[] steps = [levels.Min() - 1, .. levels.Distinct().Order()];
        return new GateGraph(structure.Factory.Components, structure.Root).Rewrite((circuit, gate, x) =>
        {
            var copy = circuit.WithOperands(gate, x);
            Gate Reaches(Rational level) => circuit.Binary(GateKind.LessOrEqual, circuit.Constant(level), copy);
            Gate Rise(Rational from, Rational to) => circuit.Nary(GateKind.Product, Reaches(to), circuit.Constant(to - from));

            return gate != structure.Root ? copy : circuit.Nary(GateKind.Sum, [circuit.Constant(steps[0]), .. steps.Zip(steps[1..], Rise)]);
        }).Root;
    }
}
