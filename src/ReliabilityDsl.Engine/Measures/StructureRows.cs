using System.Globalization;
using System.Numerics;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>The forms that the rows of structure alone take: a verdict, a share, a count, or a list.</summary>
internal static class StructureRows
{
    /// <summary>1 for yes; or 0, with the reason.</summary>
    public static Result YesNoRow(this StructureQuantities view, ResultKey at, string? whyNot) =>
        view.Row(at, whyNot is null ? 1 : 0) with { Note = whyNot };

    /// <summary>A share of the state vectors.</summary>
    public static Result FractionRow(this StructureQuantities view, ResultKey at, double share) =>
        view.ToExactFraction(share) is { } exact ? view.Exactly(at, exact) : view.Row(at, Math.Abs(share) < EngineLimits.UnderflowThreshold ? 0 : share);

    /// <summary>The number of vectors, with a note if their list is asked for and cannot hold them all.</summary>
    public static Result CountRow(this StructureQuantities view, ResultKey at, VectorKind kind)
    {
        var (count, most) = (view.CountVectors(kind, at), view.Query.Requested.MaxVectors);
        var isCutShort = count > most && Array.Exists(view.Query.Requested.Measures, measure => measure.StructureDefinition?.CountMeasure == at.Measure);
        var first = view.HasProbabilities && kind != VectorKind.Critical ? "likeliest" : "smallest";
        return view.Exactly(at, Rational.FromInteger(count)) with
        {
            Note = isCutShort ? string.Create(CultureInfo.InvariantCulture, $"the list is cut short at the {most} {first}") : null,
        };
    }

    public static IEnumerable<Result> OrderRows(this StructureQuantities view, ResultKey at, VectorKind kind) =>
        from order in view.CountVectorsByOrder(kind, at).Index()
        where order.Item > BigInteger.Zero
        select view.Exactly(at, Rational.FromInteger(order.Item)) with { Order = order.Index };

    public static IEnumerable<Result> SignatureRows(this StructureQuantities view, ResultKey at) =>
        view.Signature(at.Level).Select((chance, k) => view.Exactly(at, chance) with { Order = k + 1 });

    public static IEnumerable<Result> VectorRows(this StructureQuantities view, ResultKey at, VectorKind kind)
    {
        var row = view.Row(at, 1);
        return view.ListVectors(kind, at)
            .Select(vector => row with { Vector = vector.Values, TimeLabel = vector.Probability is null ? null : view.Query.Labels.Time(vector.TimeIndex), Probability = vector.Probability });
    }

    private static Result Row(this StructureQuantities view, ResultKey at, double value) => view.Query.CreateResult(at, 0, value, Method.Exact);

    private static Result Exactly(this StructureQuantities view, ResultKey at, Rational value) =>
        view.Row(at, value.ToDouble()) with { Exact = value };
}
