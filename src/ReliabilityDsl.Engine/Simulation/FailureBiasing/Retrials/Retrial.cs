using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// A weighted sample path. A <i>main path</i> covers the whole time. A <i>retrial</i> is a copy of another path in
/// which a failure was forced, and it lasts until that failure and all later ones have ended.
/// </summary>
/// <remarks>
/// The retrials of a path stand for all its failures. So if a failure happens on the path by itself, the path is
/// <i>silent</i> for as long as a retrial would last: it records nothing, and starts no retrials.
/// </remarks>
internal sealed record Retrial
{
    /// <summary>The value of <see cref="SilentFrom"/> while the path records.</summary>
    public const long NotSilent = long.MaxValue;

    /// <summary>The value of <see cref="FirstInstant"/> for a main path.</summary>
    public const long Main = -1;

    /// <summary>The likelihood ratio.</summary>
    public double Weight { get; set; } = 1;

    /// <summary>By strategy: the density of paths that it wants here, relative to the actual one.</summary>
    public StrategyValues Demands { get; set; }

    /// <summary>The number of the instant in which it left its main path or its parent.</summary>
    public long FirstInstant { get; init; } = Main;

    /// <summary>The number of the instant in which it became silent.</summary>
    public long SilentFrom { get; set; } = NotSilent;

    /// <summary>The number of its last instant. The start has number 0.</summary>
    public long Instant { get; set; } = -1;

    /// <summary>The depth of its failures when it last recorded.</summary>
    public int Depth { get; set; }

    /// <summary>
    /// By depth: the fraction of the retrials at that depth that would have started without forcing. When a failure
    /// ends, the path is like those at the depth below, so it keeps only this fraction of its <see cref="Demands"/>.
    /// </summary>
    public double[] Decays { get; init; } = [];

    /// <summary>The time at which the clocks of its kernel show 0.</summary>
    public double Origin { get; set; }

    /// <summary>The time at which its oldest forebear left the main path.</summary>
    public double DepartureTime { get; init; }

    /// <summary>The number of its instants that had a choice with a rare outcome.</summary>
    public int ChoiceCount { get; set; }

    public ActiveFailures Failures { get; init; } = new();

    /// <summary>The path before its first instant, or null if that instant is the start.</summary>
    public KernelSnapshot? Snapshot { get; init; }

    /// <summary>The clock that is forced in its first instant, and the time of that instant.</summary>
    public (int Source, int Slot, KernelClock Effect, double Time)? ForcedClock { get; init; }

    /// <summary>The outcomes of the first choices of its first instant. The last of them is rare.</summary>
    public int[] ForcedOutcomes { get; init; } = [];

    /// <summary>The number of rare outcomes that were forced in it and in its forebears.</summary>
    public int RareOutcomes { get; init; }

    public bool IsMain => FirstInstant == Main;

    public bool IsSilent => SilentFrom != NotSilent;

    /// <summary>Takes note of the depth of its failures, after an instant in which it is not silent.</summary>
    public void UpdateDepth()
    {
        var depth = Math.Max(Failures.Depth, 1);
        for (var below = depth; below < Math.Min(Depth, Decays.Length); below++)
        {
            Demands *= Decays[below];
        }

        Depth = depth;
    }

    public Retrial Copy() => this with { Failures = Failures.Copy() };
}
