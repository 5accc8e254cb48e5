namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>The progress of one clock on a sample path.</summary>
/// <remarks>
/// The <i>random part</i> of a time is what it would be if every fixed time were 0. If that part is 0, the time has a
/// positive probability, and so no frequency.
/// </remarks>
internal struct RunningClock
{
    /// <summary>The clock, or null if this slot is not in use.</summary>
    public KernelClock? Definition;

    /// <summary>The table by which it is thinned, or null if its <see cref="Duration"/> is drawn.</summary>
    public HazardTable? Hazard;

    /// <summary>The drawn time at speed 1.</summary>
    public double Duration;

    /// <summary>The time of the last change of speed, the age at that time, and the speed since then.</summary>
    public double Since, Age, Speed;

    /// <summary>The random parts of <see cref="Since"/> and <see cref="Age"/>.</summary>
    public double RandomSince, RandomAge;

    /// <summary>The time at which it expires if its speed stays the same.</summary>
    public double Expiry;

    /// <summary>The seed of the draw that is needed if thinning reaches the upper tail.</summary>
    public long TailSeed;

    /// <summary>The random part of <see cref="Expiry"/>.</summary>
    public readonly double RandomExpiry => Definition!.Time.IsFixed ? RandomSince - RandomAge / Speed : Expiry;

    /// <summary>Returns how much of its time is used up at a time.</summary>
    public readonly double AgeAt(double time) => Age + Math.Max(time - Since, 0) * Speed;
}
