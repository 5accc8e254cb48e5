namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>The time in which a main path starts retrials.</summary>
/// <param name="Start">The end of the warm-up.</param>
/// <param name="Length">The length.</param>
/// <param name="Retrials">The expected number of retrials of a main path.</param>
internal sealed record ForcingWindow(double Start, double Length, double Retrials)
{
    /// <summary>
    /// Whether a retrial is followed to its end. In the steady state, the part beyond the window makes up for the
    /// failures that began before it. Otherwise all paths end with the window.
    /// </summary>
    public bool IsOpenEnded { get; init; }

    /// <summary>Whether the start is delayed at random, so that the window is not in step with any cycle.</summary>
    public bool HasRandomStart { get; init; }

    /// <summary>The times at which the state is wanted, if only the failures shortly before them matter.</summary>
    public double[] FocusTimes { get; init; } = [];

    /// <summary>The shortest time for which a failure lasts.</summary>
    public double FocusLength { get; init; }

    /// <summary>Returns the rate of retrials from a time on, and how long that rate holds.</summary>
    public (double Rate, double Duration) RateAt(double time)
    {
        var found = Array.BinarySearch(FocusTimes, time);
        var next = found >= 0 ? found + 1 : ~found;
        if (next == FocusTimes.Length)
        {
            return (Retrials / Length, double.PositiveInfinity);
        }

        // Each halving of the time that is left gets the same number of retrials.
        var left = FocusTimes[next] - time;
        var halvings = 2 + Math.Log2(Math.Max(Length / FocusTimes.Length / FocusLength, 1));
        var rate = 2 * Retrials / halvings / Math.Max(left, FocusLength);
        return (rate, left > FocusLength ? left / 2 : left);
    }
}
