namespace ReliabilityDsl.Engine.Dependence;

/// <summary>A time as an exact start and an offset. No instant that concerns the reader lies between the two.</summary>
internal readonly record struct TimePoint(Rational Start, double Offset = 0)
{
    public Rational ToRational() => Offset == 0 ? Start : Start + Offset;
}
