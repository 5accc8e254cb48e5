namespace ReliabilityDsl.Engine.Circuits.Rewriting;

/// <summary>
/// φ rounded down to the nearest of a few levels. It has the same answer to any question about those levels, and often a far smaller
/// diagram: flows and sums are capped at the highest level, and a single level moves inside minima and maxima.
/// </summary>
internal static class Staircase
{
    private const int MostLevels = 16;

    /// <summary>Whether the levels are few, and φ has more values than two.</summary>
    public static bool Serves(StructureCircuit structure, Rational[] levels) =>
        levels.Length is > 0 and <= MostLevels && structure.Root is { Operands.Length: > 0, IsBoolean: false };

    /// <summary>Below the lowest level it is that level less one.</summary>
    public static Gate Of(StructureCircuit structure, Rational[] levels)
    {
        Rational[] steps = [levels.Min() - 1, .. levels.Distinct().Order()];
        return new Wiring(structure.Circuit.Components, structure.Root).Rewrite((circuit, gate, x) =>
        {
            var copy = circuit.With(gate, x);
            Gate Reaches(Rational level) => circuit.Binary(GateKind.LessOrEqual, circuit.Constant(level), copy);
            Gate Rise(Rational from, Rational to) => circuit.Fold(GateKind.Product, Reaches(to), circuit.Constant(to - from));

            return gate != structure.Root ? copy : circuit.Fold(GateKind.Sum, [circuit.Constant(steps[0]), .. steps.Zip(steps[1..], Rise)]);
        }).Root;
    }
}
