using System.Globalization;
using System.Numerics;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>Creates the rows of structural measures: a yes or no, a fraction, a count, or a list.</summary>
internal static class StructureRows
{
    /// <summary>Returns 1 for yes, or 0 with the reason as its note.</summary>
    public static Result YesNoRow(this StructureQuantities structure, ResultKey key, string? whyNot) =>
        structure.Row(key, whyNot is null ? 1 : 0) with { Note = whyNot };

    /// <summary>Returns a fraction of the state vectors, as an exact number where possible.</summary>
    public static Result FractionRow(this StructureQuantities structure, ResultKey key, double fraction)
    {
        if (structure.ToExactFraction(fraction) is { } exact)
        {
            return structure.ExactRow(key, exact);
        }

        return structure.Row(key, Math.Abs(fraction) < EngineLimits.UnderflowThreshold ? 0 : fraction);
    }

    /// <summary>Returns the number of vectors, with a note if their list is requested and is incomplete.</summary>
    public static Result CountRow(this StructureQuantities structure, ResultKey key, VectorKind kind)
    {
        var requested = structure.Query.Requested;
        var count = structure.CountVectors(kind, key);
        var row = structure.ExactRow(key, Rational.FromInteger(count));
        if (count <= requested.MaxVectors
            || !Array.Exists(requested.Measures, measure => measure.StructureDefinition?.CountMeasure == key.Measure))
        {
            return row;
        }

        var first = structure.HasProbabilities && kind != VectorKind.Critical ? "likeliest" : "smallest";
        var listed = requested.MaxVectors.ToString(CultureInfo.InvariantCulture);
        return row with { Note = $"the list is cut short at the {listed} {first}" };
    }

    public static IEnumerable<Result> OrderRows(this StructureQuantities structure, ResultKey key, VectorKind kind) =>
        from order in structure.CountVectorsByOrder(kind, key).Index()
        where order.Item > BigInteger.Zero
        select structure.ExactRow(key, Rational.FromInteger(order.Item)) with { Order = order.Index };

    public static IEnumerable<Result> SignatureRows(this StructureQuantities structure, ResultKey key) => structure
        .Signature(key.Level)
        .Select((probability, index) => structure.ExactRow(key, probability) with { Order = index + 1 });

    public static IEnumerable<Result> VectorRows(this StructureQuantities structure, ResultKey key, VectorKind kind)
    {
        var row = structure.Row(key, 1);
        return structure.ListVectors(kind, key).Select(vector => row with
        {
            Vector = vector.Values,
            TimeLabel = vector.Probability is null ? null : structure.Query.Labels.Time(vector.TimeIndex),
            Probability = vector.Probability,
        });
    }

    private static Result Row(this StructureQuantities structure, ResultKey key, double value) =>
        structure.Query.CreateResult(key, 0, value, Method.Exact);

    private static Result ExactRow(this StructureQuantities structure, ResultKey key, Rational value) =>
        structure.Row(key, value.ToDouble()) with { Exact = value };
}
