using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>What an average may lack, because extreme values of φ or long outages are too rare to observe.</summary>
/// <param name="Allowance">The amount that their standard errors must include.</param>
/// <param name="NeedsWarning">Whether that amount is far above the error that the replications show.</param>
internal sealed record UnobservedOutput(double Allowance, bool NeedsWarning)
{
    public const string Warning =
        "some states of the system are too rare for these runs, but they change the result; the standard error "
        + "includes them; use the exact method or more runs";

    // An amount below the first multiple of the observed error is ignored, and one above the second gets a warning.
    private const double NegligibleRatio = 0.5, WarningRatio = 3;

    public static UnobservedOutput None { get; } = new(0, NeedsWarning: false);

    /// <param name="groupMeans">The average in each group.</param>
    /// <param name="oneObservation">The most that one observation can change the mean of all groups.</param>
    /// <param name="estimate">Estimates the unobserved part of the mean. It is called only if that may matter.</param>
    public static UnobservedOutput Assess(double[] groupMeans, double oneObservation, Func<double> estimate)
    {
        var mean = groupMeans.Average();
        var error = Math.Sqrt(groupMeans.Sum(each => (each - mean) * (each - mean))) / groupMeans.Length;
        if (UnobservedTail.MaxExpectedCount * oneObservation <= NegligibleRatio * error)
        {
            return None;
        }

        var amount = estimate();

        // An average that hardly varied is already marked as a bound, and does not look precise.
        var needsWarning = amount > WarningRatio * error && groupMeans.Distinct().Count() > Jackknife.MinObservations;
        return amount > NegligibleRatio * error ? new(amount, needsWarning) : None;
    }
}
