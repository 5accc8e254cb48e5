namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The minimum and the maximum of a constant and a linear function of the mission time, as in min(t, 24) and
/// max(t − 100, 0). A minimum stops the time, and a maximum delays its start.
/// </summary>
internal static class TimeBounds
{
    public static TimeFunction Apply(string tag, TimeFunction left, TimeFunction right, ValueDecisions decisions)
    {
        var time = left.Curve is null ? right : left;
        var bound = (left.Curve is null ? left : right).RequireConstant();
        if (time.Curve is null || decisions.IsZero(time.Factor))
        {
            return OpenPsaFunctions.Apply(tag, [time.Offset, bound]);
        }

        if (time.Curve is not TimeCurve.Identity curve)
        {
            throw MissionTime.UnsupportedFunction($"<{tag}> can bound only a linear function of the mission time");
        }

        // The function reaches the bound this long after the start of its curve.
        var crossing = (bound - time.Offset) / time.Factor;
        var stops = (tag == "min") == (time.Factor.Value.Sign > 0);
        if (IsAtMost(crossing, ScalarTerm.Zero, decisions))
        {
            return stops ? bound : time;
        }

        if (curve.Duration is { } duration && IsAtMost(duration, crossing, decisions))
        {
            return stops ? time : bound;
        }

        return stops
            ? time with { Curve = curve with { Duration = crossing } }
            : time with { Offset = bound, Curve = Delay(curve, crossing) };
    }

    /// <summary>Returns the curve with a later start, and the same end.</summary>
    public static TimeCurve Delay(TimeCurve curve, ScalarTerm delay) =>
        curve with { Start = curve.Start + delay, Duration = curve.Duration is { } duration ? duration - delay : null };

    /// <summary>Compares two times. If the result is true, the caller omits a part, so they are structural.</summary>
    public static bool IsAtMost(ScalarTerm left, ScalarTerm right, ValueDecisions decisions)
    {
        var isAtMost = decisions.Compare(left, right) <= 0;
        if (isAtMost)
        {
            decisions.RecordStructural(left - right);
        }

        return isAtMost;
    }
}
