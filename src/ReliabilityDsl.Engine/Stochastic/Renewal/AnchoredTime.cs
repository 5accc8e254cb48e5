using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// A time that is stored as an anchor plus an offset. An anchor is a sum of fixed times and bounds of the model, and a
/// density may jump or be infinite there. The offset resolves times that are too close to the anchor for one double.
/// </summary>
internal readonly record struct AnchoredTime(double Anchor, double Offset)
{
    /// <summary>Two anchors that differ by less than this fraction are the same time, rounded in two ways.</summary>
    public const double RoundingError = 1e-15;

    public double Time => Anchor + Offset;

    /// <summary>The time at which to evaluate a limit from the left. Its offset is never subnormal.</summary>
    public AnchoredTime JustBefore => this with { Offset = Offset == 0 ? -1e-300 : Math.BitDecrement(Offset) };

    public static AnchoredTime FromAnchor(Rational anchor) => new(anchor.ToDouble(), 0);

    /// <summary>Returns a later time with the same anchor.</summary>
    public AnchoredTime Plus(double duration) => this with { Offset = Offset + duration };

    /// <summary>Returns this − earlier − lag. Anchors that cancel except for rounding cancel exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Minus(AnchoredTime earlier, AnchoredTime lag = default)
    {
        var anchors = Anchor - earlier.Anchor - lag.Anchor;
        return (Math.Abs(anchors) <= RoundingError * Anchor ? 0 : anchors) + (Offset - earlier.Offset - lag.Offset);
    }
}
