namespace ReliabilityDsl.FaultTrees;

/// <summary>A function F of the mission time that a component can follow.</summary>
internal abstract record Law
{
    /// <summary>F(t) = t.</summary>
    internal sealed record Elapsed : Law;

    /// <summary>The probability that a unit with these two rates is down, if it was so at first with the initial probability.</summary>
    internal sealed record Markov(Term Initial, Term Failure, Term Repair) : Law;

    /// <summary>F(t) = 1 − exp(−((t − delay) / scale)^shape), and 0 until the delay is over.</summary>
    internal sealed record Weibull(Term Shape, Term Scale, Term Delay) : Law;
}

/// <summary>The value of an expression over the mission time t, in hours: offset + factor × F(t). With no law it is the offset.</summary>
internal sealed record Course(Term Offset, Term Factor, Law? Law)
{
    /// <summary>The value, where one that changes with time has no place.</summary>
    public Term Constant => Law is null ? Offset : throw MissionTime.Inexpressible("this depends on the mission time as no component can");

    public static implicit operator Course(Term constant) => new(constant, Term.Zero, null);

    public static Course operator -(Course course) => new(-course.Offset, -course.Factor, course.Law);

    public static Course operator +(Course left, Course right) =>
        new(left.Offset + right.Offset, left.Factor + right.Factor, Shared(left, right));

    public static Course operator -(Course left, Course right) =>
        new(left.Offset - right.Offset, left.Factor - right.Factor, Shared(left, right));

    public static Course operator *(Course left, Course right) => left.Law is null
        ? new(left.Offset * right.Offset, left.Offset * right.Factor, right.Law)
        : new(left.Offset * right.Constant, left.Factor * right.Constant, left.Law);

    public static Course operator /(Course left, Course right) => new(left.Offset / right.Constant, left.Factor / right.Constant, left.Law);

    public static Course Of(Law law) => new(Term.Zero, Term.One, law);

    private static Law? Shared(Course left, Course right) => left.Law is null || right.Law is null || left.Law == right.Law
        ? left.Law ?? right.Law
        : throw MissionTime.Inexpressible("this adds two laws of the mission time, and a component follows one");
}
