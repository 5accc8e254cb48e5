using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// A time, as an anchor and an offset from it. Anchors are sums of the model's fixed times and bounds, which is where densities jump or
/// are infinite; the offset resolves what happens just beside one, far below the precision of their sum.
/// </summary>
internal readonly record struct AnchoredTime(double Anchor, double Offset)
{
    public double Time => Anchor + Offset;

    /// <summary>An instant that tells the limit from the left.</summary>
    public AnchoredTime JustBefore => this with { Offset = Offset == 0 ? -1e-300 : Math.BitDecrement(Offset) };

    /// <summary>This, less an earlier instant, less a lag. Anchors that cancel but for rounding cancel exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Past(AnchoredTime earlier, AnchoredTime lag = default)
    {
        var anchors = Anchor - earlier.Anchor - lag.Anchor;
        return (Math.Abs(anchors) <= 1e-15 * Anchor ? 0 : anchors) + (Offset - earlier.Offset - lag.Offset);
    }
}
