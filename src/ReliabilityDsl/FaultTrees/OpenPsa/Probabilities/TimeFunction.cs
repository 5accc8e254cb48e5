namespace ReliabilityDsl.FaultTrees;

/// <summary>One of the basic functions F(t) of the mission time that a component can represent.</summary>
internal abstract record TimeCurve
{
    /// <summary>The time at which the curve begins. Until then it keeps its first value.</summary>
    public ScalarTerm Start { get; init; } = ScalarTerm.Zero;

    /// <summary>The time from the start after which the curve keeps its value, or null if it never stops.</summary>
    public ScalarTerm? Duration { get; init; }

    /// <summary>Returns this curve with the start and the duration of another.</summary>
    public TimeCurve During(TimeCurve time) => this with { Start = time.Start, Duration = time.Duration };

    /// <summary>F(t) = t.</summary>
    internal sealed record Identity : TimeCurve;

    /// <summary>The unavailability of a two-state CTMC that starts failed with the initial probability.</summary>
    internal sealed record Markov(ScalarTerm InitialProbability, ScalarTerm FailureRate, ScalarTerm RepairRate)
        : TimeCurve;

    /// <summary>F(t) = 1 − exp(−(t / scale)^shape).</summary>
    internal sealed record Weibull(ScalarTerm Shape, ScalarTerm Scale) : TimeCurve;

    /// <summary>The unavailability of a component whose failures stay hidden until a periodic test.</summary>
    internal sealed record Tested(ScalarTerm FailureRate, ScalarTerm Interval, ScalarTerm FirstTest) : TimeCurve
    {
        /// <summary>It is null if a repair takes no time.</summary>
        public ScalarTerm? RepairRate { get; init; }

        /// <summary>It is null if a test is perfect and takes no time.</summary>
        public TestPhase? Phase { get; init; }
    }
}

/// <summary>A test that takes time, and that can cause or miss a failure.</summary>
internal sealed record TestPhase(
    ScalarTerm Duration,
    ScalarTerm FailureRate,
    ScalarTerm FailureAtStart,
    bool IsAvailable,
    ScalarTerm Detection,
    ScalarTerm FailureAtRestart);

/// <summary>
/// The function offset + factor × F(t) of the mission time t, in hours. Without a curve F, it is the constant offset.
/// </summary>
internal sealed record TimeFunction(ScalarTerm Offset, ScalarTerm Factor, TimeCurve? Curve)
{
    public static implicit operator TimeFunction(ScalarTerm constant) => new(constant, ScalarTerm.Zero, null);

    public static TimeFunction operator -(TimeFunction value) => new(-value.Offset, -value.Factor, value.Curve);

    public static TimeFunction operator +(TimeFunction left, TimeFunction right) =>
        new(left.Offset + right.Offset, left.Factor + right.Factor, GetCommonCurve(left, right));

    public static TimeFunction operator -(TimeFunction left, TimeFunction right) =>
        new(left.Offset - right.Offset, left.Factor - right.Factor, GetCommonCurve(left, right));

    public static TimeFunction operator *(TimeFunction left, TimeFunction right) => left.Curve is null
        ? new(left.Offset * right.Offset, left.Offset * right.Factor, right.Curve)
        : new(left.Offset * right.RequireConstant(), left.Factor * right.RequireConstant(), left.Curve);

    public static TimeFunction operator /(TimeFunction left, TimeFunction right) =>
        new(left.Offset / right.RequireConstant(), left.Factor / right.RequireConstant(), left.Curve);

    public static TimeFunction FromCurve(TimeCurve curve) => new(ScalarTerm.Zero, ScalarTerm.One, curve);

    /// <exception cref="OpenPsaValueException">The value depends on the mission time.</exception>
    public ScalarTerm RequireConstant() => Curve is null
        ? Offset
        : throw MissionTime.UnsupportedFunction("this function of the mission time cannot be modelled as a component");

    private static TimeCurve? GetCommonCurve(TimeFunction left, TimeFunction right) =>
        left.Curve is null || right.Curve is null || left.Curve == right.Curve
            ? left.Curve ?? right.Curve
            : throw MissionTime.UnsupportedFunction(
                "this expression adds two different functions of the mission time, but a component can have only one");
}
