using ReliabilityDsl.Engine;
using static ReliabilityDsl.FaultTrees.OpenPsaUnit;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The built-in distributions of Open-PSA. With a constant time argument, each is a number. With the time argument
/// b + a t, where t is the mission time, each is a function of t.
/// </summary>
internal static class BuiltInDistributions
{
    /// <summary>Evaluates 1 − exp(−λ t). The arguments are λ and t.</summary>
    public static TimeFunction Exponential(ValueWithUnit[] arguments, ValueDecisions decisions)
    {
        var inHours = ValueWithUnit.ToHours((arguments[0], Rate), (arguments[1], Time));
        var rate = inHours[0].RequireConstant().RequireNonNegative("the failure rate", decisions);
        var time = RequireLinearTime(inHours[1], decisions);
        var initial = ExponentialCdf(rate * time.Offset.RequireNonNegative("the time", decisions));
        return time.Curve is null
            ? initial
            : TimeFunction.FromCurve(
                new TimeCurve.Markov(initial, rate * time.Factor, ScalarTerm.Zero).During(time.Curve));
    }

    /// <summary>
    /// Evaluates λ / (λ + μ) × (1 − e) + γ e, where e = exp(−(λ + μ) t). The arguments are γ, λ, μ and t.
    /// </summary>
    public static TimeFunction Glm(ValueWithUnit[] arguments, ValueDecisions decisions)
    {
        var inHours = ValueWithUnit.ToHours((arguments[1], Rate), (arguments[2], Rate), (arguments[3], Time));
        var failureRate = inHours[0].RequireConstant().RequireNonNegative("the failure rate", decisions);
        var repairRate = inHours[1].RequireConstant().RequireNonNegative("the repair rate", decisions);
        var initial = arguments[0].Function.RequireConstant()
            .RequireProbability("the probability of failure on demand", decisions);
        var time = RequireLinearTime(inHours[2], decisions);
        var exponent = (failureRate + repairRate) * time.Offset.RequireNonNegative("the time", decisions);
        if (!decisions.IsZero(exponent))
        {
            var atOffset = failureRate / (failureRate + repairRate) * ExponentialCdf(exponent)
                + initial * OpenPsaFunctions.Exp(-exponent);
            initial = OpenPsaFunctions.Call(RealFunction.RoundedProbability, atOffset);
        }

        // A semi-Markov process cannot stop its repairs at a fixed time. The same curve is γ + (q∞ − γ) (1 − e).
        if (time.Curve is { Duration: not null } && !decisions.IsZero(repairRate))
        {
            var totalRate = failureRate + repairRate;
            var approach = new TimeCurve.Markov(ScalarTerm.Zero, totalRate * time.Factor, ScalarTerm.Zero);
            return new TimeFunction(initial, failureRate / totalRate - initial, approach.During(time.Curve));
        }

        return time.Curve is null
            ? initial
            : TimeFunction.FromCurve(
                new TimeCurve.Markov(initial, failureRate * time.Factor, repairRate * time.Factor).During(time.Curve));
    }

    /// <summary>Evaluates 1 − exp(−((t − t₀) / α)^β), or 0 before t₀. The arguments are α, β, t₀ and t.</summary>
    public static TimeFunction Weibull(ValueWithUnit[] arguments, ValueDecisions decisions)
    {
        var inHours = ValueWithUnit.ToHours((arguments[0], Time), (arguments[2], Time), (arguments[3], Time));
        var scale = inHours[0].RequireConstant().RequirePositive("the scale", decisions);
        var shape = arguments[1].Function.RequireConstant().RequirePositive("the shape", decisions);
        var shift = inHours[1].RequireConstant();
        var time = RequireLinearTime(inHours[2], decisions);
        var age = time.Offset - shift;
        if (time.Curve is not null)
        {
            if (decisions.Sign(age) > 0)
            {
                throw MissionTime.UnsupportedFunction(
                    "this Weibull lifetime begins before the mission, but a component must be new at time 0");
            }

            var delay = (shift - time.Offset) / time.Factor;
            var curve = new TimeCurve.Weibull(shape, scale / time.Factor).During(time.Curve);
            return curve.Duration is { } duration && TimeBounds.IsAtMost(duration, delay, decisions)
                ? ScalarTerm.Zero
                : TimeFunction.FromCurve(TimeBounds.Delay(curve, delay));
        }

        if (decisions.Sign(age) > 0)
        {
            return ExponentialCdf(OpenPsaFunctions.Apply("pow", [age / scale, shape]));
        }

        // The parameters of the scale and the shape keep their sensitivities, which are zero.
        var zero = Quantity.Piece.Checked(QuantityMath.Zero, (scale * shape).Quantity);
        return new ScalarTerm(Quantity.Piece.Where(zero, age.Quantity));
    }

    /// <summary>
    /// Evaluates exp(b − a t) as e^b − e^b (1 − exp(−a t)). This recognises an exponential distribution that a file
    /// writes as a formula.
    /// </summary>
    public static TimeFunction Exp(TimeFunction exponent, ValueDecisions decisions)
    {
        var initial = OpenPsaFunctions.Exp(exponent.Offset);
        return exponent.Curve switch
        {
            null => initial,
            TimeCurve.Identity when decisions.Sign(exponent.Factor) <= 0 => new TimeFunction(
                initial,
                -initial,
                new TimeCurve.Markov(ScalarTerm.Zero, -exponent.Factor, ScalarTerm.Zero).During(exponent.Curve)),
            _ => throw MissionTime.UnsupportedFunction(
                "<exp> of the mission time is supported only in the form exp(−rate × time)"),
        };
    }

    public static TimeFunction RequireLinearTime(TimeFunction time, ValueDecisions decisions)
    {
        if (time.Curve is null || decisions.IsZero(time.Factor))
        {
            return time.Offset;
        }

        return time.Curve is TimeCurve.Identity && decisions.Sign(time.Factor) > 0
            ? time
            : throw MissionTime.UnsupportedFunction(
                "the time argument of this distribution does not increase linearly with the mission time");
    }

    // Returns 1 − exp(−x).
    private static ScalarTerm ExponentialCdf(ScalarTerm x) =>
        x.IsAlwaysZero ? x : OpenPsaFunctions.Call(RealFunction.ExponentialCdf, x);
}
